package view

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/chart"
)

// Comparison returns the comparison view alone, at any size. For a grid, that is its first page.
func Comparison(panels []study.Snapshot, axes plot.Axes, width, height int, ascii bool, theme *canvas.Theme) string {
	c := canvas.New(width, height, ascii)
	if width < minPanelWidth || height < minPanelHeight {
		c.Paragraph(0, fmt.Sprintf("A frame needs at least %d×%d.", minPanelWidth, minPanelHeight), normal)
	} else if len(panels) > 0 {
		f := &frame{Scene: Scene{State: &State{Panels: panels, Axes: axes}}, clean: true}
		f.spotlight()
		if axes.Grid {
			Grid{}.page(f, c)
		} else {
			f.panels(c)
		}
	}
	return c.Render(theme)
}

// Compare is the clean view. Whatever must be said covers its last rows.
type Compare struct{}

func (Compare) draw(f *frame, c canvas.Canvas) {
	f.clean = true
	f.panels(c)
	f.footerOver(c)
}

// footerOver draws the prompt or the notice over the last rows, so that what is above stays where it is.
func (f *frame) footerOver(c canvas.Canvas) {
	if prompt, open := f.Dialog.(*Prompt); open {
		c.Sub(0, c.H-2, c.W, 2).Fill(' ', normal)
		prompt.question(c.Sub(1, c.H-2, c.W-2, 2))
	} else if lines := len(c.Wrap(f.Notice.Text, c.W-2)); lines > 0 {
		c.Sub(0, c.H-lines, c.W, lines).Fill(' ', normal)
		c.Sub(1, c.H-lines, c.W-2, lines).Paragraph(0, f.Notice.Text, f.Notice.Tone.style())
	}
}

const minPanelWidth, minPanelHeight = 36, 10

// tile divides a canvas into count cells of at least a size, as near to the
// shape of a plot as can be. It returns nil if they do not fit.
func tile(c canvas.Canvas, count, minWidth, minHeight int) []canvas.Canvas {
	const shape = 3.2 // columns to a row
	var cells []canvas.Canvas
	least := math.Inf(1)
	for across := 1; across <= count; across++ {
		down := (count + across - 1) / across
		w, h, gap := c.W/across, c.H/down, 0
		if h > 14 {
			h, gap = (c.H+1)/down, 1
		}
		misfit := math.Abs(math.Log(float64(w)/float64(h)/shape)) + 0.6*float64(across*down-count)
		if w < minWidth || h < minHeight || misfit >= least {
			continue
		}
		least, cells = misfit, nil
		for i := range count {
			cells = append(cells, c.Sub(i%across*w, i/across*h, w, h-gap))
		}
	}
	return cells
}

// panels draws every panel or, if they do not fit, the page with the selected one.
func (f *frame) panels(c canvas.Canvas) {
	count := len(f.Panels) + len(f.Pending)
	cells, first := tile(c, count, minPanelWidth, minPanelHeight), 0
	if cells == nil {
		body := c.Sub(0, 1, c.W, c.H-1)
		for shown := count - 1; shown > 1 && cells == nil; shown-- {
			cells = tile(body, shown, minPanelWidth, minPanelHeight)
		}
		if cells == nil {
			cells = []canvas.Canvas{body}
		}
		first = f.Panel / len(cells) * len(cells)
		cells = cells[:min(len(cells), count-first)]
		c.Text(1, 0, fmt.Sprintf("Showing %d of %d panels: all need a larger size.", len(cells), count), warning)
	}
	ranked := 0 // in the fullest panel, so that the plots line up
	for i := range f.Panels {
		ranked = max(ranked, len(f.Filtered(i).Ranking()))
	}
	for i, cell := range cells {
		if i += first; i < len(f.Panels) {
			f.panel(cell, i, ranked)
		} else {
			f.pending(cell, i-len(f.Panels))
		}
	}
}

// letter names a panel of a figure, as a paper does.
func (f *frame) letter(panel int) string {
	if count := len(f.Panels) + len(f.Pending); count == 1 || count > 26 {
		return ""
	}
	return fmt.Sprintf("(%c) ", 'a'+panel)
}

func (f *frame) pending(c canvas.Canvas, index int) {
	c.Text(1, 0, f.letter(len(f.Panels)+index)+f.Pending[index], muted)
	if index == 0 && f.Load != nil {
		progress(c.Sub(4, c.H/2-1, c.W-8, 2), *f.Load)
	} else {
		c.Centre(c.H/2, "waiting", faint)
	}
}

