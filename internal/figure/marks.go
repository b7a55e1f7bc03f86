package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/geotune/geotune/internal/plot"
)

type changeLabel struct {
	passes float64
	label  string
}

// changeLabels names a line's changes, joining those made at one step.
func changeLabels(s *plot.Series) []changeLabel {
	var labels []changeLabel
	for _, b := range s.Bursts() {
		labels = append(labels, changeLabel{b.Passes(), b.Label(s.Run.Spec())})
	}
	return labels
}

// mark is a change of parameters, at its place on a curve.
type mark struct {
	at    vg.Point
	label string
	color color.Color
}

const markSize, labelHeight = 2.8, 8

// callout is a mark whose label has a place.
type callout struct {
	mark
	room vg.Rectangle
}

// placeCallouts puts each mark's label where no curve strikes it, or else leaves it out.
func (f Font) placeCallouts(marks []mark, used *occupancy) (callouts []callout) {
	for _, m := range marks {
		used.addBox(box(m.at.Sub(vg.Point{X: markSize, Y: markSize}), 2*markSize, 2*markSize))
	}
	for _, m := range marks {
		m.label = fit(f.note(), m.label, used.area.Size().X/2)
		if room, found := placeLabel(m.at, f.note().Width(m.label)+2, used); found {
			callouts = append(callouts, callout{m, room})
			used.addBox(room)
			used.addLine([]vg.Point{m.at, nearestIn(room, m.at)})
		}
	}
	return callouts
}

// drawMarks draws a diamond for each mark, and its label. A line in the run's
// colour joins the two, as other curves may be nearer.
func (f Font) drawMarks(c draw.Canvas, marks []mark, used *occupancy) {
	for _, m := range f.placeCallouts(marks, used) {
		end := nearestIn(m.room, m.at)
		c.StrokeLine2(hairline(m.color), m.at.X, m.at.Y, end.X, end.Y)
		c.FillText(f.style(7, darken(m.color)), m.room.Min.Add(vg.Point{X: 1, Y: 1.8}), m.label)
	}
	for _, m := range marks {
		diamond := func(r vg.Length) []vg.Point {
			return []vg.Point{m.at.Add(vg.Point{X: r}), m.at.Add(vg.Point{Y: r}), m.at.Add(vg.Point{X: -r}), m.at.Add(vg.Point{Y: -r})}
		}
		c.FillPolygon(color.White, diamond(markSize+0.8))
		c.FillPolygon(m.color, diamond(markSize))
	}
}

// placeLabel finds an empty box that is near a point, with little in between.
func placeLabel(at vg.Point, width vg.Length, used *occupancy) (best vg.Rectangle, found bool) {
	const directions, crossingCost, furthest = 16, 2, 90
	least := vg.Length(math.Inf(1))
	for reach := vg.Length(7); reach < min(least, furthest); reach += 3 {
		for i := range directions {
			sin, cos := math.Sincos(2 * math.Pi * float64(i+2) / directions)
			way := vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}
			// The box lies wholly beyond the end of the line to it.
			side := func(v vg.Length) vg.Length { return (min(max(3*v, -1), 1) - 1) / 2 }
			room := box(at.Add(way.Scale(reach)).Add(vg.Point{X: side(way.X) * width, Y: side(way.Y) * labelHeight}), width, labelHeight)
			if used.inkIn(room) > 0 {
				continue
			}
			if cost := reach + crossingCost*vg.Length(used.inkAlong(at.Add(way.Scale(6)), nearestIn(room, at))); cost < least {
				best, least, found = room, cost, true
			}
		}
	}
	return best, found
}

// placeLineLabel returns where a level line's name starts: at the first place from the left that is empty.
func (f Font) placeLineLabel(y vg.Length, label string, used *occupancy) (start vg.Point, found bool) {
	const gap = 4
	for _, bottom := range []vg.Length{y + 2, y - 2 - labelHeight} {
		for x := used.area.Min.X; x < used.area.Max.X; x += gap {
			if room := box(vg.Point{X: x, Y: bottom}, f.note().Width(label)+2*gap, labelHeight); used.inkIn(room) == 0 {
				used.addBox(room)
				return room.Min.Add(vg.Point{X: gap, Y: 1}), true
			}
		}
	}
	return start, false
}

// drawCross marks where a run blew up or failed.
func drawCross(c draw.Canvas, style draw.LineStyle, at vg.Point) {
	const r = 2.8
	style.Dashes = nil
	c.StrokeLine2(style, at.X-r, at.Y-r, at.X+r, at.Y+r)
	c.StrokeLine2(style, at.X-r, at.Y+r, at.X+r, at.Y-r)
}
