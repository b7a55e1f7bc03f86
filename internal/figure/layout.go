package figure

import (
	"math"

	"gonum.org/v1/plot/vg"

	"github.com/geotune/geotune/internal/plot"
)

// occupancy records where a plot has ink, so that text can go where it has none.
type occupancy struct {
	area          vg.Rectangle
	columns, rows int
	cells         []bool
	curves        map[*plot.Series][]vg.Point // points along each, about a cell apart
}

const cellSize vg.Length = 1.5

func newOccupancy(area vg.Rectangle) *occupancy {
	size := area.Size()
	o := &occupancy{area: area, columns: max(0, int(size.X/cellSize)) + 1, rows: max(0, int(size.Y/cellSize)) + 1}
	o.cells = make([]bool, o.columns*o.rows)
	o.curves = map[*plot.Series][]vg.Point{}
	return o
}

func (o *occupancy) cell(at vg.Point) (x, y int) {
	at = at.Sub(o.area.Min)
	return min(max(int(at.X/cellSize), 0), o.columns-1), min(max(int(at.Y/cellSize), 0), o.rows-1)
}

// along visits the cells under a straight line.
func (o *occupancy) along(from, to vg.Point, visit func(cell *bool)) {
	steps := int(2*distance(from, to)/cellSize) + 1
	for i := range steps + 1 {
		x, y := o.cell(from.Add(to.Sub(from).Scale(vg.Length(i) / vg.Length(steps))))
		visit(&o.cells[y*o.columns+x])
	}
}

// within visits the cells under a box.
func (o *occupancy) within(r vg.Rectangle, visit func(cell *bool)) {
	left, bottom := o.cell(r.Min)
	right, top := o.cell(r.Max)
	for y := bottom; y <= top; y++ {
		for x := left; x <= right; x++ {
			visit(&o.cells[y*o.columns+x])
		}
	}
}

func occupy(cell *bool) { *cell = true }

func (o *occupancy) addLine(line []vg.Point) {
	for i := range line {
		o.along(line[max(i-1, 0)], line[i], occupy)
	}
}

func (o *occupancy) addCurve(s *plot.Series, line []vg.Point) {
	o.addLine(line)
	var points []vg.Point
	for i, to := range line {
		from := line[max(i-1, 0)]
		steps := int(2*distance(from, to)/cellSize) + 1
		for step := range steps {
			at := from.Add(to.Sub(from).Scale(vg.Length(step+1) / vg.Length(steps)))
			if len(points) == 0 || distance(at, points[len(points)-1]) >= cellSize/2 {
				points = append(points, at)
			}
		}
	}
	o.curves[s] = points
}

func (o *occupancy) addBox(r vg.Rectangle) { o.within(r, occupy) }

// inkIn counts the occupied cells in a box. One that leaves the plot counts as full.
func (o *occupancy) inkIn(r vg.Rectangle) (count int) {
	if r.Min.X < o.area.Min.X || r.Min.Y < o.area.Min.Y || r.Max.X > o.area.Max.X || r.Max.Y > o.area.Max.Y {
		return math.MaxInt32
	}
	o.within(r, func(cell *bool) {
		if *cell {
			count++
		}
	})
	return count
}

// inkAlong counts the occupied cells that a line would cross.
func (o *occupancy) inkAlong(from, to vg.Point) (count int) {
	o.along(from, to, func(cell *bool) {
		if *cell {
			count++
		}
	})
	return count
}

func distance(a, b vg.Point) vg.Length {
	return vg.Length(math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)))
}

func box(corner vg.Point, width, height vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: width, Y: height})}
}

// nearestIn returns the point of a box that is nearest to another.
func nearestIn(r vg.Rectangle, to vg.Point) vg.Point {
	return vg.Point{X: min(max(to.X, r.Min.X), r.Max.X), Y: min(max(to.Y, r.Min.Y), r.Max.Y)}
}
