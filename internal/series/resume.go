package series

import (
	"math"
	"sort"
)

// span is some consecutive values of a column.
type span struct{ from, to int }

// survivors returns the values to draw, whose x never falls. Where x goes back,
// either the job was resumed, and the later points replace the earlier; or rows
// with a count of their own are interleaved, and are left out.
func (b *builder) survivors(c *contents, y *column, xs []float64) (kept []span) {
	x := func(i int) float64 { return xs[y.row(i)] }
	furthest := math.Inf(-1)
	for i := 0; i < len(y.values); i++ {
		if !finite(x(i)) {
			b.curve.Strays++
			continue
		}
		if x(i) < furthest {
			last := kept[len(kept)-1].to - 1
			end := i + 1
			for end < len(y.values) && x(end) >= x(end-1) && x(end) <= furthest {
				end++
			}
			if b.interleaved(c, y, x, last, span{i, end}) {
				b.curve.Strays += end - i
				i = end - 1
				continue
			}
			b.curve.Resumes++
			b.curve.ResumedFrom = furthest
			b.curve.ResumedAt = x(i)
			kept = cutFrom(kept, x, x(i))
		}
		furthest = x(i)
		if len(kept) > 0 && kept[len(kept)-1].to == i {
			kept[len(kept)-1].to++
		} else {
			kept = append(kept, span{i, i + 1})
		}
	}
	return kept
}

// interleaved judges the values that lie behind the last one kept. A resumed job
// works its way up to where it was, while after interleaved rows x jumps back there.
func (b *builder) interleaved(c *contents, y *column, x func(int) float64, last int, behind span) bool {
	const longest = 8 // of the interleaved rows that a log may end with
	if behind.to == len(y.values) {
		few := behind.to-behind.from <= longest
		b.unsettled = few
		return few && c.shapes[y.row(behind.from)] != c.shapes[y.row(last)]
	}
	next := x(behind.to)
	return next > x(last) && next-x(behind.to-1) > 1.5*(next-x(last))
}

// cutFrom drops the values from some x on.
func cutFrom(kept []span, x func(int) float64, from float64) []span {
	for len(kept) > 0 && x(kept[len(kept)-1].from) >= from {
		kept = kept[:len(kept)-1]
	}
	if len(kept) > 0 {
		s := &kept[len(kept)-1]
		s.to = s.from + sort.Search(s.to-s.from, func(i int) bool { return x(s.from+i) >= from })
	}
	return kept
}
