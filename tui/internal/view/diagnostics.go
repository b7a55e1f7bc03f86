package view

import (
	"fmt"

	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/chart"
)

type fact struct{ name, value, meaning string }

// facts are a run's diagnostics, the most telling first.
func facts(r session.Run, tol float64) []fact {
	d, p := session.Diagnose(r, tol), r.Progress
	var all []fact
	if r.Status == optim.Running || r.Status == optim.Budget {
		all = append(all, fact{"passes left", passes(d.PassesLeft), "to tolerance at this rate"})
	}
	all = append(all,
		fact{"β per epoch", number("%.2g", d.Beta), "error ratio over 2 passes"},
		fact{"step length", scientific(chart.StepLength.Of(&r.Now)), "of the latest move"})
	if depth, remembers := r.Params["M"]; remembers {
		all = append(all,
			fact{"pairs held", fmt.Sprintf("%d/%.0f", p.Pairs, depth), fmt.Sprint(p.Kept, " kept so far")},
			fact{"pairs skipped", percent(d.Skipped), fmt.Sprint(p.Skipped, " had no curvature")})
		if _, guarded := r.Params["safeguard"]; guarded {
			all = append(all, fact{"safeguarded", percent(d.Guarded), fmt.Sprintf("%d of %d steps shortened", p.Guarded, p.QuasiNewton)})
		}
		all = append(all,
			fact{"γ of H", scientific(r.GammaLow), "least eigenvalue of H"},
			fact{"Γ of H", scientific(r.GammaHigh), "greatest eigenvalue of H"})
	}
	return all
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
		f.plot(c.Sub(0, 0, c.W, y-min(room/24, 1)), chart.Measure(f.Axes.Y))
	}
	if room > chart.MinHeight {
		f.plot(c.Sub(0, y, c.W, room-y), chart.StepLength)
		y = room + (c.H-room-len(all))/2
	} else if room > 0 {
		c.Text(1, 0, "diagnostics", bold)
		y = 1
	}
	c = c.Sub(1, y, c.W-2, c.H)
	for y, fact := range all {
		c.Text(0, y, fact.name, runStyle(r))
		c.Right(nameWidth+valueWidth, y, fact.value, bold)
		if c.W > 2*(nameWidth+valueWidth) {
			c.Text(nameWidth+valueWidth+2, y, fact.meaning, muted)
		}
	}
}
