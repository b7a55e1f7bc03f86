package figure

import (
	"math"
	"slices"

	gplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
)

// panel is one plot, with its heading and the runs that it ranks.
type panel struct {
	title, subtitle, formula string
	data                     string // panels of one data set share their axes
	options                  Options
	lines                    plot.Plot
	x, y                     interval
	tol                      float64
	ranked                   []labelledRun // best first
	notes                    []string
	runs                     []trace.Run
	columns                  []plot.Column // of the ranking, if it is by a metric
	leaders                  map[int]bool  // if not nil, the IDs of the only runs in colour
	inGrid                   bool          // its title names the measure
}

type labelledRun struct {
	trace.Run
	label string
	place int // in the snapshot
}

// newPanel ranks a snapshot's runs, and has no lines until [panel.plotting].
func newPanel(s study.Snapshot, axes plot.Axes, options Options) panel {
	p := panel{
		title: safetext.Line(s.Info.Title), subtitle: s.Info.Summary(), data: s.Info.Title,
		options: options, runs: slices.Clone(s.Runs), tol: s.Config.Tol, notes: notes(s, axes),
	}
	if plot.ByMetric(s.Runs, axes) {
		p.columns = plot.Columns(s.Runs, axes)
		if !axes.SideBySide {
			p.leaders = plot.Leaders(s.Runs, axes)
		}
	} else if axes.Y == plot.Error && len(axes.Overlaid()) == 0 {
		p.formula = s.Info.ErrorFormula()
	}
	labels := s.Labels()
	for rank, i := range plot.Ranking(s.Runs, axes) {
		if p.leaders != nil { // their own styles may share a colour
			p.runs[i].Style = rank
		}
		p.ranked = append(p.ranked, labelledRun{p.runs[i], safetext.Line(labels[i]), i})
	}
	return p
}

// plotting returns the panel with its lines, of which the leaders' are on top.
func (p panel) plotting(axes plot.Axes) panel {
	p.lines = plot.New(p.runs, axes)
	var behind, bright []plot.Series
	for _, s := range p.lines.Series {
		if !p.outshone(s.ID) {
			bright = append(bright, s)
		} else if s.Role == plot.Own {
			behind = append(behind, s)
		}
	}
	p.lines.Series = append(behind, bright...)
	p.x, p.y = p.ranges()
	return p
}

func (p panel) outshone(id int) bool { return p.leaders != nil && !p.leaders[id] }

// newPanels returns a snapshot's panel, or one for each run, or none if all are hidden.
func newPanels(s study.Snapshot, axes plot.Axes, options Options) []panel {
	p := newPanel(s, axes, options).plotting(axes)
	if len(p.ranked) == 0 {
		return nil
	}
	if !axes.SideBySide {
		return []panel{p}
	}
	var panels []panel
	for _, r := range slices.SortedFunc(slices.Values(p.ranked), func(a, b labelledRun) int { return a.ID - b.ID }) {
		own := p
		own.title, own.subtitle, own.notes = r.label, p.title+" · "+p.subtitle, nil
		own.ranked, own.lines = []labelledRun{r}, p.lines.Only(r.ID)
		panels = append(panels, own)
	}
	return panels
}

// The heights of a title with its subtitle, and of a panel's letter alone.
const headingHeight, letterHeight vg.Length = 27, 13

// drawHeading writes a title and a subtitle, and returns the room below them.
func (f Font) drawHeading(c draw.Canvas, title, subtitle string) draw.Canvas {
	large, small := bold(f.style(10.5, ink)), f.style(8, muted)
	c.FillText(large, vg.Point{X: c.Min.X, Y: c.Max.Y - 8}, fit(large, title, c.Size().X))
	c.FillText(small, vg.Point{X: c.Min.X, Y: c.Max.Y - 19}, fit(small, subtitle, c.Size().X))
	return draw.Crop(c, 0, 0, 0, -headingHeight)
}

