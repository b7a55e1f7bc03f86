package view

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/chart"
)

// entry is a text with its style.
type entry struct {
	text  string
	style canvas.Style
}

// column is one of a table of runs. Of those that do not fit, the highest
// expendable goes first.
type column struct {
	heading    string
	expendable int
	left       bool
	cells      []entry
}

// runTable is a legend with figures: a row for each run.
type runTable struct {
	panel    int
	heading  string // of the labels; with none, there is no heading row
	runs     []trace.Run
	labels   map[int]string
	columns  []column
	selected int
	order    Order // named in the heading of a long list, unless it is empty
}

func (t *runTable) add(heading string, expendable int, cell func(trace.Run) entry) *column {
	col := column{heading: heading, expendable: expendable}
	for _, r := range t.runs {
		col.cells = append(col.cells, cell(r))
	}
	t.columns = append(t.columns, col)
	return &t.columns[len(t.columns)-1]
}

// fit drops columns until the labels have room, and returns the widths of both.
func (t *runTable) fit(c canvas.Canvas, room int) (labelWidth int, widths []int) {
	const steady = 7 // so that columns do not shift as their figures grow
	labelWidth = c.Width(t.heading)
	for _, r := range t.runs {
		labelWidth = max(labelWidth, c.Width(t.labels[r.ID]))
	}
	for {
		widths = widths[:0]
		left, worst := room, 0
		for i, col := range t.columns {
			width := max(c.Width(col.heading), steady)
			for _, cell := range col.cells {
				width = max(width, c.Width(cell.text))
			}
			widths, left = append(widths, width), left-width-2
			if col.expendable >= t.columns[worst].expendable {
				worst = i
			}
		}
		// A long label is cut sooner for the sake of a column that matters more.
		if rank := t.columns[worst].expendable; rank == 0 || left >= min(labelWidth, 12+10*min(rank, 2)) {
			return max(0, min(labelWidth+2, left)), widths
		}
		t.columns = slices.Delete(t.columns, worst, worst+1)
	}
}

// abbreviate names forks by what tells them from their parents, if whole labels would be cut or cost a column.
func (t *runTable) abbreviate(c canvas.Canvas, room int) {
	if !slices.ContainsFunc(t.runs, func(r trace.Run) bool { return r.Parent != 0 }) {
		return
	}
	whole, brief := *t, *t
	whole.columns = slices.Clone(t.columns)
	brief.columns = slices.Clone(t.columns)
	brief.labels = study.Snapshot{Runs: t.runs}.BriefLabels()
	width, _ := whole.fit(c, room)
	brief.fit(c, room)
	cut := slices.ContainsFunc(t.runs, func(r trace.Run) bool { return c.Width(t.labels[r.ID]) > width })
	if cut || len(brief.columns) > len(whole.columns) {
		t.labels = brief.labels
	}
}

// fitLabel cuts a run's label to a width, keeping what tells it from the others.
func fitLabel(c canvas.Canvas, labels map[int]string, id, width int) string {
	fits := func(text string) bool { return c.Width(text) <= width }
	if fits(labels[id]) {
		return labels[id]
	}
	return fitName(c, study.Shorten(labels[id], slices.Collect(maps.Values(labels)), fits), width)
}

