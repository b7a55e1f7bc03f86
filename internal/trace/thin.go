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
// spikes survive, and the greatest gradient.
func thin(trace []Sample) []Sample {
	const parts = maxTrace / 6
	last := len(trace) - 1
	part := func(i int) int { return int(trace[i].Passes / trace[last].Passes * parts) }
	kept := append(make([]Sample, 0, maxTrace+1), trace[0])
	for i := 1; i < last; {
		low, high, steepest := i, i, i
		for current := part(i); i < last && part(i) == current; i++ {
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
		slices.Sort(chosen)
		for _, j := range slices.Compact(chosen) {
			kept = append(kept, trace[j])
		}
	}
	return append(kept, trace[last])
}
