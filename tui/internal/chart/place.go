package chart

import (
	"image"
	"math"
	"slices"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/tui/internal/canvas"
)

// Distances are in columns. A row is as high as two are wide.
const (
	rowHeight = 2
	beside    = 3 // the furthest that a caption lies from its curve
)

// caption is text about one cell of a curve.
type caption struct {
	curve *curve
	at    image.Point
	texts []string // the first that has room is used
	reach int      // how far from the cell it may lie
	style canvas.Style
	// rivals are cells that it could be taken to describe.
	rivals []image.Point
}

// place writes a caption in the nearest free cells that are no nearer another
// curve than its own, with a blank on each side. If there are none, it is left out.
func (p *drawing) place(c caption) {
	for _, text := range c.texts {
		if room, found := p.roomFor(c, p.area.Width(text)); found {
			p.area.Text(room.Min.X, room.Min.Y, text, c.style)
			p.captions = append(p.captions, image.Rect(room.Min.X-1, room.Min.Y, room.Max.X+1, room.Max.Y))
			return
		}
	}
}

func (p *drawing) roomFor(c caption, width int) (best image.Rectangle, found bool) {
	least := float64(c.reach)
	for y := max(0, c.at.Y-c.reach/rowHeight); y < min(p.area.H, c.at.Y+c.reach/rowHeight+1); y++ {
		for x := min(c.at.X+c.reach, p.area.W-width-1); x >= max(1, c.at.X-c.reach-width); x-- {
			room := image.Rect(x, y, x+width, y+1)
			away := gap(room, c.at.X, c.at.Y, c.at.Y)
			cost := away + float64(max(y-c.at.Y, c.at.Y-y))/2 // its own row reads best
			if cost >= least || !p.area.Blank(x-1, y, width+2) {
				continue
			}
			nearer := func(cell image.Point) bool { return gap(room, cell.X, cell.Y, cell.Y) < away }
			if p.belongs(room, c.curve) && !slices.ContainsFunc(c.rivals, nearer) {
				best, least, found = room, cost, true
			}
		}
	}
	return best, found
}

// belongs reports whether some cells are beside a curve, and no nearer any other.
func (p *drawing) belongs(room image.Rectangle, own *curve) bool {
	away := p.distance(room, own)
	if away > beside {
		return false
	}
	for i := range p.curves {
		other := &p.curves[i]
		if other == own || other.ID == own.ID && own.Role != plot.Twin { // a run's label may be nearer its twin
			continue
		}
		// A twin lies under any curve that is as near, except at its own end.
		hides := own.Role == plot.Twin && (!p.follows(room, own) || p.follows(room, other))
		if theirs := p.distance(room, other); theirs < away || theirs == away && hides {
			return false
		}
	}
	return true
}

// follows reports whether some cells come after a curve's end, on its row.
func (p *drawing) follows(room image.Rectangle, cv *curve) bool {
	return cv.endColumn >= 0 && room.Min.X > cv.endColumn && room.Min.Y == p.y(cv.end)
}

// distance is from some cells to the nearest of a curve's. It is exact up to [beside].
func (p *drawing) distance(room image.Rectangle, cv *curve) float64 {
	if cv.cells == nil {
		cv.cells = make([]image.Rectangle, len(cv.lows))
		for x := range cv.cells {
			if !math.IsNaN(cv.edges[x] + cv.edges[x+1]) {
				top, bottom := p.reach(cv, x)
				cv.cells[x] = image.Rect(x, top, x+1, bottom+1)
			}
		}
	}
	least := math.Inf(1)
	for x := max(0, room.Min.X-beside); x < min(len(cv.cells), room.Max.X+beside); x++ {
		if cells := cv.cells[x]; !cells.Empty() {
			least = min(least, gap(room, x, cells.Min.Y, cells.Max.Y-1))
		}
	}
	return least
}

// gap is the distance from some cells of one row to some of one column.
func gap(room image.Rectangle, x, top, bottom int) float64 {
	across := max(0, room.Min.X-x, x-room.Max.X+1)
	down := rowHeight * max(0, top-room.Min.Y, room.Min.Y-bottom)
	return math.Sqrt(float64(across*across + down*down))
}