func (f *frame) drawTable(c canvas.Canvas, t runTable) {
	digits := 1
	for _, r := range t.runs {
		digits = max(digits, len(strconv.Itoa(r.ID)))
	}
	labelX := 6 + digits
	if t.heading != "" {
		t.heading = f.tableHeading(t, c.H-1)
	}
	t.abbreviate(c, c.W-labelX)
	labelWidth, widths := t.fit(c, c.W-labelX)
	cells := func(row canvas.Canvas, cell func(column) entry) {
		x := labelX + labelWidth
		for i, col := range t.columns {
			if e := cell(col); col.left {
				row.Text(x+2, 0, e.text, e.style)
			} else {
				row.Right(x+2+widths[i], 0, e.text, e.style)
			}
			x += widths[i] + 2
		}
	}

	rows := c
	if t.heading != "" {
		rows = c.Sub(0, 1, c.W, c.H-1)
		c.Sub(labelX, 0, labelWidth+1, 1).Text(0, 0, t.heading, muted)
		cells(c.Row(0), func(col column) entry { return entry{col.heading, muted} })
	}
	at := slices.IndexFunc(t.runs, func(r trace.Run) bool { return r.ID == t.selected })
	first := firstShown(at, len(t.runs), rows.H)
	for i := first; i < min(len(t.runs), first+rows.H); i++ {
		r, row := t.runs[i], rows.Row(i-first)
		style := runStyle(r)
		switch {
		case r.Hidden, f.outOfRace(t.panel, r.ID):
			style = muted
			row.Text(2, 0, "()", faint)
		case f.outshone(t.panel, r.ID, t.selected):
			style = muted
			row.Text(2, 0, "··", faint)
		default:
			chart.Swatch(row, 2, 0, r.Style)
		}
		if style.Bold = i == at; style.Bold {
			row.Set(0, 0, '▸', accent)
		} else if i == first && i > 0 {
			row.Set(0, 0, '↑', muted)
		} else if i == first+rows.H-1 && i < len(t.runs)-1 {
			row.Set(0, 0, '↓', muted)
		}
		row.Right(labelX-1, 0, strconv.Itoa(r.ID), style)
		row.Sub(labelX, 0, labelWidth, 1).Text(0, 0, fitLabel(c, t.labels, r.ID, labelWidth), style)
		cells(row, func(col column) entry { return col.cells[i] })
		f.zone(row, Zone{Target: OnRun, Panel: t.panel, Index: r.ID})
	}
}

// tableHeading says which runs a table lists, if they are not simply all.
func (f *frame) tableHeading(t runTable, rows int) string {
	heading := t.heading
	switch {
	case len(t.runs) > 0 && f.outOfRace(t.panel, t.runs[0].ID):
		return "off the plot"
	case f.Filter != "":
		heading = fmt.Sprintf("%d with %q", len(t.runs), f.Filter)
	case len(t.runs) > rows:
		heading = fmt.Sprintf("%d of %d runs", rows, len(t.runs))
	}
	if t.order != "" && t.order != ByNumber && heading != string(t.order) {
		heading += ", " + string(t.order)
	}
	return heading
}

// followMetric gives a table's runs the metric shown in place of their error, if they log it themselves.
// It returns the headings of the passes and of that column, and whether it is still the error.
func (f *frame) followMetric(t *runTable) (x, y string, isError bool) {
	measured := slices.ContainsFunc(t.runs, func(r trace.Run) bool { return !r.Can.ReportValues })
	if measured && slices.Contains([]plot.YAxis{plot.Gradient, plot.StepLength}, f.Axes.Y) {
		x, y = columnNames(t.runs)
		return x, y, true
	}
	t.runs = plot.Shown(t.runs, f.Axes)
	x, y = columnNames(t.runs)
	if f.Axes.Y != plot.Error {
		return x, f.Axes.Y.Label(), false
	}
	return x, y, true
}

// reading returns what a table shows of a run: its sample at the cursor, or its latest.
func (f *frame) reading(panel int, r trace.Run) (trace.Sample, canvas.Style) {
	if panel != f.Panel {
		return r.Now, normal
	}
	if f.Cursor == nil {
		if passes, gliding := f.Gliding[r.ID]; gliding && f.Steerable {
			r.Now.Passes = passes
		}
		return r.Now, normal
	}
	y := f.Axes.Y
	if r.IsLog() { // its table has put each metric in the error's place
		y = plot.Error
	}
	return r.Trace[plot.Nearest(&r, f.Axes.X, y, *f.Cursor)], canvas.Style{Ink: canvas.Accent}
}

// addReading adds a column that follows the cursor.
func (f *frame) addReading(t *runTable, heading string, expendable int, text func(trace.Run, trace.Sample) string) {
	t.add(heading, expendable, func(r trace.Run) entry {
		sample, style := f.reading(t.panel, r)
		return entry{text(r, sample), style}
	})
}

func passesOf(_ trace.Run, s trace.Sample) string { return passes(s.Passes) }

func gradientsOf(r trace.Run, s trace.Sample) string {
	if !r.Can.CountPasses {
		return unknown
	}
	return strconv.FormatInt(s.Evaluations, 10)
}

