package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/trace"
)

// point is a place in the axes' own units, which are exponents on a log axis.
type point struct{ x, y float64 }

func (p panel) warpX(x float64) float64 {
	if p.lines.LogX {
		return math.Log10(x)
	}
	return x
}

func (p panel) warpY(y float64) float64 {
	if p.lines.YScale == plot.Linear {
		return y
	}
	return math.Log10(max(y, 0))
}

// points returns a line's samples that have a place on the axes. Their y may be infinite.
func (p panel) points(s *plot.Series) []point {
	var points []point
	for _, sample := range s.Within(plot.Span{From: s.Start, To: math.Inf(1)}) {
		if at := (point{p.warpX(p.lines.X.Of(sample)), p.warpY(s.Of(&sample))}); !math.IsNaN(at.x-at.x) && !math.IsNaN(at.y) {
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

// crop returns the part of a curve within a stretch of x.
func crop(points []point, x interval) []point {
	if len(points) == 0 || points[0].x > x.high || points[len(points)-1].x < x.low {
		return nil
	}
	kept := slices.DeleteFunc(slices.Clone(points), func(at point) bool { return x.clamp(at.x) != at.x })
	if points[0].x < x.low {
		kept = slices.Insert(kept, 0, pointAt(points, x.low))
	}
	if points[len(points)-1].x > x.high {
		kept = append(kept, pointAt(points, x.high))
	}
	return kept
}

// curve is a series placed on the page.
type curve struct {
	style   draw.LineStyle
	line    []vg.Point
	band    []vg.Point // its outline
	marks   []mark
	blownUp bool // at the end of the line
}

// place puts a point on the page. A blow-up leaves through the top, and an
// exact zero lies on the bottom.
func (p panel) place(area vg.Rectangle, at point) vg.Point {
	size := area.Size()
	return area.Min.Add(vg.Point{X: size.X * vg.Length(p.x.share(at.x)), Y: size.Y * vg.Length(p.y.share(at.y))})
}

func (p panel) lineStyle(s *plot.Series) draw.LineStyle {
	if p.outshone(s.ID) {
		return outshone
	}
	return p.options.lineStyle(s.Style, s.Stroke, s.Role)
}

// runStyle is the look of a run in a legend. In an overlay, the dashes belong to the measures.
func (p panel) runStyle(r trace.Run) draw.LineStyle {
	if len(p.lines.Overlaid()) > 0 {
		return p.options.lineStyle(r.Style, 0, plot.Own)
	}
	return p.options.lineStyle(r.Style, r.Style, plot.Own)
}

func (p panel) curve(area vg.Rectangle, s *plot.Series) curve {
	c, whole := curve{style: p.lineStyle(s), band: p.band(area, s)}, p.points(s)
	points := crop(whole, p.x)
	if len(points) == 0 {
		return c
	}
	for i, at := range points {
		if before := points[max(i-1, 0)]; at.y > p.y.high && before.y < p.y.high && !math.IsInf(at.y-before.y, 0) {
			share := (p.y.high - before.y) / (at.y - before.y)
			c.line = append(c.line, p.place(area, point{before.x + share*(at.x-before.x), p.y.high}))
		}
		c.line = append(c.line, p.place(area, at))
	}
	c.blownUp = s.Run.BlownUp() && whole[len(whole)-1].x <= p.x.high
	for c.blownUp && len(c.line) > 1 && c.line[len(c.line)-2].Y >= area.Max.Y-1e-6 {
		c.line = c.line[:len(c.line)-1]
	}
	for _, burst := range s.Bursts() {
		if x := p.warpX(p.lines.X.At(s.Run, burst.Passes())); p.x.clamp(x) == x {
			c.marks = append(c.marks, mark{p.place(area, pointAt(points, x)), burst.Label(s.Run.Spec()), c.style.Color, s})
		}
	}
	return c
}

// band returns the outline of the range of a line's seeds, or nil.
func (p panel) band(area vg.Rectangle, s *plot.Series) []vg.Point {
	const steps = 600
	if len(s.Run.Seeds) == 0 {
		return nil
	}
	xs := make([]float64, steps+1)
	for i := range xs {
		if xs[i] = p.x.low + (p.x.high-p.x.low)*float64(i)/steps; p.lines.LogX {
			xs[i] = math.Pow(10, xs[i])
		}
	}
	var lower, upper []vg.Point
	lows, highs := s.Band(xs)
	for i := range lows {
		if x := p.warpX(xs[i]); !math.IsNaN(lows[i]) {
			lower, upper = append(lower, p.place(area, point{x, p.warpY(lows[i])})), append(upper, p.place(area, point{x, p.warpY(highs[i])}))
		}
	}
	slices.Reverse(upper)
	return append(lower, upper...)
}