// newPlot returns empty axes in the house style.
func (f Font) newPlot(xLabel, yLabel string, x, y interval) *gplot.Plot {
	p := gplot.New()
	p.BackgroundColor = nil
	p.X.Label.Text, p.X.Min, p.X.Max = xLabel, x.low, x.high
	p.Y.Label.Text, p.Y.Min, p.Y.Max = yLabel, y.low, y.high
	for _, axis := range []*gplot.Axis{&p.X, &p.Y} {
		axis.Padding, axis.Tick.Length, axis.Label.Padding = 0, 3.5, 2
		axis.LineStyle, axis.Tick.LineStyle = hairline(ink), hairline(ink)
		axis.Label.TextStyle = aligned(f.style(9, ink), text.XCenter, text.YBottom)
	}
	p.X.Tick.Label = aligned(f.style(8, ink), text.XCenter, -1.8)
	p.Y.Tick.Label = aligned(f.style(8, ink), text.XRight, -0.8)
	return p
}

// labels names the axes, with as much of our y label as fits a height.
func (p panel) labels(height vg.Length) (x, y string) {
	style := p.options.Font.style(9, ink)
	y = p.lines.YLabel()
	if full := y + ",  " + p.formula; p.formula != "" && style.Width(full) < height {
		y = full
	}
	if suffix := ", " + p.lines.Smoothing(); p.lines.Smooth > 0 && style.Width(y) > height {
		y = fit(style, p.lines.YNames(), height-style.Width(suffix)) + suffix
	}
	if p.inGrid {
		y = ""
	}
	return p.options.labels(p.lines.XLabel(), y)
}

// axes returns the panel's axes, with labels that fit a size.
func (p panel) axes(size vg.Point) *gplot.Plot {
	style := p.options.Font.style(9, ink)
	xLabel, yLabel := p.labels(size.Y)
	axes := p.options.Font.newPlot(fit(style, xLabel, size.X), fit(style, yLabel, size.Y), p.x, p.y)
	axes.X.Tick.Marker, axes.Y.Tick.Marker = gplot.TickerFunc(roundTicks), gplot.TickerFunc(decadeTicks)
	if p.lines.LogX {
		axes.X.Tick.Marker = gplot.TickerFunc(decadeTicks)
	}
	if p.lines.YScale == plot.Linear {
		axes.Y.Tick.Marker = gplot.TickerFunc(roundTicks)
	} else if p.lines.Fitted() {
		axes.Y.Tick.Marker = gplot.TickerFunc(fittedLogTicks)
	}
	if p.inGrid && !p.lines.LogX {
		axes.X.Tick.Marker = gplot.TickerFunc(func(low, high float64) []gplot.Tick { return someRoundTicks(low, high, 5) })
	}
	return axes
}

func (p panel) draw(c draw.Canvas) {
	f := p.options.Font
	if !p.options.NoTitle {
		f.drawHeading(c, p.title, p.subtitle)
	} else if p.title != "" {
		c.FillText(f.cell(), vg.Point{X: c.Min.X, Y: c.Max.Y - 7}, fit(f.cell(), p.title, c.Size().X))
	}
	c = p.belowTitle(c)
	a := p.arrange(c)
	a.plot.Draw(c)
	a.drawGrid(a.area, a.plot)
	a.drawCurves(a.area, a.curves, a.used)
	if a.key.entries != nil {
		a.key.draw(a.area, a.keyRoom)
	}
}

func (p panel) belowTitle(c draw.Canvas) draw.Canvas {
	switch {
	case !p.options.NoTitle:
		c.Max.Y -= headingHeight
	case p.title != "":
		c.Max.Y -= letterHeight
	default:
		c.Max.Y -= 2 // for the top label's exponent
	}
	return c
}

// arranged is a panel whose axes, curves and legend have their places.
type arranged struct {
	panel
	plot    *gplot.Plot
	area    draw.Canvas // within the axes
	curves  []curve
	used    *occupancy
	key     legend
	keyRoom vg.Rectangle
}

