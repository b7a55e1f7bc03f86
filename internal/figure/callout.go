package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/geotune/geotune/internal/plot"
)

// callout is a mark whose label has a place.
type callout struct {
	mark
	room vg.Rectangle
}

// placeCallouts finds a place for each mark's label, or else leaves it out.
func (f Font) placeCallouts(marks []mark, used *occupancy) (callouts []callout) {
	for _, m := range marks {
		used.addBox(box(m.at.Sub(vg.Point{X: markSize, Y: markSize}), 2*markSize, 2*markSize))
	}
	for _, m := range marks {
		m.label = fit(f.note(), m.label, used.area.Size().X/2)
		if c, found := placeLabel(m, f.note().Width(m.label)+2, used, callouts); found {
			callouts = append(callouts, c)
			used.addBox(c.room)
			used.addLine([]vg.Point{m.at, c.end()})
		}
	}
	return callouts
}

// end is where the line from the mark meets the label.
func (c callout) end() vg.Point { return nearestIn(c.room, c.at) }

// crosses reports whether the lines of two callouts cross.
func (c callout) crosses(other callout) bool {
	straddles := func(a, b callout) bool {
		way := a.end().Sub(a.at)
		side := func(at vg.Point) vg.Length { return way.X*(at.Y-a.at.Y) - way.Y*(at.X-a.at.X) }
		return side(b.at)*side(b.end()) < 0
	}
	return straddles(c, other) && straddles(other, c)
}

// placeLabel finds an empty box near a mark, with little in between. It is no
// nearer another curve than the mark's, and its line crosses no earlier one.
func placeLabel(m mark, width vg.Length, used *occupancy, earlier []callout) (best callout, found bool) {
	const directions, crossingCost, furthest = 32, 2, 150
	least := vg.Length(math.Inf(1))
	for reach := vg.Length(7); reach < min(least, furthest); reach += 3 {
		for i := range directions {
			sin, cos := math.Sincos(math.Pi/4 + 2*math.Pi*float64(i)/directions)
			way := vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}
			// The box lies wholly beyond the end of the line to it.
			side := func(v vg.Length) vg.Length { return (min(max(3*v, -1), 1) - 1) / 2 }
			corner := m.at.Add(way.Scale(reach)).Add(vg.Point{X: side(way.X) * width, Y: side(way.Y) * labelHeight})
			c := callout{m, box(corner, width, labelHeight)}
			if used.inkIn(c.room) > 0 || slices.ContainsFunc(earlier, c.crosses) {
				continue
			}
			cost := reach + crossingCost*vg.Length(used.inkAlong(m.at.Add(way.Scale(6)), c.end()))
			if cost < least && used.belongs(c.room, m.series) {
				best, least, found = c, cost, true
			}
		}
	}
	return best, found
}

// belongs reports whether a box is no nearer another curve than a given one. A run's label may be nearer its twin.
func (o *occupancy) belongs(room vg.Rectangle, own *plot.Series) bool {
	const coincident = cellSize / 3
	away := gap(room, o.curves[own])
	for other, points := range o.curves {
		if (other.ID != own.ID || own.Role == plot.Twin) && gap(room, points) < away-coincident {
			return false
		}
	}
	return true
}

// clearestPoint returns a point of a curve that is far from the others.
func (o *occupancy) clearestPoint(own *plot.Series) vg.Point {
	const tries, enough = 20, 3 * labelHeight
	points := o.curves[own]
	best, most := points[0], vg.Length(-1)
	for i := range tries {
		at, away := points[i*len(points)/tries], vg.Length(enough)
		for other, theirs := range o.curves {
			if other != own {
				away = min(away, gap(box(at, 0, 0), theirs))
			}
		}
		if away > most {
			best, most = at, away
		}
	}
	return best
}

// gap is the distance from a box to the nearest of some points.
func gap(room vg.Rectangle, points []vg.Point) vg.Length {
	least := vg.Length(math.Inf(1))
	for _, at := range points {
		way := nearestIn(room, at).Sub(at)
		least = min(least, way.Dot(way))
	}
	return vg.Length(math.Sqrt(float64(least)))
}
