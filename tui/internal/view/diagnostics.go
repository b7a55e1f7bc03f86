package view

import (
	"slices"

	"github.com/geotune/geotune/internal/advice"
	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/chart"
)

// facts are a run's diagnostics, the most telling first. With the cursor before
// its end they are as of then, without the method's own, which are not recorded.
func (f *frame) facts(r trace.Run) []optim.Fact {
	past := false
	if f.Cursor != nil {
		sample, _ := f.reading(f.Panel, r)
		if past = sample.Step < r.Trace[len(r.Trace)-1].Step; past {
			r.Trace, r.Now, r.Status, r.Changes = r.Through(sample.Passes), sample, optim.Running, nil
		}
	}
	d := advice.Diagnose(r, f.Snapshot().Config.Tol)
	var all []optim.Fact
	if r.Status == optim.Running || r.Status == optim.Budget {
		all = append(all, optim.Fact{Name: "passes left", Value: passes(d.PassesLeft), Meaning: "to tolerance at this rate"})
	}
	all = append(all,
		optim.Fact{Name: "β per epoch", Value: number("%.2g", d.Beta), Meaning: "error ratio over 2 passes"},
		optim.Fact{Name: "step length", Value: scientific(plot.StepLength.Value(&r, &r.Now)), Meaning: "of the latest move"})
	if past {
		return slices.Insert(all, 0, optim.Fact{Name: "at pass", Value: number("%.2f", r.Now.Passes), Meaning: "the cursor's; esc for the rest"})
	}
	return append(all, r.Spec().Facts(r.Params, r.Metrics)...)
}

// diagnostics draws the selected run's numbers, under such plots as fit.
func (f *frame) diagnostics(c canvas.Canvas) {
	const nameWidth = 13
	r := f.Selected()
	all, rows := f.facts(r), 0
	meanings := make([][]string, len(all))
	for i, fact := range all {
		if c.W-2 > 2*(nameWidth+valueWidth) {
			meanings[i] = c.Wrap(fact.Meaning, c.W-nameWidth-valueWidth-4)
		}
		rows += max(len(meanings[i]), 1)
	}
	room := c.H - rows - min(c.H/24, 1)*2
	y := 0
	if room > 3*chart.MinHeight {
		y = room / 2
		f.plot(c.Sub(0, 0, c.W, y-min(room/24, 1)), f.Axes.Y)
	}
	if room > chart.MinHeight {
		f.plot(c.Sub(0, y, c.W, room-y), plot.StepLength)
		y = room + (c.H-room-rows)/2
	} else if room > 0 {
		c.Text(1, 0, "diagnostics", bold)
		y = 1
	}
	c = c.Sub(1, 0, c.W-2, c.H)
	for i, fact := range all {
		c.Text(0, y, fact.Name, runStyle(r))
		c.Right(nameWidth+valueWidth, y, fact.Value, bold)
		for below, line := range meanings[i] {
			c.Text(nameWidth+valueWidth+2, y+below, line, muted)
		}
		y += max(len(meanings[i]), 1)
	}
}
