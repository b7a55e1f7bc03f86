package screen

import (
	"math"
	"slices"
	"strconv"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/tui/internal/chart"
	"github.com/geotune/geotune/tui/internal/view"
)

// plotControl is the keys and the mouse of the plot, in every view that has one.
type plotControl struct {
	ui   *ui
	work *workspace
	grid *gridView
	drag *drag
}

// drag is a button held down on a plot, as that was when it went down.
type drag struct {
	shown  view.Plot
	x      int
	zoomed bool
}

func (p *plotControl) commands() []binding {
	axes := &p.work.Axes
	return []binding{
		opposites("[ ] shift+left shift+right", "[ ]", "move the cursor (or click)", nothing, p.moveCursor).
			titled("move the cursor left", "move the cursor right"),
		opposites("{ }", "", "move it faster", nothing, func(way int) { p.moveCursor(8 * way) }),
		opposites("Z z", "Z z", "zoom out, in (or wheel)", nothing, p.zoom).titled("zoom out", "zoom in"),
		opposites("< >", "", "pan (or drag)", nothing, p.pan).titled("pan left", "pan right"),
		command("esc 0", "drop the cursor and zoom", nothing, p.back),
		command("x", "another x axis", nothing, p.cycleX).
			about("Go through the measures of progress, such as time in seconds.").
			showing(p.xName),
		command("L", "log or linear x", nothing, p.toggleLogX).unlisted().about("Choose the scale of the x axis."),
		command("y", "another metric on y", nothing, p.cycleY).
			about("Choose what is on the y axis, such as the gradient norm or an accuracy.").
			showing(func() string { return view.MetricName(p.work.Snapshot().Runs, axes.Y) }),
		command("~", "smooth: more, then off", nothing, p.cycleSmoothing).listedIf(p.work.showsLogs).
			about("Smoothing by a moving average, as in TensorBoard, with the raw curve dim behind.").
			showing(func() string { return strconv.FormatFloat(axes.Smooth, 'g', -1, 64) }),
		command("", "y scale: log, linear, above best", nothing, p.cycleYScale).
			about("Above best suits a loss that levels off.").
			showing(func() string { return plot.YScaleNames[axes.YScale] }),
		toggle(p.ui, "F", "dim all but this run", &p.work.Focus).
			about("Focus on the selected run, to follow it among many."),
		toggle(p.ui, "", "one point an epoch", &axes.Epochs).unless(p.work.notForLogs("A log has no full gradients.")).
			about("Smooth curves, without the stairs that full gradients make."),
		toggle(p.ui, "", "Braille curves", &axes.Braille).about("Draw with dots, for four times the resolution."),
	}
}

// shown returns the selected panel's chart, or says that none is in view.
func (p *plotControl) shown() (view.Plot, bool) {
	for _, shown := range p.ui.layout.Plots {
		if shown.Panel == p.work.Panel {
			return shown, true
		}
	}
	if p.ui.views.shows(gridName) {
		p.ui.say(view.Plain, "Press enter to enlarge a plot first.")
	} else {
		p.ui.say(view.Plain, "There is no plot in this view at this size.")
	}
	return view.Plot{}, false
}

func (p *plotControl) zoomed() bool { return p.work.Window != plot.Span{} }

// runEnd returns where the selected run ends on the x axis, or the nearest place in view.
func (p *plotControl) runEnd(scale chart.Scale) float64 {
	return min(max(p.work.Axes.X.Of(p.work.Plotted().Now), scale.From), scale.To)
}

// back undoes one thing: the cursor, then the zoom, then an enlargement or the view.
func (p *plotControl) back() {
	switch {
	case p.work.Cursor != nil:
		p.work.Cursor = nil
	case p.zoomed():
		p.work.Window = plot.Span{}
	case p.work.enlarged:
		p.work.enlarged = false
		p.grid.toggle()
	default:
		p.ui.views.show(liveName)
	}
}

// moveCursor moves by some columns, and by at least one sample. A new cursor
// starts from the end of the run if it goes left, and else from the left edge.
func (p *plotControl) moveCursor(columns int) {
	shown, ok := p.shown()
	if !ok {
		return
	}
	work := p.work
	scale := shown.Scale
	whole := shown.Whole
	if work.Cursor == nil {
		if columns < 0 {
			work.placeCursor(p.runEnd(scale))
		} else {
			work.placeCursor(scale.From)
		}
		return
	}
	from := *work.Cursor
	for step := float64(columns); ; step *= 1.25 {
		x := scale.At(scale.Place(max(from, whole.From)) + step)
		work.placeCursor(min(max(x, whole.From), whole.To))
		if (*work.Cursor-from)*step > 0 || !(x > whole.From && x < whole.To) {
			break
		}
	}
	// The window follows the cursor.
	place := scale.Place(max(*work.Cursor, whole.From))
	if beyond := place - min(max(place, 0), float64(scale.Columns-1)); math.Abs(beyond) > 0.5 {
		work.Window = scale.Pan(beyond, whole)
	}
}

