package chart

import (
	"math"
	"sort"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/trace"
)

// Nearest returns the place in a run's trace of the sample nearest to x that
// has a value.
func Nearest(r *trace.Run, axis plot.XAxis, measure plot.YAxis, x float64) int {
	after := search(r.Trace, axis, x)
	before := after - 1
	for after < len(r.Trace) && math.IsNaN(measure.Of(&r.Trace[after])) {
		after++
	}
	for before >= 0 && math.IsNaN(measure.Of(&r.Trace[before])) {
		before--
	}
	if after == len(r.Trace) || before >= 0 && x-axis.Of(r.Trace[before]) < axis.Of(r.Trace[after])-x {
		return max(before, 0)
	}
	return after
}

// search returns the place of the first sample at or after x.
func search(trace []trace.Sample, axis plot.XAxis, x float64) int {
	return sort.Search(len(trace), func(i int) bool { return axis.Of(trace[i]) >= x })
}

// visible returns the samples in a span and, so that the curve reaches the
// edges, the nearest with a value on each side.
func (ch *Chart) visible(r *trace.Run, span Span) []trace.Sample {
	if span.From > span.To { // a fork that begins beyond the window
		return nil
	}
	first, last := max(search(r.Trace, ch.X, span.From)-1, 0), min(search(r.Trace, ch.X, span.To), len(r.Trace)-1)
	for first > 0 && math.IsNaN(ch.Y.Of(&r.Trace[first])) {
		first--
	}
	for last < len(r.Trace)-1 && math.IsNaN(ch.Y.Of(&r.Trace[last])) {
		last++
	}
	return r.Trace[first : last+1]
}

// whole returns the span of all the runs. While they are moving it grows in
// strides, so that the plot mostly holds still.
func (ch *Chart) whole() Span {
	if ch.Race != (Span{}) {
		return ch.Race
	}
	first, last, moving := math.Inf(1), 0.0, false
	for i := range ch.Runs {
		if r := &ch.Runs[i]; !r.Hidden {
			last, moving = max(last, ch.X.Of(r.Now)), moving || !r.Finished()
			if at := search(r.Trace, ch.X, math.SmallestNonzeroFloat64); at < len(r.Trace) {
				first = min(first, ch.X.Of(r.Trace[at]))
			}
		}
	}
	if last = min(last, 1e100); !(last > 1e-100) {
		last = 1
	}
	switch {
	case !ch.Growing || !moving:
		last = roundUp(last, 1, 1.2, 1.4, 1.6, 1.8, 2, 2.2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9)
	case ch.X == plot.Passes:
		last = max(last, 10)
		fallthrough
	default:
		last = roundUp(last, 1, 1.5, 2, 3, 4, 6, 8)
	}
	if !ch.LogX {
		return Span{0, last}
	}
	return Span{max(min(first, last/10), last/1e9), last}
}

// exponents returns the range of y to show. A run that blows up may raise the
// top by two decades only, and one that overshoots the tolerance may lower the
// bottom as much, so that neither flattens the other curves.
func (ch *Chart) exponents(span Span) (low, high float64) {
	const slack = 100
	least, most, start, moving := math.Inf(1), 0.0, 0.0, false
	for i := range ch.Runs {
		r := &ch.Runs[i]
		if r.Hidden || ch.X.Of(r.Now) < span.From {
			continue
		}
		moving = moving || !r.Finished()
		samples, begun := ch.visible(r, span), false
		for j := range samples {
			if y := ch.Y.Of(&samples[j]); y > 0 && y <= math.MaxFloat64 {
				if !begun {
					start, begun = max(start, y), true
				}
				if y < least {
					least = y
				}
				if y > most {
					most = y
				}
			}
		}
	}
	if most == 0 {
		least, most, start = 0.1, 1, 1
	}
	if ch.Window == (Span{}) {
		most = min(most, slack*start)
		if ch.Y == plot.Error && ch.Tol > 0 && ch.Tol < most {
			if least = max(least, ch.Tol/slack); ch.Growing && moving && ch.Race == (Span{}) {
				least = min(least, ch.Tol)
			}
		}
	}
	return math.Log10(least), math.Log10(most)
}
