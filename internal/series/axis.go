package series

import (
	"math"
	"slices"
)

// axis has an x for each row. A row that lacks one takes the latest, and is NaN before the first.
type axis struct {
	xs []float64

	// For epochs and a counter within them: where each epoch began, and the furthest x so far.
	starts   map[float64]float64
	furthest float64
	// For a clock: what is added to its readings.
	offset float64
}

// axis returns the x of every row. The caller holds the cache's lock.
func (s *Set) axis(name string) *axis {
	a := s.cache.axes[name]
	if a == nil {
		a = &axis{starts: map[float64]float64{}}
		s.cache.axes[name] = a
	}
	rows := len(s.shapes)
	if len(a.xs) >= rows {
		return a
	}
	x := s.xReader(name, a)
	a.xs = slices.Grow(a.xs, rows-len(a.xs))
	latest := math.NaN()
	if len(a.xs) > 0 {
		latest = a.xs[len(a.xs)-1]
	}
	for row := len(a.xs); row < rows; row++ {
		if value, given := x(row); given {
			latest = value
		}
		a.xs = append(a.xs, latest)
	}
	return a
}

// xReader returns a function that gives a row's own x, for the rows that an axis lacks, in order.
func (s *Set) xReader(name string, a *axis) func(row int) (float64, bool) {
	switch column := s.column(name); {
	case name == Seconds && s.clock != "":
		return a.clockReader(s.column(s.clock))
	case column != nil:
		others := s.synonyms(column)
		return func(row int) (float64, bool) {
			value, given := column.at(row)
			for i := 0; !given && i < len(others); i++ {
				value, given = others[i].at(row)
			}
			return value, given
		}
	case name == Row:
		return func(row int) (float64, bool) { return float64(s.number(row)), true }
	case s.epoch != "" && name == s.combined():
		return a.epochReader(s.column(s.epoch), s.column(s.within))
	}
	return func(int) (float64, bool) { return math.NaN(), false }
}

// synonyms returns the other counts of steps, such as "step" beside "iter", that never begin in a row with x.
func (c *contents) synonyms(x *column) (others []*column) {
	isStep := func(column *column) bool {
		w := words(column.name)
		return len(w) == 1 && hasAny(w, stepWords)
	}
	for i := range c.columns {
		other := &c.columns[i]
		if _, together := x.at(other.first); !together && isStep(x) && isStep(other) && isWhole(other) {
			others = append(others, other)
		}
	}
	return others
}

// clockReader counts from a first timestamp, and carries on from a clock that began again.
func (a *axis) clockReader(clock *column) func(row int) (float64, bool) {
	absolute := isTimestamp(clock)
	if absolute {
		a.offset = -clock.values[0]
	}
	return func(row int) (float64, bool) {
		value, _ := clock.at(row)
		if !finite(value) {
			return value, false
		}
		if !absolute && value+a.offset < a.furthest {
			a.offset = a.furthest - value
		}
		a.furthest = max(a.furthest, value+a.offset)
		return a.furthest, true
	}
}

// epochReader counts the iterations of all the epochs together.
func (a *axis) epochReader(epochs, within *column) func(row int) (float64, bool) {
	epochAt := epochs.reader()
	return func(row int) (float64, bool) {
		count, _ := within.at(row)
		epoch := epochAt(row)
		if !finite(count) || !finite(epoch) {
			return count, false
		}
		start, begun := a.starts[epoch]
		if !begun {
			start = a.furthest
			if count == 0 && len(a.starts) > 0 {
				start += within.stride(within.before(row))
			}
			a.starts[epoch] = start
		}
		a.furthest = max(a.furthest, start+count)
		return start + count, true
	}
}

// stride returns the last rise of a column before a value, or 1.
func (c *column) stride(before int) float64 {
	for i := min(before, len(c.values)) - 1; i > 0; i-- {
		if rise := c.values[i] - c.values[i-1]; rise > 0 {
			return rise
		}
	}
	return 1
}
