package screen

import (
	"math"
	"slices"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/tui/internal/view"
)

// plot returns the selected panel's chart, or says that none is in view.
func (m *model) plot() (view.Plot, bool) {
	for _, plot := range m.layout.Plots {
		if plot.Panel == m.Panel {
			return plot, true
		}
	}
	m.say(view.Plain, "There is no plot in this view at this size.")
	return view.Plot{}, false
}

func (m *model) resetPlot() { m.Cursor, m.Window = nil, plot.Span{} }

// back undoes one thing: the cursor, then the zoom, then the view.
func (m *model) back() {
	switch {
	case m.Cursor != nil:
		m.Cursor = nil
	case m.Window != plot.Span{}:
		m.Window = plot.Span{}
	default:
		m.Mode = view.Live
	}
}

// sampleAt returns the selected run's sample nearest to x.
func (m *model) sampleAt(x float64) trace.Sample {
	r := m.Selected()
	return r.Trace[plot.Nearest(&r, m.Axes.X, m.Axes.Y, x)]
}

func (m *model) cursorPasses() float64 { return m.sampleAt(*m.Cursor).Passes }

// placeCursor goes to a sample of the selected run or, past its end, to x
// itself, where it can read the other runs.
func (m *model) placeCursor(x float64) {
	if x <= m.Axes.X.Of(m.Selected().Now) {
		x = m.Axes.X.Of(m.sampleAt(x))
	}
	m.Cursor = &x
}

// moveCursor moves by some columns, and by at least one sample. A new cursor
// starts from the end of the run if it goes left, and else from the left edge.
func (m *model) moveCursor(columns int) {
	plot, ok := m.plot()
	if !ok {
		return
	}
	scale := plot.Scale
	if m.Cursor == nil {
		if columns < 0 {
			m.placeCursor(max(min(m.Axes.X.Of(m.Selected().Now), scale.To), scale.From))
		} else {
			m.placeCursor(scale.From)
		}
		return
	}
	from := *m.Cursor
	for step := float64(columns); ; step *= 1.25 {
		x := scale.At(scale.Place(max(from, plot.Whole.From)) + step)
		m.placeCursor(min(max(x, plot.Whole.From), plot.Whole.To))
		if (*m.Cursor-from)*step > 0 || !(x > plot.Whole.From && x < plot.Whole.To) {
			break
		}
	}
	// The window follows the cursor.
	place := scale.Place(max(*m.Cursor, plot.Whole.From))
	if beyond := place - min(max(place, 0), float64(scale.Columns-1)); math.Abs(beyond) > 0.5 {
		m.Window = scale.Pan(beyond, plot.Whole)
	}
}

// zoom closes in on the cursor, or else on the middle of the selected run.
func (m *model) zoom(way int) {
	plot, ok := m.plot()
	if !ok {
		return
	}
	scale := plot.Scale
	pivot := scale.At(scale.Place(min(max(m.Axes.X.Of(m.Selected().Now), scale.From), scale.To)) / 2)
	if m.Cursor != nil {
		pivot = *m.Cursor
	}
	m.Window = scale.Zoom(math.Pow(2, float64(way)), pivot, plot.Whole)
}

func (m *model) pan(way int) {
	if m.Window == (plot.Span{}) {
		m.say(view.Plain, "The whole plot is in view. Press z to zoom in first.")
	} else if plot, ok := m.plot(); ok {
		m.Window = plot.Scale.Pan(float64(way*plot.Scale.Columns)/4, plot.Whole)
	}
}

func (m *model) cycleX() {
	next := (m.Axes.X + 1) % (plot.Seconds + 1)
	if m.Cursor != nil {
		*m.Cursor = next.Of(m.sampleAt(*m.Cursor))
	}
	m.Axes.X, m.Window = next, plot.Span{}
}

func (m *model) cycleY() {
	choices := plot.YAxes(m.Snapshot().Runs)
	if len(choices) == 1 {
		m.say(view.Plain, "These runs have logged no other curve.")
	}
	m.Axes.Y = choices[(slices.Index(choices, m.Axes.Y)+1)%len(choices)]
}

func (m *model) cycleYScale() {
	// Negative values make a log scale linear, so go on from the one on show.
	shown := func() plot.YScale { return plot.New(m.Snapshot().Runs, m.Axes).YScale }
	m.Axes.YScale = (shown() + 1) % plot.YScale(len(plot.YScaleNames))
	m.say(view.Plain, "The y scale is %s.", plot.YScaleNames[shown()])
}

func (m *model) toggleLogX() { m.Axes.LogX, m.Window = !m.Axes.LogX, plot.Span{} }

func (m *model) toggleView(mode view.Mode) {
	if m.Mode == mode {
		m.Mode = view.Live
	} else if m.Mode = mode; mode == view.Compare {
		m.introduceComparison()
	}
}

// introduceComparison shows the keys for a moment, since the view has none of its own.
func (m *model) introduceComparison() {
	m.say(view.Plain, "")
	m.Notice.Keys = true
}

// toggleSideBySide also opens the comparison, the one view that it changes.
func (m *model) toggleSideBySide() {
	m.Axes.SideBySide = !m.Axes.SideBySide || m.Mode != view.Compare
	m.Mode = view.Compare
	m.introduceComparison()
}
