package trace

import (
	"math"
	"slices"
)

// maxTrace bounds a trace, and so the memory of an endless run.
const maxTrace = 4096

// Append adds a sample to a trace, and thins one that has grown too long.
func Append(trace []Sample, s Sample) []Sample {
	if trace = append(trace, s); len(trace) > maxTrace {
		return thin(trace)
	}
	return trace
}

// thin returns a new trace about half as long, or shorter. It divides the
// passes evenly and keeps from each part the least and greatest errors, so that
// spikes survive, the greatest gradient, and a value of the rarest curve.
func thin(trace []Sample) []Sample {
	const parts = maxTrace / 6
	last := len(trace) - 1
	start, span := trace[0].Passes, trace[last].Passes-trace[0].Passes
	part := func(i int) int { return int((trace[i].Passes - start) / span * parts) }
	rare := rarestCurve(trace)
	kept := append(make([]Sample, 0, maxTrace+1), trace[0])
	for i := 1; i < last; {
		low, high, steepest, rarest := i, i, i, -1
		for current := part(i); i < last && part(i) == current; i++ {
			if math.IsNaN(trace[low].Error) {
				low, high = i, i
			}
			if !math.IsNaN(trace[i].Curve(rare)) {
				rarest = i
			}
			if trace[i].Error < trace[low].Error {
				low = i
			}
			if trace[i].Error > trace[high].Error {
				high = i
			}
			if trace[i].Gradient > trace[steepest].Gradient || math.IsNaN(trace[steepest].Gradient) {
				steepest = i
			}
		}
		chosen := []int{low, high, steepest}
		if rarest >= 0 {
			chosen = append(chosen, rarest)
		}
		slices.Sort(chosen)
		for _, j := range slices.Compact(chosen) {
			kept = append(kept, trace[j])
		}
	}
	return append(kept, trace[last])
}

// rarestCurve returns the curve that the fewest samples have, such as a
// validation loss, or -1 if every sample has them all.
func rarestCurve(trace []Sample) int {
	var counts []int
	for i := range trace {
		for j, value := range trace[i].Curves {
			if j == len(counts) {
				counts = append(counts, 0)
			}
			if !math.IsNaN(value) {
				counts[j]++
			}
		}
	}
	rarest, least := -1, len(trace)
	for j, count := range counts {
		if count > 0 && count < least {
			rarest, least = j, count
		}
	}
	return rarest
}
