package view

import (
	"fmt"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/canvas"
)

// about fills the side panel under the parameters, from a row on. Each section
// draws what fits of it, and returns the row after it.
func (f *frame) about(c canvas.Canvas, y int, r trace.Run, selected int) {
	for _, section := range []func(c canvas.Canvas) int{
		func(c canvas.Canvas) int { return f.brief(c, r) },
		func(c canvas.Canvas) int { return history(c, r) },
		func(c canvas.Canvas) int { return seedList(c, r) },
		func(c canvas.Canvas) int { return glossary(c, r.Spec(), selected) },
	} {
		if y+1 >= c.H {
			return
		}
		if rows := section(c.Sub(0, y+1, c.W, c.H)); rows > 0 {
			y += 1 + rows
		}
	}
}

// brief draws a log's metrics, or else the diagnostics. One named by a symbol
// comes with its meaning, so only in a tall panel.
func (f *frame) brief(c canvas.Canvas, r trace.Run) (y int) {
	if r.IsLog() {
		return f.metricList(c, r)
	}
	if f.diagnosed {
		return 0
	}
	all := f.facts(r)
	roomy := c.H >= 2*len(all)
	for _, fact := range all {
		first, _ := utf8.DecodeRuneInString(fact.Name)
		symbol := unicode.Is(unicode.Greek, first)
		if fact.Value == unknown && (r.Finished() || r.Can.ReportValues) || symbol && !roomy {
			continue
		}
		c.Sub(0, y, c.Right(c.W, y, fact.Value, normal)-1, 1).Text(0, 0, fact.Name, muted)
		if y++; symbol {
			y = c.Sub(2, 0, c.W, c.H).Paragraph(y, fact.Meaning, muted)
		}
	}
	return y
}

// history draws a run's latest changes and those to come.
func history(c canvas.Canvas, r trace.Run) (y int) {
	changes := r.Recipe().Changes
	if len(changes) == 0 || c.H < 2 {
		return 0
	}
	c.Text(0, 0, "changes", bold)
	for i := firstShown(len(r.Changes), len(changes), c.H-1); i < len(changes); i++ {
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

// seedList draws how each seed stands, the worst first if they do not all fit.
func seedList(c canvas.Canvas, r trace.Run) int {
	seeds := r.Seeds
	if len(seeds) == 0 || c.H < 3 {
		return 0
	}
	heading := "seeds"
	if len(seeds) >= c.H {
		seeds = slices.SortedStableFunc(slices.Values(seeds), func(a, b trace.Run) int { return trace.Compare(b, a) })[:c.H-1]
		heading = fmt.Sprintf("worst %d of %d seeds", len(seeds), len(r.Seeds))
	}
	c.Text(0, 0, heading, bold)
	for i, seed := range seeds {
		text, style := "error "+errorOf(seed, seed.Now), normal
		if seed.Finished() {
			text, style = status(seed, study.Snapshot{}, false)
			text += " at " + passes(seed.Now.Passes)
		}
		c.Sub(0, 0, c.Right(c.W, i+1, text, style)-1, c.H).Text(0, i+1, fmt.Sprint(seed.Seed), muted)
	}
	return len(seeds) + 1
}

// glossary says what the method and its parameters do, as far as whole entries fit.
func glossary(c canvas.Canvas, spec optim.Spec, selected int) (y int) {
	fits := func(text string) bool { return y+len(c.Wrap(text, c.W)) <= c.H }
	if spec.Help != "" && fits(spec.Help) {
		y = c.Paragraph(0, spec.Help, muted) + 1
	}
	end := y
	for _, p := range spec.Params {
		end += len(c.Wrap(p.Label+" "+p.Help, c.W))
	}
	gap, first := min((c.H-end)/max(len(spec.Params)-1, 1), 1), 0
	if end > c.H {
		gap, first = 0, selected
	}
	for i := range spec.Params {
		at := (first + i) % len(spec.Params)
		p, label, text := spec.Params[at], bold, muted
		if !fits(p.Label + " " + p.Help) {
			break
		}
		if at == selected {
			label, text = accent, normal
		}
		next := c.Paragraph(y, p.Label+" "+p.Help, text)
		c.Text(0, y, p.Label, label)
		y = next + gap
	}
	return y
}
