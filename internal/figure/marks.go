package figure

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/geotune/geotune/internal/plot"
)

// mark is a place on a curve that has a label: a burst of changes, or a point of a twin.
type mark struct {
	at     vg.Point
	label  string
	color  color.Color
	series *plot.Series
}

// diamonds returns the marks that are changes.
func diamonds(marks []mark) []mark {
	return slices.DeleteFunc(slices.Clone(marks), func(m mark) bool { return m.series.Role == plot.Twin })
}

const markSize, labelHeight = 2.8, 8

// drawMarks draws a diamond for each change, and the labels. A line in the run's
// colour joins the two.
func (f Font) drawMarks(c draw.Canvas, marks []mark, used *occupancy) {
	for _, m := range f.placeCallouts(marks, used) {
		end := m.end()
		c.StrokeLine2(hairline(m.color), m.at.X, m.at.Y, end.X, end.Y)
		c.FillText(f.style(7, darken(m.color)), m.room.Min.Add(vg.Point{X: 1, Y: 1.8}), m.label)
	}
	for _, m := range diamonds(marks) {
		diamond := func(r vg.Length) []vg.Point {
			return []vg.Point{m.at.Add(vg.Point{X: r}), m.at.Add(vg.Point{Y: r}), m.at.Add(vg.Point{X: -r}), m.at.Add(vg.Point{Y: -r})}
		}
		c.FillPolygon(color.White, diamond(markSize+0.8))
		c.FillPolygon(m.color, diamond(markSize))
	}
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
