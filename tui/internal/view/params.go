package view

import (
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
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
	if len(spec.Params) == 0 {
		y = c.Paragraph(0, "Nothing to tune: it chooses its own steps.", muted)
	}
	if legend := " * ours, not the paper's "; starred && len(legend)+2 <= box.W {
		box.Centre(box.H-1, legend, muted)
	} else if starred {
		box.Centre(box.H-1, " * not the paper's ", muted)
	}

	if f.Mode != Diagnostics {
		y = brief(c, y+1, r, panel.Config.Tol)
	}
	y = history(c, y+1, r)
	if len(c.Wrap(spec.Help, c.W)) < c.H-y {
		glossary(c, c.Paragraph(y+1, spec.Help, muted)+1, spec, at)
	}
}

// glossary says what every parameter does, if there is room for them all.
func glossary(c canvas.Canvas, y int, spec optim.Spec, selected int) {
	end := y
	for _, p := range spec.Params {
		end += len(c.Wrap(p.Label+" "+p.Help, c.W))
	}
	if end > c.H {
		return
	}
	gap := min((c.H-end)/max(len(spec.Params)-1, 1), 1)
	for i, p := range spec.Params {
		label, text := bold, muted
		if i == selected {
			label, text = accent, normal
		}
		next := c.Paragraph(y, p.Label+" "+p.Help, text)
		c.Text(0, y, p.Label, label)
		y = next + gap
	}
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
func isOurs(panel trace.Snapshot, r trace.Run, name string) bool {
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

// brief draws the diagnostics that fit, and returns the row after them.
func brief(c canvas.Canvas, y int, r trace.Run, tol float64) int {
	for _, fact := range facts(r, tol) {
		if fact.Value != unknown || r.Status == optim.Running {
			c.Text(0, y, fact.Name, muted)
			c.Right(c.W, y, fact.Value, normal)
			y++
		}
	}
	return y
}

// history draws a run's latest changes and those to come, and returns the row after them.
func history(c canvas.Canvas, y int, r trace.Run) int {
	changes := r.Recipe().Changes
	if len(changes) == 0 || c.H-y < 2 {
		return y - 1
	}
	c.Text(0, y, "changes", bold)
	for i := firstShown(len(r.Changes), len(changes), c.H-y-1); i < len(changes); i++ {
		y++
		mark, style := '◆', normal
		if i >= len(r.Changes) {
			mark, style = '→', muted
		}
		c.Set(0, y, mark, runStyle(r))
		end := c.Right(c.W, y, "pass "+passes(changes[i].Passes), muted)
		c.Sub(0, 0, end-1, c.H).Text(2, y, changes[i].Label(r.Spec()), style)
	}
	return y + 1
}