func timeOf(r trace.Run, s trace.Sample) string {
	if r.Can.Outlive && r.Now.Seconds == 0 { // the log has no times
		return unknown
	}
	return duration(s.Seconds)
}

func errorOf(r trace.Run, s trace.Sample) string {
	if loss, ok := trace.Loss(s.Error, r.LogsItsError()); ok {
		return loss
	}
	return scientific(s.Error)
}

// columnNames heads the passes and the error, in the logs' own words if they agree and are short.
func columnNames(runs []trace.Run) (x, y string) {
	const longest = 12
	name := func(of func(trace.Columns) string, ours string) string {
		if len(runs) == 0 {
			return ours
		}
		theirs := of(runs[0].Columns)
		if theirs == "" || len(theirs) > longest || slices.ContainsFunc(runs, func(r trace.Run) bool { return of(r.Columns) != theirs }) {
			return ours
		}
		return theirs
	}
	return name(func(c trace.Columns) string { return c.X }, "passes"), name(func(c trace.Columns) string { return c.Y }, "error")
}

// table draws the live view's list of runs.
func (f *frame) table(c canvas.Canvas, headed bool) {
	panel := f.Snapshot()
	t := runTable{
		panel: f.Panel, labels: Labels(panel), selected: f.Run, runs: f.Listing(f.Panel), order: f.OrderOf(f.Panel),
	}
	if headed && f.Cursor != nil {
		t.heading = "run, at cursor"
	} else if headed {
		t.heading = "run"
	}
	if OnlyLogs(panel) {
		f.addLogColumns(c, &t)
		f.drawTable(c.Sub(1, 0, c.W, c.H), t)
		return
	}
	t.add("status   ", 0, func(r trace.Run) entry {
		text, style := status(r, panel, f.Steerable)
		return entry{text, style}
	}).left = true
	xName, yName, isError := f.followMetric(&t)
	f.addReading(&t, xName, 0, passesOf)
	t.addSpread()
	f.addReading(&t, yName, len(t.columns)-2, errorOf) // it can give way to the seeds' range
	if f.Axes.Y == plot.Gradient && isError {
		t.add("gradient", 1, func(r trace.Run) entry {
			sample, style := f.reading(f.Panel, r)
			return entry{scientific(r.Trace[plot.Nearest(&r, plot.Passes, plot.Gradient, sample.Passes)].Gradient), style}
		})
	}
	if headed && isError {
		f.addRates(&t)
	}
	f.addReading(&t, "time", 2, timeOf)
	if headed && slices.ContainsFunc(t.runs, func(r trace.Run) bool { return r.Can.CountPasses }) {
		f.addReading(&t, "gradients", 5, gradientsOf)
	}
	if headed {
		t.add("", 4, func(r trace.Run) entry { return entry{lineage(r), muted} }).left = true
	}
	f.drawTable(c.Sub(1, 0, c.W, c.H), t)
}

// addRates adds each run's rate, at the cursor if there is one, and its twin's at the same pass.
func (f *frame) addRates(t *runTable) {
	add := func(heading string, expendable int, rate func(*trace.Run, float64) float64) {
		t.add(heading, expendable, func(r trace.Run) entry {
			sample, style := f.reading(f.Panel, r)
			if f.Cursor == nil {
				sample = r.Now
			}
			return entry{number("%.2f", rate(&r, sample.Passes)), style}
		})
	}
	switch {
	case slices.ContainsFunc(t.runs, func(r trace.Run) bool { return r.Twin != nil }):
		add("decades/pass", 1, rateAt)
		add("its twin", 1, twinRate)
	case f.diagnosed:
		add("decades/pass", 1, rateAt)
	default:
		add("decades/pass", 3, rateAt)
	}
}

// lineage says where a run came from.
func lineage(r trace.Run) string {
	switch {
	case r.TuningCost > 0:
		return fmt.Sprintf("tuned, at a cost of %.0f passes", r.TuningCost)
	case r.Parent != 0 && r.ForkedAt == 0:
		return fmt.Sprintf("fork of %d from the start", r.Parent)
	case r.Parent != 0:
		return fmt.Sprintf("fork of %d at pass %.1f", r.Parent, r.ForkedAt)
	}
	return ""
}
