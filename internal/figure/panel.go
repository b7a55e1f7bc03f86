package figure

import (
	"fmt"
	"math"
	"slices"

	gplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// panel is one plot, with the ranking of its runs beneath it.
type panel struct {
	title, subtitle, yLabel string
	axes                    plot.Axes
	x, y                    interval
	tol                     float64
	curves                  []curve // in drawing order
}

type curve struct {
	trace.Run
	label string
	rank  int // among all the runs of its snapshot, from 1
}

func newPanels(s trace.Snapshot, axes plot.Axes) []panel {
	p := panel{title: safetext.Line(s.Info.Title), subtitle: s.Info.Summary(), yLabel: axes.Y.Label(), axes: axes, tol: s.Config.Tol}
	if axes.Y == plot.Error {
		p.yLabel += ",  " + s.Info.ErrorFormula()
	}
	p.x, p.y = ranges(s, axes)
	ranking := s.Ranking()
	for i, label := range s.Labels() {
		if rank := slices.Index(ranking, i); rank >= 0 {
			p.curves = append(p.curves, curve{s.Runs[i], safetext.Line(label), rank + 1})
		}
	}
	if len(p.curves) == 0 {
		return nil
	}
	if !axes.SideBySide {
		return []panel{p}
	}
	var panels []panel
	for _, c := range slices.SortedFunc(slices.Values(p.curves), func(a, b curve) int { return a.ID - b.ID }) {
		own := p
		own.title, own.subtitle, own.curves = c.label, p.title+" · "+p.subtitle, []curve{c}
		panels = append(panels, own)
	}
	return panels
}

const headingHeight vg.Length = 27

// drawHeading writes a title and a subtitle, and returns the room below them.
func drawHeading(c draw.Canvas, title, subtitle string) draw.Canvas {
	large, small := bold(textStyle(10.5, ink)), textStyle(8, muted)
	c.FillText(large, vg.Point{X: c.Min.X, Y: c.Max.Y - 8}, fit(large, title, c.Size().X))
	c.FillText(small, vg.Point{X: c.Min.X, Y: c.Max.Y - 19}, fit(small, subtitle, c.Size().X))
	return draw.Crop(c, 0, 0, 0, -headingHeight)
}

// newPlot returns empty axes in the house style.
func newPlot(xLabel, yLabel string, x, y interval) *gplot.Plot {
	p := gplot.New()
	p.BackgroundColor = nil
	p.X.Label.Text, p.X.Min, p.X.Max = xLabel, x.low, x.high
	p.Y.Label.Text, p.Y.Min, p.Y.Max = yLabel, y.low, y.high
	for _, axis := range []*gplot.Axis{&p.X, &p.Y} {
		axis.Padding, axis.Tick.Length, axis.Label.Padding = 0, 3.5, 2
		axis.LineStyle, axis.Tick.LineStyle = hairline(ink), hairline(ink)
		axis.Label.TextStyle = aligned(textStyle(9, ink), text.XCenter, text.YBottom)
	}
	p.X.Tick.Label = aligned(textStyle(8, ink), text.XCenter, -1.8)
	p.Y.Tick.Label = aligned(textStyle(8, ink), text.XRight, -0.8)
	return p
}

func (p panel) draw(c draw.Canvas) {
	axes := newPlot(p.axes.X.Label(), p.yLabel, p.x, p.y)
	axes.X.Tick.Marker, axes.Y.Tick.Marker = gplot.TickerFunc(roundTicks), gplot.TickerFunc(decadeTicks)
	if p.axes.LogX {
		axes.X.Tick.Marker = gplot.TickerFunc(decadeTicks)
	}
	axes.Add(p)
	axes.Draw(drawHeading(c, p.title, p.subtitle))
}

// Plot implements [gplot.Plotter].
func (p panel) Plot(c draw.Canvas, axes *gplot.Plot) {
	toX, toY := axes.Transforms(&c)
	// A blow-up leaves through the top, and an exact zero lies on the bottom.
	place := func(at point) vg.Point { return vg.Point{X: toX(p.x.clamp(at.x)), Y: toY(p.y.clamp(at.y))} }
	for _, tick := range decadeTicks(p.y.low, p.y.high) {
		if y := toY(tick.Value); !tick.IsMinor() && tick.Value > p.y.low {
			c.StrokeLine2(hairline(faint), c.Min.X, y, c.Max.X, y)
		}
	}
	tol := math.Log10(p.tol)
	showTol := p.axes.Y == plot.Error && p.y.clamp(tol) == tol
	if showTol {
		c.StrokeLine2(draw.LineStyle{Color: muted, Width: 0.6, Dashes: []vg.Length{2, 2}}, c.Min.X, toY(tol), c.Max.X, toY(tol))
	}
	var drawn []vg.Point
	var marks []mark
	for _, run := range p.curves {
		points := curvePoints(run.Run, p.axes)
		if len(points) == 0 {
			continue
		}
		style, line := curveStyle(run.Style), []vg.Point{place(points[0])}
		for i, at := range points[1:] {
			if before := points[i]; at.y > p.y.high && before.y < p.y.high && !math.IsInf(at.y-before.y, 0) {
				share := (p.y.high - before.y) / (at.y - before.y)
				line = append(line, place(point{before.x + share*(at.x-before.x), p.y.high}))
			}
			line = append(line, place(at))
		}
		if run.Status == optim.Diverged || run.Status == optim.Failed {
			for len(line) > 1 && line[len(line)-2].Y >= toY(p.y.high) {
				line = line[:len(line)-1]
			}
			drawCross(c, style, line[len(line)-1])
		}
		if len(line) == 1 {
			line = append(line, line[0].Add(vg.Point{X: style.Width}))
		}
		c.StrokeLines(style, line)
		drawn = append(drawn, line...)
		for _, change := range changeLabels(run.Run) {
			x := p.axes.X.At(run.Run, change.passes)
			if p.axes.LogX {
				x = math.Log10(x)
			}
			marks = append(marks, mark{place(pointAt(points, x)), change.label, style})
		}
	}
	if showTol {
		labelLine(c, toY(tol), "tolerance "+scientific(p.tol), drawn)
	}
	drawMarks(c, marks)
}

// point is a place in the axes' own units, which are exponents on a log axis.
type point struct{ x, y float64 }

// curvePoints returns the samples that have a place on the axes. Their y may be infinite.
func curvePoints(r trace.Run, axes plot.Axes) []point {
	var points []point
	for _, s := range r.Trace {
		at := point{axes.X.Of(s), math.Log10(max(axes.Y.Of(&s), 0))}
		if axes.LogX {
			at.x = math.Log10(at.x)
		}
		if !math.IsNaN(at.x) && !math.IsInf(at.x, 0) && !math.IsNaN(at.y) {
			points = append(points, at)
		}
	}
	return points
}

// pointAt returns the place on a curve that has this x.
func pointAt(points []point, x float64) point {
	i := slices.IndexFunc(points, func(p point) bool { return p.x > x })
	if i <= 0 {
		return point{x, points[(i+len(points))%len(points)].y}
	}
	before, after := points[i-1], points[i]
	if math.IsInf(before.y, 0) || math.IsInf(after.y, 0) {
		return point{x, before.y}
	}
	return point{x, before.y + (after.y-before.y)*(x-before.x)/(after.x-before.x)}
}

// ranking is the legend: the runs from best to worst, with what each one cost.
func (p panel) ranking(width vg.Length) table {
	t := table{width: width, header: []string{"run", "passes", "seconds", "result"}}
	for _, c := range slices.SortedFunc(slices.Values(p.curves), func(a, b curve) int { return a.rank - b.rank }) {
		result := string(c.Status)
		switch c.Status {
		case optim.Converged:
			result = "reached " + scientific(p.tol)
		case optim.Budget:
			result = "ended at " + scientific(c.Now.Error)
		case optim.Running, optim.Stalled:
			result += " at " + scientific(c.Now.Error)
		}
		style := curveStyle(c.Style)
		t.rows = append(t.rows, tableRow{rank: c.rank, swatch: &style, cells: []string{c.label, fmt.Sprintf("%.1f", c.Now.Passes), seconds(c.Now.Seconds), result}})
	}
	return t
}

// seconds keeps two digits of a short time, and a tenth of a second of a long one.
func seconds(v float64) string {
	decimals := 1
	for limit := 1.0; v < limit && v > 0 && decimals < 5; limit /= 10 {
		decimals++
	}
	return fmt.Sprintf("%.*f", decimals, v)
}