// zoom closes in on the cursor, or else on the middle of the selected run.
func (p *plotControl) zoom(way int) {
	shown, ok := p.shown()
	if !ok {
		return
	}
	scale := shown.Scale
	pivot := scale.At(scale.Place(p.runEnd(scale)) / 2)
	if p.work.Cursor != nil {
		pivot = *p.work.Cursor
	}
	p.work.Window = scale.Zoom(math.Pow(2, float64(way)), pivot, shown.Whole)
}

func (p *plotControl) pan(way int) {
	if !p.zoomed() {
		p.ui.say(view.Plain, "The whole plot is in view. Press z to zoom in first.")
	} else if shown, ok := p.shown(); ok {
		p.work.Window = shown.Scale.Pan(float64(way*shown.Scale.Columns)/4, shown.Whole)
	}
}

func (p *plotControl) xName() string {
	choices, at := p.work.XChoices()
	return choices[at].Name
}

func (p *plotControl) cycleX() {
	work := p.work
	choices, at := work.XChoices()
	if len(choices) == 1 {
		p.ui.say(view.Plain, "These runs have logged no other x.")
	}
	next := choices[(at+1)%len(choices)]
	if work.Cursor != nil && next.Column == work.Axes.XColumn {
		*work.Cursor = next.X.Of(work.sampleAt(*work.Cursor))
	} else {
		work.Cursor = nil
	}
	work.Axes.X = next.X
	work.Axes.XColumn = next.Column
	work.Window = plot.Span{}
}

// smoothings are the weights that the key offers. After the last comes none.
var smoothings = []float64{0.6, 0.9, 0.99}

func (p *plotControl) cycleSmoothing() {
	axes := &p.work.Axes
	if next := slices.IndexFunc(smoothings, func(weight float64) bool { return weight > axes.Smooth }); next >= 0 {
		axes.Smooth = smoothings[next]
	} else {
		axes.Smooth = 0
	}
}

func (p *plotControl) cycleY() {
	choices := view.MetricsOf(p.work.Snapshot().Runs)
	if len(choices) == 1 {
		p.ui.say(view.Plain, "These runs have logged no other curve.")
	}
	p.work.showMetric(choices[(slices.Index(choices, p.work.Axes.Y)+1)%len(choices)])
}

func (p *plotControl) cycleYScale() {
	shown := func() plot.YScale { return plot.New(p.work.Snapshot().Runs, p.work.Axes).YScale }
	p.work.Axes.YScale = plot.NextScale(p.work.Snapshot().Runs, p.work.Axes)
	p.ui.say(view.Plain, "The y scale is %s.", plot.YScaleNames[shown()])
}

func (p *plotControl) toggleLogX() {
	p.work.Axes.LogX = !p.work.Axes.LogX
	p.work.Window = plot.Span{}
}

func (p *plotControl) mouse(shown view.Plot, x int, button tea.MouseButton) {
	const wheelZoom, wheelPan = 1.25, 3
	work := p.work
	p.ui.pin(view.Notice{})
	work.visitPanel(shown.Panel)
	pointed := shown.Scale.At(float64(x - shown.Area.Min.X))
	switch button {
	case tea.MouseButtonLeft:
		p.drag = &drag{shown, x, p.zoomed()}
		work.placeCursor(pointed)
	case tea.MouseButtonRight:
		work.resetPlot()
	case tea.MouseButtonWheelUp:
		work.Window = shown.Scale.Zoom(wheelZoom, pointed, shown.Whole)
	case tea.MouseButtonWheelDown:
		work.Window = shown.Scale.Zoom(1/wheelZoom, pointed, shown.Whole)
	case tea.MouseButtonWheelLeft:
		work.Window = shown.Scale.Pan(-wheelPan, shown.Whole)
	case tea.MouseButtonWheelRight:
		work.Window = shown.Scale.Pan(wheelPan, shown.Whole)
	}
}

// dragTo pans a zoomed plot. On a whole one there is nowhere to pan to, so it moves the cursor.
func (p *plotControl) dragTo(x int) {
	shown := p.drag.shown
	if p.drag.zoomed {
		p.work.Window = shown.Scale.Pan(float64(p.drag.x-x), shown.Whole)
		return
	}
	column := min(max(x, shown.Area.Min.X), shown.Area.Max.X-1) - shown.Area.Min.X
	p.work.placeCursor(shown.Scale.At(float64(column)))
}
