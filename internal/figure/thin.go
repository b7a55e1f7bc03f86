package figure

import (
	"slices"

	"gonum.org/v1/plot/vg"
)

// thin returns at most so many of a line's points, ends included. It adds the
// point furthest from the line so far, until the difference is too small to see.
// This is Douglas and Peucker's method, taken in order of need.
func thin(line []vg.Point, most int) []vg.Point {
	const unseen = 0.1
	if len(line) <= 2 {
		return line
	}
	type stretch struct {
		from, furthest, to int
		gap                vg.Length
	}
	measure := func(from, to int) stretch {
		s := stretch{from: from, to: to}
		for i := from + 1; i < to; i++ {
			if gap := distanceToSegment(line[i], line[from], line[to]); gap > s.gap {
				s.furthest = i
				s.gap = gap
			}
		}
		return s
	}
	stretches := []stretch{measure(0, len(line)-1)}
	for len(stretches)+1 < most {
		worst := 0
		for i, s := range stretches {
			if s.gap > stretches[worst].gap {
				worst = i
			}
		}
		s := stretches[worst]
		if s.gap < unseen {
			break
		}
		stretches = slices.Replace(stretches, worst, worst+1, measure(s.from, s.furthest), measure(s.furthest, s.to))
	}
	kept := []vg.Point{line[0]}
	for _, s := range stretches {
		kept = append(kept, line[s.to])
	}
	return kept
}

func distanceToSegment(at, from, to vg.Point) vg.Length {
	way := to.Sub(from)
	if way == (vg.Point{}) {
		return distance(at, from)
	}
	share := min(max(at.Sub(from).Dot(way)/way.Dot(way), 0), 1)
	return distance(at, from.Add(way.Scale(share)))
}
