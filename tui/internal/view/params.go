package view

import (
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/presets"
	"github.com/geotune/geotune/tui/internal/canvas"
)

// parameters draws the selected run's panel. Under the parameters comes as much
// about the run as there is room for.
func (f *frame) parameters(box canvas.Canvas) {
	panel, r := f.Snapshot(), f.Selected()
	spec, title := r.Spec(), runStyle(r)
	title.Bold = true
	c := box.Box(fmt.Sprint(r.ID, " ", spec.Title), title)
	if r.IsLog() && len(spec.Params) == 0 && (r.Series == nil || r.Series.Rows() > 0) {
		f.metricList(c, r)
		return
	}
	if c.H > 20 {
		c = c.Sub(0, 1, c.W, c.H-1)
	}

	at := min(f.Param, len(spec.Params)-1)
	first, y, starred := firstShown(at, len(spec.Params), c.H), 0, false
	for i := first; i < len(spec.Params) && y < c.H; i, y = i+1, y+1 {
		ours := isOurs(panel, r, spec.Params[i].Name)
		f.parameter(c.Row(y), r, i, i == at, ours)
		starred = starred || ours
	}
	if len(spec.Params) == 0 && r.Can.ReportValues && r.Now.Passes == 0 && !r.Finished() {
		y = c.Paragraph(0, "Waiting for its first sample.", muted)
	} else if len(spec.Params) == 0 && r.Can.ReportValues {
		y = c.Paragraph(0, "It declares no parameters.", muted)
	} else if len(spec.Params) == 0 {
		y = c.Paragraph(0, "Nothing to tune: it chooses its own steps.", muted)
	}
	if legend := " * ours, not the paper's "; starred && len(legend)+2 <= box.W {
		box.Centre(box.H-1, legend, muted)
	} else if starred {
		box.Centre(box.H-1, " * not the paper's ", muted)
	}

	f.about(c, y, r, at)
}

func (f *frame) parameter(c canvas.Canvas, r trace.Run, index int, selected, ours bool) {
	p := r.Spec().Params[index]
	value, labelStyle, valueStyle := p.Format(r.Params[p.Name]), normal, normal
	valueX := 12
	if c.W < 21 && len(p.Label) < 7 && len(value) > c.W-valueX-1 {
		valueX = 9
	}
	f.zone(c, Zone{Target: OnParam, Index: index})
	if selected {
		labelStyle, valueStyle = accent, chosen
		c.Set(0, 0, '▸', accent)
	}
	c.Text(2, 0, p.Label, labelStyle)
	x := c.Text(valueX, 0, value, valueStyle)
	if selected && f.Steerable {
		c.Set(valueX-1, 0, '‹', accent)
		c.Set(x, 0, '›', accent)
		f.zone(c.Sub(valueX-2, 0, 2, 1), Zone{Target: OnLower, Index: index})
		f.zone(c.Sub(x, 0, 2, 1), Zone{Target: OnRaise, Index: index})
	}
	was := "was " + p.Format(r.Initial[p.Name])
	if r.Params[p.Name] != r.Initial[p.Name] && x+2+len(was) <= c.W {
		c.Text(x+2, 0, was, muted)
	} else if ours {
		c.Text(x+1, 0, "*", muted)
	}
}

// isOurs reports whether a parameter stands at a preset's value that the paper does not give.
func isOurs(panel study.Snapshot, r trace.Run, name string) bool {
	for _, preset := range presets.All() {
		for _, run := range preset.Runs {
			if preset.Name != panel.Info.Source.Preset || run.Method != r.Method || !slices.Contains(run.Ours, name) {
				continue
			}
			if value, stated := run.Params[name]; stated {
				return r.Params[name] == value
			}
			return r.Params[name] == r.Initial[name]
		}
	}
	return false
}
