package chart

import (
	"math"

	"github.com/geotune/geotune/internal/plot"
)

// moving reports whether any line is unfinished.
func moving(lines plot.Plot) bool {
	for i := range lines.Series {
		if !lines.Series[i].Run.Finished() {
			return true
		}
	}
	return false
}

// whole returns the span of all the lines. While they are moving it grows in
// strides, so that the plot mostly holds still.
func (ch *Chart) whole(lines plot.Plot) plot.Span {
	if ch.Race != (plot.Span{}) {
		return ch.Race
	}
	start, first, last := math.Inf(1), math.Inf(1), 0.0 // first is above zero
	for i := range lines.Series {
		s := &lines.Series[i]
		last = max(last, s.End())
		if len(s.Samples) > 0 && s.End() > 0 {
			start = min(start, ch.X.Of(s.Samples[0]))
		}
		if at := ch.X.Search(s.Samples, math.SmallestNonzeroFloat64); at < len(s.Samples) {
			first = min(first, ch.X.Of(s.Samples[at]))
		}
	}
	if last = min(last, 1e100); !(last > 1e-100) {
		last = 1
	}
	switch {
	case start > last/2 && start < last && !ch.LogX && lines.Fitted(): // as of a job that was resumed
		step := roundUp((last-start)/8, 1, 2, 5)
		return plot.Span{From: math.Floor(start/step) * step, To: math.Ceil(last/step) * step}
	case !ch.Growing || !moving(lines):
		last = roundUp(last, 1, 1.2, 1.4, 1.6, 1.8, 2, 2.2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9)
	case ch.X == plot.Passes:
		last = max(last, 10)
		fallthrough
	default:
		last = roundUp(last, 1, 1.5, 2, 3, 4, 6, 8)
	}
	if !ch.LogX {
		return plot.Span{To: last}
	}
	return plot.Span{From: max(min(first, last/10), last/1e9), To: last}
}

// values returns the range of y to show. On a log scale, a run that blows up
// may raise the top by two decades only, and one that overshoots the tolerance
// may lower the bottom as much, so that neither flattens the other curves.
func (ch *Chart) values(lines plot.Plot, span plot.Span) (least, most float64) {
	const slack = 100
	e := lines.Extent(span)
	switch {
	case e.Empty():
		return 0.1, 1
	case ch.Window != (plot.Span{}):
		return e.Least, e.Most
	case lines.YScale == plot.Linear:
		return e.Least, max(e.Start, e.Sound)
	case lines.Fitted():
		return e.Least, max(e.Sound, min(e.Most, slack*e.Start))
	}
	least, most = e.Least, e.Most
	if lines.Y == plot.Error || lines.Y == plot.Gradient || lines.Y == plot.StepLength {
		most = min(most, slack*e.Start)
	}
	if ch.Race != (plot.Span{}) { // it may start near the bottom, and its forks must be told apart
		most = max(most, e.Sound)
	}
	if lines.ShowsTolerance(ch.Tol) && ch.Tol < most {
		if least = max(least, ch.Tol/slack); ch.Growing && moving(lines) && ch.Race == (plot.Span{}) {
			least = min(least, ch.Tol)
		}
	}
	return least, most
}