func (f *frame) panel(c canvas.Canvas, index, ranked int) {
	panel, measure := f.Panels[index], f.Axes.Y
	if note := panel.OverlapNote(); note != "" {
		rows := min(len(c.Wrap(note, c.W-2)), 1+c.H/20)
		c.Sub(1, c.H-rows, c.W-2, rows).Paragraph(0, note, warning)
		c = c.Sub(0, 0, c.W, c.H-rows)
	}
	tableRows := min(ranked+1, max(3, c.H/3))
	roomy := c.H-tableRows > 9

	title := c.Sub(1, 0, c.W-2, 1)
	x := title.Text(0, 0, f.letter(index)+panel.Info.Title, bold)
	top, name := 1, f.measureName(index, measure)
	if roomy {
		summarise(title, x, summary(panel))
		if top++; f.Cursor != nil && index == f.Panel {
			name += "  " + f.readout(measure, c.W-len(name)-4)
		} else if measure == plot.Error && !OnlyLogs(panel) {
			name += "  " + panel.Info.ErrorFormula()
		}
		c.Text(1, 1, name, muted)
	} else {
		title.Text(x, 0, " · "+name, muted)
	}
	if c.H >= 28 {
		tableRows++
	}
	f.curves(c.Sub(0, top, c.W-1, c.H-top-tableRows), index)
	if c.H >= 28 {
		tableRows--
	}
	f.ranking(c.Sub(0, c.H-tableRows, c.W-1, tableRows), index)
}

// curves draws a panel's runs over each other or, if asked and there is room, side by side.
func (f *frame) curves(c canvas.Canvas, index int) {
	panel := f.Filtered(index)
	ch := f.chart(index, f.Axes.Y)
	shown := slices.DeleteFunc(Listed(panel), func(i int) bool { return panel.Runs[i].Hidden })
	cells := tile(c, len(shown), chart.MinWidth, chart.MinHeight+1)
	if !f.Axes.SideBySide || len(cells) < 2 {
		f.draw(c, index, ch)
		if f.Axes.SideBySide && len(shown) > 1 && f.Notice.Keys {
			c.Right(c.W, 0, " no room for side by side", warning)
		}
		return
	}
	labels := Labels(panel)
	ch = ch.Shared()
	for i, cell := range cells {
		r := panel.Runs[shown[i]]
		ch.Only = r.ID
		x := cell.Text(8, 0, fmt.Sprint(r.ID, " "), runStyle(r))
		cell.Text(x, 0, fitLabel(c, labels, r.ID, cell.W-x), runStyle(r))
		f.draw(cell.Sub(0, 1, cell.W, cell.H), index, ch)
	}
}

// ranking is the legend too: the runs from best to worst by passes to the
// tolerance, with their places by time beside.
func (f *frame) ranking(c canvas.Canvas, index int) {
	panel := f.Panels[index]
	t := runTable{panel: index, labels: Labels(panel), heading: string(BestFirst)}
	t.runs = slices.DeleteFunc(f.listing(index, BestFirst), func(r trace.Run) bool { return r.Hidden })
	if c.H <= len(t.runs) && c.H <= 3 {
		t.heading = ""
	}
	if index == f.Panel && (f.Cursor != nil || f.Focus) {
		t.selected = f.Run
	}
	if OnlyLogs(panel) {
		t.order = BestFirst
		f.addLogColumns(c, &t)
		f.drawTable(c, t)
		return
	}
	heading, yName, _ := f.followMetric(&t)
	if f.Cursor != nil && index == f.Panel {
		f.addReading(&t, heading, 0, passesOf)
		f.addReading(&t, yName, 0, errorOf)
		f.addReading(&t, "time", 1, timeOf)
		f.drawTable(c, t)
		return
	}

	reached := func(cost func(trace.Sample) float64, text func(trace.Run, trace.Sample) string, otherwise func(trace.Run) entry) func(trace.Run) entry {
		var costs []float64
		for i := range t.runs {
			if t.runs[i].Status == optim.Converged {
				costs = append(costs, cost(t.runs[i].Now))
			}
		}
		slices.Sort(costs)
		return func(r trace.Run) entry {
			if r.Status != optim.Converged {
				return otherwise(r)
			}
			ahead, _ := slices.BinarySearch(costs, cost(r.Now))
			place := ahead + 1
			if c.W < 56 {
				return entry{text(r, r.Now), canvas.Style{Bold: place == 1}}
			}
			return entry{text(r, r.Now) + "  " + ordinal(place), canvas.Style{Bold: place == 1}}
		}
	}
	if c.W >= 56 && panel.Config.Tol > 0 {
		heading += " to " + strconv.FormatFloat(panel.Config.Tol, 'g', 3, 64)
	}
	t.add(heading, 0, reached(plot.Passes.Of, passesOf, func(r trace.Run) entry {
		text, style := status(r, panel, f.Steerable && index == f.Panel)
		return entry{text, style}
	}))
	t.addSpread()
	t.add("time", 1, reached(plot.Seconds.Of, timeOf, func(trace.Run) entry { return entry{unknown, muted} }))
	f.addReading(&t, "last "+yName, 2, errorOf)
	if slices.ContainsFunc(t.runs, func(r trace.Run) bool { return r.TuningCost > 0 }) {
		t.add("+ tuning", 1, func(r trace.Run) entry {
			if r.TuningCost == 0 {
				return entry{unknown, muted}
			}
			return entry{fmt.Sprintf("%.0f passes", r.TuningCost), normal}
		})
	}
	f.drawTable(c, t)
}

func ordinal(n int) string {
	if suffixes := []string{"th", "st", "nd", "rd"}; n%10 < len(suffixes) && n/10%10 != 1 {
		return fmt.Sprint(n, suffixes[n%10])
	}
	return fmt.Sprint(n, "th")
}
