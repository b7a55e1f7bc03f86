package figure

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/geotune/geotune/internal/trace"
)

type changeLabel struct {
	passes float64
	label  string
}

// changeLabels names a run's changes, joining those made at one step.
func changeLabels(r trace.Run) []changeLabel {
	var labels []changeLabel
	for _, c := range r.Changes {
		if n := len(labels); n > 0 && labels[n-1].passes == c.Passes {
			labels[n-1].label += ", " + c.Label(r.Spec())
		} else {
			labels = append(labels, changeLabel{c.Passes, c.Label(r.Spec())})
		}
	}
	return labels
}

// mark is a change of parameters, at its place on a curve.
type mark struct {
	at    vg.Point
	label string
	style draw.LineStyle
}

// drawMarks draws a diamond for each mark, and its label wherever there is room.
func drawMarks(c draw.Canvas, marks []mark) {
	const size, lineHeight = 2.8, 8
	var taken []vg.Rectangle
	for _, m := range marks {
		diamond := func(r vg.Length) []vg.Point {
			return []vg.Point{m.at.Add(vg.Point{X: r}), m.at.Add(vg.Point{Y: r}), m.at.Add(vg.Point{X: -r}), m.at.Add(vg.Point{Y: -r})}
		}
		c.FillPolygon(color.White, diamond(size+0.8))
		c.FillPolygon(m.style.Color, diamond(size))
		taken = append(taken, box(m.at.Sub(vg.Point{X: size, Y: size}), 2*size, 2*size))
	}
	style := textStyle(7, ink)
	for i, m := range marks {
		// A fork repeats its parent's marks.
		if slices.ContainsFunc(marks[:i], func(o mark) bool { return o.label == m.label && overlap(box(o.at, 2, 2), box(m.at, 2, 2)) }) {
			continue
		}
		width := style.Width(m.label)
		right, left, above, below := vg.Length(size+1), -width-size-1, vg.Length(size), vg.Length(-size-lineHeight)
		for _, offset := range []vg.Point{{X: right, Y: above}, {X: left, Y: below}, {X: right, Y: below}, {X: left, Y: above}} {
			room := box(m.at.Add(offset), width, lineHeight)
			if c.Contains(room.Min) && c.Contains(room.Max) && !slices.ContainsFunc(taken, func(r vg.Rectangle) bool { return overlap(r, room) }) {
				c.FillText(style, room.Min.Add(vg.Point{Y: 1.5}), m.label)
				taken = append(taken, room)
				break
			}
		}
	}
}

// labelLine names a level line, at the first place from the left that no curve crosses.
func labelLine(c draw.Canvas, y vg.Length, label string, curves []vg.Point) {
	const gap, height = 4, 11
	style := textStyle(7, muted)
	left, width := c.Min.X, style.Width(label)+2*gap
	near := slices.DeleteFunc(curves, func(p vg.Point) bool { return p.Y < y || p.Y > y+height })
	for x := left; x+width <= c.Max.X; x += gap {
		if !slices.ContainsFunc(near, func(p vg.Point) bool { return p.X > x && p.X < x+width }) {
			left = x
			break
		}
	}
	c.FillText(style, vg.Point{X: left + gap, Y: y + 2.5}, label)
}

// drawCross marks where a run blew up or failed.
func drawCross(c draw.Canvas, style draw.LineStyle, at vg.Point) {
	const r = 2.8
	style.Dashes = nil
	c.StrokeLine2(style, at.X-r, at.Y-r, at.X+r, at.Y+r)
	c.StrokeLine2(style, at.X-r, at.Y+r, at.X+r, at.Y-r)
}

func box(corner vg.Point, width, height vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: width, Y: height})}
}

func overlap(a, b vg.Rectangle) bool {
	return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
}
