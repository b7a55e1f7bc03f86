package table

import (
	"math"
	"slices"
)

// rhythm is how a column moves from row to row.
type rhythm struct {
	rows     int
	sorted   bool // nine steps in ten go one way, or nowhere
	regular  bool // three steps in four are equal
	jittered bool // nine in ten are within half of the typical one
	run      int  // rows between steps back, on average
	counts   bool // it counts from 0 or 1, and may start again or hold each number equally long
	skips    bool // it counts with gaps but never repeats, as the row numbers of a filtered table do
	years    bool
	unixTime bool // seconds or their fractions since 1970, over a span of a few years at most
}

// measureRhythm looks at every stride-th value. Most columns are cleared by their first few.
func measureRhythm(values []float64, stride int) rhythm {
	var up, down, tied int
	for i := stride; i < min(len(values), 40*stride); i += stride {
		step := values[i] - values[i-stride]
		up, down, tied = up+oneIf(step > 0), down+oneIf(step < 0), tied+oneIf(step == 0)
	}
	// Noise goes up about as often as down. A counter goes back in one step of three at most.
	if steps := up + down + tied; steps < 2 || 3*min(up, down) > steps && !IsUnixTime(values[0]) {
		return rhythm{}
	}
	var r rhythm
	for _, limit := range []int{1 << 10, 1 << 16} {
		rows := min(limit, (len(values)+stride-1)/stride)
		column := make([]float64, 0, rows)
		for i := range rows {
			if v := values[i*stride]; math.Abs(v) <= math.MaxFloat64 {
				column = append(column, v)
			}
		}
		if len(column) < 3 || 5*len(column) < 4*rows {
			return rhythm{}
		}
		if r = rhythmOf(column); rows < limit || !r.sorted && !r.regular && !r.counts {
			break
		}
	}
	return r
}

func rhythmOf(column []float64) rhythm {
	steps := make([]float64, len(column)-1)
	for i := range steps {
		steps[i] = column[i+1] - column[i]
	}
	n := len(steps)
	typical := slices.Sorted(slices.Values(steps[:min(n, 255)]))[min(n, 255)/2]
	var up, down, equal, near, ones int
	for _, step := range steps {
		off := math.Abs(step/typical - 1)
		up, down, ones = up+oneIf(step > 0), down+oneIf(step < 0), ones+oneIf(step == 1)
		equal, near = equal+oneIf(off <= 0.02), near+oneIf(off <= 0.51)
	}
	if up+down == 0 {
		return rhythm{}
	}
	low, high := slices.Min(column), slices.Max(column)
	whole := !slices.ContainsFunc(column, func(v float64) bool { return !isWhole(v) })
	back := min(up, down)
	return rhythm{
		rows:     len(column),
		sorted:   10*back <= up+down,
		regular:  4*equal >= 3*n,
		jittered: 10*near >= 9*n,
		run:      len(column) / (back + 1),
		counts:   (low == 0 || low == 1) && high >= low+2 && (countsFrom(column, low) || countsInBlocks(column, low)),
		skips:    whole && up+down == n && 10*down <= n && 5*ones >= 2*n,
		years:    whole && isYear(low) && isYear(high),
		unixTime: IsUnixTime(low) && IsUnixTime(high) && high-low < low/10,
	}
}

// countsFrom reports whether each value is one more than the one before, or is start.
func countsFrom(column []float64, start float64) bool {
	rises := 0
	for i, v := range column[1:] {
		if v == column[i]+1 {
			rises++
		} else if v != start {
			return false
		}
	}
	return 2*rises >= len(column)
}

// countsInBlocks recognises 1, 1, 2, 2, 3, 3, … with more levels than a sorted score or class would have.
func countsInBlocks(column []float64, start float64) bool {
	block := slices.Index(column, start+1)
	if block < 2 || len(column) <= 10*block {
		return false
	}
	for i, v := range column {
		if v != start+float64(i/block) {
			return false
		}
	}
	return true
}

func isYear(v float64) bool { return v >= 1700 && v <= 2100 }

// IsUnixTime covers the years 1995 to 2039, in seconds, milliseconds, microseconds or nanoseconds.
func IsUnixTime(v float64) bool {
	for unit := 1.0; unit <= 1e9; unit *= 1e3 {
		if v >= 0.8e9*unit && v <= 2.2e9*unit {
			return true
		}
	}
	return false
}
