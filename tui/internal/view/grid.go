package view

import (
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/chart"
	"github.com/geotune/geotune/tui/internal/widget"
)

// Grid is a small plot of each metric, a page at a time.
type Grid struct {
	// At is the selected metric. If the filter leaves it out, the first is selected.
	At     plot.YAxis
	Filter string
	// Marked has the metrics to overlay.
	Marked []plot.YAxis
}

// GridShape is how a grid was laid out.
type GridShape struct{ Across, PerPage int }

// Metrics lists those that pass the filter, and gives the place of the selected one.
func (g Grid) Metrics(runs []trace.Run) (metrics []plot.YAxis, at int) {
	metrics = slices.DeleteFunc(MetricsOf(runs), func(y plot.YAxis) bool {
		return !widget.Matches(g.Filter, MetricName(runs, y))
	})
	return metrics, max(0, slices.Index(metrics, g.At))
}

func (g Grid) draw(f *frame, c canvas.Canvas) {
	f.header(c.Row(0))
	c = c.Sub(0, 1, c.W, c.H-1)
	g.page(f, c)
	f.footerOver(c)
}

// page draws a title, the plots, and a legend.
func (g Grid) page(f *frame, c canvas.Canvas) {
	const (
		legendRows = 2
		brightRuns = 3 // of many, as small plots have room for few curves
	)
	runs := f.Snapshot().Runs
	metrics, at := g.Metrics(runs)
	whole := f.chart(f.Panel, f.Axes.Y)
	if whole.Bright != nil {
		best := f.listing(f.Panel, BestFirst)
		whole.Bright = map[int]bool{}
		for _, r := range best[:min(brightRuns, len(best))] {
			whole.Bright[r.ID] = true
		}
	}
	f.legend(c.Sub(1, c.H-legendRows, c.W-2, legendRows), whole)
	if len(metrics) == 0 {
		c.Centre(c.H/2-1, fmt.Sprintf("No metric matches %q.", g.Filter), muted)
		return
	}
	cells := gridCells(c.Sub(0, 1, c.W, c.H-1-legendRows), len(metrics))
	f.Grid.PerPage = len(cells)
	first := at / len(cells) * len(cells)
	shown := metrics[first:min(len(metrics), first+len(cells))]
	g.title(f, c.Sub(1, 0, c.W-2, 1), pageOf(first, len(shown), len(metrics), "metrics"))
	for i, y := range shown {
		cell := cells[i]
		if cell.Bounds().Min.Y == cells[0].Bounds().Min.Y {
			f.Grid.Across++
		}
		g.caption(f, cell.Sub(1, 0, cell.W-2, 1), y, first+i == at && !f.clean)
		ch := chart.Chart{
			Runs: whole.Runs, Axes: f.Axes.Alone(y), Compact: true,
			Bright: whole.Bright, Selected: whole.Selected, Focus: whole.Focus,
		}
		if y != f.Axes.Y {
			ch.YScale = plot.Auto
			ch.Bright = brightIn(ch)
		}
		ch.Draw(cell.Sub(0, 1, cell.W-1, cell.H-1))
		f.zone(cell, Zone{Target: OnMetric, Index: first + i})
	}
}

// brightIn returns the runs to draw in full in a plot of the grid: the same as in the
// others, or else, if none of those has logged its metric, the best that has.
func brightIn(ch chart.Chart) map[int]bool {
	logsIt := func(r trace.Run) bool { return ch.Bright[r.ID] && ch.Y.Among([]trace.Run{r}) }
	if ch.Bright == nil || slices.ContainsFunc(ch.Runs, logsIt) {
		return ch.Bright
	}
	return map[int]bool{ch.Runs[plot.Ranking(ch.Runs, ch.Axes)[0]].ID: true}
}

// gridCells divides a canvas among some plots, or among as many as make a page.
func gridCells(c canvas.Canvas, count int) []canvas.Canvas {
	const narrow, wide, low = chart.MinWidth + 2, 39, 9
	across := max(min(c.W/narrow, 3), c.W/wide, 1)
	down := max(c.H/low, 1)
	width, height := c.W/across, c.H/down
	if count < across*down {
		if cells := tile(c, count, width, height); cells != nil {
			return cells
		}
	}
	cells := make([]canvas.Canvas, across*down)
	for i := range cells {
		cells[i] = c.Sub(i%across*width, i/across*height, width, height)
	}
	return cells
}

func (g Grid) title(f *frame, c canvas.Canvas, page string) {
	x := c.Text(0, 0, page, bold)
	if g.Filter != "" {
		x = c.Text(x, 0, fmt.Sprintf(" matching %q", g.Filter), warning)
	}
	choices, at := f.XChoices()
	facts := "against " + choices[at].Name
	if f.Axes.Smooth > 0 {
		facts += " · " + f.Axes.Smoothing()
	}
	if len(f.Snapshot().Runs) > 1 && !f.clean {
		facts += fmt.Sprint(" · values of run ", f.Run)
	}
	summarise(c, x, facts)
}

// caption names a plot, and gives the selected run's latest value.
func (g Grid) caption(f *frame, c canvas.Canvas, y plot.YAxis, selected bool) {
	runs := f.Snapshot().Runs
	end := c.W
	if r := f.Selected(); !f.clean || len(runs) == 1 {
		end = c.Right(c.W, 0, value(f.metric(r, y).latest), runStyle(r)) - 1
	}
	x, style := 1, bold
	if selected {
		style = chosen
		c.Set(0, 0, '▸', accent)
	}
	if slices.Contains(g.Marked, y) {
		x = c.Text(x, 0, "✓ ", good)
	}
	c.Text(x, 0, fitName(c, MetricName(runs, y), end-x), style)
}

// legend names the runs that a chart draws in full, as far as they fit, and counts the rest.
func (f *frame) legend(c canvas.Canvas, ch chart.Chart) {
	const longest, restWidth = 28, 10
	labels := Labels(f.Snapshot())
	runs := slices.DeleteFunc(f.Listing(f.Panel), func(r trace.Run) bool { return r.Hidden })
	x, y, rest := 0, 0, len(runs)
	for _, r := range runs {
		if ch.Bright != nil && !ch.Bright[r.ID] && r.ID != ch.Selected {
			continue
		}
		text := fmt.Sprint(r.ID, " ", fitLabel(c, labels, r.ID, longest))
		width := c.Width(text) + 3
		if x+width > c.W-y*restWidth {
			if y == c.H-1 {
				break
			}
			x = 0
			y++
		}
		style := runStyle(r)
		style.Bold = r.ID == ch.Selected
		chart.Swatch(c, x, y, r.Style)
		c.Text(x+3, y, text, style)
		f.zone(c.Sub(x, y, width, 1), Zone{Target: OnRun, Panel: f.Panel, Index: r.ID})
		x += width + 2
		rest--
	}
	if text := fmt.Sprint(rest, " more"); rest > 0 && x+len(text) <= c.W {
		c.Text(x, y, text, muted)
	} else if rest > 0 {
		c.Text(0, y+1, text, muted)
	}
}
