package view

import (
	"github.com/geotune/geotune/internal/advice"
	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/chart"
)

// facts are a run's diagnostics, the most telling first.
func facts(r trace.Run, tol float64) []optim.Fact {
	d := advice.Diagnose(r, tol)
	var all []optim.Fact
	if r.Status == optim.Running || r.Status == optim.Budget {
		all = append(all, optim.Fact{Name: "passes left", Value: passes(d.PassesLeft), Meaning: "to tolerance at this rate"})
	}
	all = append(all,
		optim.Fact{Name: "β per epoch", Value: number("%.2g", d.Beta), Meaning: "error ratio over 2 passes"},
		optim.Fact{Name: "step length", Value: scientific(plot.StepLength.Value(&r, &r.Now)), Meaning: "of the latest move"})
	return append(all, r.Spec().Facts(r.Params, r.Metrics)...)
}

// diagnostics draws the selected run's numbers, under such plots as fit.
func (f *frame) diagnostics(c canvas.Canvas) {
	const nameWidth, valueWidth = 13, 9
	r := f.Selected()
	all := facts(r, f.Snapshot().Config.Tol)
	room := c.H - len(all) - min(c.H/24, 1)*2
	y := 0
	if room > 3*chart.MinHeight {
		y = room / 2
		f.plot(c.Sub(0, 0, c.W, y-min(room/24, 1)), f.Axes.Y)
	}
	if room > chart.MinHeight {
		f.plot(c.Sub(0, y, c.W, room-y), plot.StepLength)
		y = room + (c.H-room-len(all))/2
	} else if room > 0 {
		c.Text(1, 0, "diagnostics", bold)
		y = 1
	}
	c = c.Sub(1, y, c.W-2, c.H)
	for y, fact := range all {
		c.Text(0, y, fact.Name, runStyle(r))
		c.Right(nameWidth+valueWidth, y, fact.Value, bold)
		if c.W > 2*(nameWidth+valueWidth) {
			c.Text(nameWidth+valueWidth+2, y, fact.Meaning, muted)
		}
	}
}