// arrange grows the y axis upwards until the legend has an empty place. It draws nothing.
func (p panel) arrange(c draw.Canvas) arranged {
	const tries, growth = 8, 0.12
	for try := 0; ; try++ {
		a := arranged{panel: p, plot: p.axes(c.Size().Sub(vg.Point{X: 35, Y: 25}))}
		a.area = a.plot.DataCanvas(c)
		a.curves, a.used = p.layOut(a.area.Rectangle)
		size := a.area.Size()
		if a.key = p.legend(size.X * 0.9); a.key.entries == nil {
			return a
		}
		worthRoom := a.key.size.Y < size.Y/2 || p.leaders != nil && a.key.size.Y < size.Y*2/3
		room, free := a.key.place(a.used)
		if free || try == tries || !worthRoom {
			a.keyRoom = room
			a.used.addBox(room)
			return a
		}
		p.y.high += growth * (p.y.high - p.y.low)
	}
}

// layOut places the curves, and records the room that they take.
func (p panel) layOut(area vg.Rectangle) ([]curve, *occupancy) {
	curves, used := make([]curve, len(p.lines.Series)), newOccupancy(area)
	for i := range curves {
		curves[i] = p.curve(area, &p.lines.Series[i])
		used.addCurve(&p.lines.Series[i], curves[i].line)
		used.addLine(curves[i].band)
	}
	for i := range curves {
		if s := &p.lines.Series[i]; s.Role == plot.Twin && len(curves[i].line) > 1 {
			curves[i].marks = []mark{{used.clearestPoint(s), "kept " + s.Kept, curves[i].style.Color, s}}
		}
	}
	if y, shown := p.toleranceAt(area); shown {
		used.addLine([]vg.Point{{X: area.Min.X, Y: y}, {X: area.Max.X, Y: y}})
	}
	return curves, used
}

func (p panel) toleranceAt(area vg.Rectangle) (y vg.Length, shown bool) {
	tol := math.Log10(p.tol)
	return p.place(area, point{y: tol}).Y, p.lines.ShowsTolerance(p.tol) && p.y.clamp(tol) == tol
}

func (p panel) drawGrid(c draw.Canvas, axes *gplot.Plot) {
	for _, tick := range axes.Y.Tick.Marker.Ticks(p.y.low, p.y.high) {
		if y := p.place(c.Rectangle, point{y: tick.Value}).Y; !tick.IsMinor() && tick.Value > p.y.low {
			c.StrokeLine2(hairline(faint), c.Min.X, y, c.Max.X, y)
		}
	}
	if y, shown := p.toleranceAt(c.Rectangle); shown {
		c.StrokeLine2(draw.LineStyle{Color: muted, Width: 0.6, Dashes: []vg.Length{2, 2}}, c.Min.X, y, c.Max.X, y)
	}
}

func (p panel) drawCurves(c draw.Canvas, curves []curve, used *occupancy) {
	for _, cv := range curves {
		if len(cv.band) > 2 {
			c.FillPolygon(translucent(cv.style.Color, bandOpacity), cv.band)
		}
	}
	var marks []mark
	for _, cv := range curves {
		if len(cv.line) == 1 {
			dot := draw.GlyphStyle{Color: cv.style.Color, Radius: 1.5 * cv.style.Width, Shape: draw.CircleGlyph{}}
			c.DrawGlyphNoClip(dot, cv.line[0])
		} else if len(cv.line) > 1 {
			c.StrokeLines(cv.style, cv.line)
		}
		if marks = append(marks, cv.marks...); cv.blownUp {
			drawCross(c, cv.style, cv.line[len(cv.line)-1])
		}
	}
	p.options.Font.drawMarks(c, marks, used)
	if y, shown := p.toleranceAt(c.Rectangle); shown {
		if start, found := p.options.Font.placeLineLabel(y, p.toleranceLabel(), used); found {
			c.FillText(p.options.Font.note(), start, p.toleranceLabel())
		}
	}
}

func (p panel) toleranceLabel() string { return "tolerance " + scientific(p.tol) }
