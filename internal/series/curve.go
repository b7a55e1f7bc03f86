package series

import (
	"cmp"
	"math"
	"sync"
)

// Query asks for one series.
type Query struct {
	// X and Y are names. An empty one is the set's own choice.
	X, Y string
	// Smooth, from 0 to below 1, is the weight of the past in a moving average, as in TensorBoard.
	Smooth float64
	// Most bounds the points, of which those that remain keep the extremes. Zero keeps all.
	Most int
}

// Point is a finite value of a series.
type Point struct {
	X, Y float64
	// Smoothed is the moving average of every point up to this one.
	Smoothed float64
	row      int
}

// Curve is a series against an x axis. Its slice is shared: do not change it.
type Curve struct {
	// Points are in order of X. They end with the latest.
	Points []Point
	// Count is how many there were before thinning.
	Count int
	// Least and Greatest are the extremes before smoothing. They are zero if there are no points.
	Least, Greatest Point
	// Diverged says that the series has ended in values that are not finite, and that are not mere gaps.
	// End is then the x of the last of those.
	Diverged bool
	End      float64

	// Resumes counts the times that x went back, so that later points replaced earlier ones.
	// The last was from ResumedFrom to ResumedAt.
	Resumes                int
	ResumedFrom, ResumedAt float64
	// Strays counts the points left out: those with no x, and those of interleaved rows that count on their own.
	Strays int
}

// Best returns the extreme that a direction prefers. For neither, that is the least.
func (c *Curve) Best(d Direction) Point {
	if d == Higher {
		return c.Greatest
	}
	return c.Least
}

// cache lets a growing log be drawn at the cost of its new points alone.
type cache struct {
	sync.Mutex
	axes     map[string]*axis
	builders map[Query]*builder
}

func newCache() *cache { return &cache{axes: map[string]*axis{}, builders: map[Query]*builder{}} }

// Curve returns a series. It has no points if the set lacks either name. Asking again is cheap.
func (s *Set) Curve(q Query) Curve {
	q.X = cmp.Or(q.X, s.x)
	q.Y = cmp.Or(q.Y, s.y)
	y := s.column(q.Y)
	if y == nil {
		return Curve{}
	}
	s.cache.Lock()
	defer s.cache.Unlock()
	b := s.cache.builders[q]
	if b != nil && b.read == len(y.values) {
		return b.curve
	}
	xs := s.axis(q.X).xs
	if b == nil || b.read > len(y.values) || !b.extend(y, xs) {
		if len(s.cache.builders) > 3*len(s.columns)+16 { // as when the user runs through the smoothings
			clear(s.cache.builders)
		}
		b = &builder{query: q, thinner: thinner{most: q.Most}, lastX: math.Inf(-1)}
		b.build(&s.contents, y, xs)
		s.cache.builders[q] = b
	}
	b.curve.Points = b.thinner.points()
	b.curve.Diverged = b.trailing > b.longestGap && !s.isFiller(y)
	return b.curve
}

// builder smooths and thins a series, a point at a time.
type builder struct {
	query   Query
	curve   Curve
	thinner thinner

	read      int // values of the column
	lastX     float64
	unsettled bool // later points may show that those before belong elsewhere

	sum, weight          float64 // of the moving average
	trailing, longestGap int     // runs of values that are not finite
}

func (b *builder) build(c *contents, y *column, xs []float64) {
	b.read = len(y.values)
	if b.standsStill(y, xs) {
		// Such rows, as of validation, count nothing themselves, so they go where the run had got to.
		furthest := math.Inf(-1)
		for row, i := 0, 0; i < len(y.values); row++ {
			if xs[row] > furthest && finite(xs[row]) {
				furthest = xs[row]
			}
			if y.row(i) == row {
				b.add(furthest, y.values[i], row)
				i++
			}
		}
		b.unsettled = true
		return
	}
	for _, span := range b.survivors(c, y, xs) {
		for i := span.from; i < span.to; i++ {
			b.add(xs[y.row(i)], y.values[i], y.row(i))
		}
	}
}

// standsStill reports whether a series of several points has only one x.
func (*builder) standsStill(y *column, xs []float64) bool {
	first := xs[y.first]
	for i := range y.values {
		if xs[y.row(i)] != first {
			return false
		}
	}
	return len(y.values) > 1 && finite(first)
}

// extend adds a column's new values. It returns false if the curve must be built afresh.
func (b *builder) extend(y *column, xs []float64) bool {
	if b.unsettled || b.read < 2 {
		return false
	}
	for ; b.read < len(y.values); b.read++ {
		row := y.row(b.read)
		if !finite(xs[row]) || xs[row] < b.lastX {
			return false
		}
		b.add(xs[row], y.values[b.read], row)
	}
	return true
}

func (b *builder) add(x, y float64, row int) {
	c := &b.curve
	b.lastX = x
	c.End = x
	if !finite(y) {
		b.trailing++
		return
	}
	b.longestGap = max(b.longestGap, b.trailing)
	b.trailing = 0
	// Dividing by the weight so far keeps the first points from being pulled towards zero.
	past := b.query.Smooth
	b.sum = past*b.sum + (1-past)*y
	b.weight = past*b.weight + (1 - past)
	p := Point{X: x, Y: y, Smoothed: b.sum / b.weight, row: row}
	if c.Count == 0 || y < c.Least.Y {
		c.Least = p
	}
	if c.Count == 0 || y > c.Greatest.Y {
		c.Greatest = p
	}
	c.Count++
	b.thinner.add(p)
}

// isFiller reports whether a series' last NaN only fills its cell in a row of
// other metrics: one that has a value where the series' own rows have none.
func (s *Set) isFiller(y *column) bool {
	last := len(y.values) - 1
	own := last
	for own >= 0 && !finite(y.values[own]) {
		own--
	}
	if own < 0 || last-own > 2 {
		return false
	}
	for i := range s.columns {
		now, _ := s.columns[i].at(y.row(last))
		before, _ := s.columns[i].at(y.row(own))
		if finite(now) && !finite(before) && !math.IsInf(y.values[last], 0) {
			return true
		}
	}
	return false
}
