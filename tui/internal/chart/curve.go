package chart

import (
	"math"
	"slices"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/trace"
)

// curve is a run resampled onto the columns, in exponents. NaN is no value.
type curve struct {
	run *trace.Run
	// edges[i] is the value at the left edge of column i.
	edges []float64
	// rows has the edges as rows of the plot, counted upwards.
	rows []float64
	// lows and highs are each column's extremes, which keep spikes.
	lows, highs []float64
	// The last sample, if it is in view; else endColumn is negative.
	endColumn int
	end       float64
}

// exponent is log10, finite even for zero and infinity.
func exponent(y float64) float64 { return min(max(math.Log10(y), -400), 400) }

func (ch *Chart) resample(r *trace.Run, scale Scale, edges []float64) curve {
	blank := func(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }
	c := curve{run: r, edges: blank(len(edges)), lows: blank(scale.Columns), highs: blank(scale.Columns), endColumn: -1}
	samples := ch.visible(r, Span{max(edges[0], ch.start(r)), edges[scale.Columns]})

	next := 0 // the first edge not yet passed
	lastX, lastY := 0.0, math.NaN()
	for i := 0; i < len(samples); {
		x, y := ch.X.Of(samples[i]), ch.Y.Of(&samples[i])
		if math.IsNaN(y) {
			i++
			continue
		}
		before, after := exponent(lastY), exponent(y)
		for ; next < len(edges) && edges[next] <= x; next++ {
			c.edges[next] = before + (edges[next]-lastX)/(x-lastX)*(after-before)
		}
		end := len(samples)
		if next < len(edges) {
			end = i + 1 + gallop(samples[i+1:], ch.X, edges[next])
		}
		low, high, last := extremes(ch.Y, samples[i:end])
		if column := next - 1; column >= 0 && column < scale.Columns {
			if math.IsNaN(lastY) {
				c.edges[column] = after
			}
			c.lows[column], c.highs[column] = low, high
		}
		lastX, lastY, i = ch.X.Of(*last), ch.Y.Of(last), end
	}
	if next > 0 && next < len(edges) && !math.IsNaN(lastY) {
		c.endColumn, c.end = next-1, exponent(lastY)
		c.edges[next] = c.end
	}
	for i := range c.lows {
		c.lows[i], c.highs[i] = exponent(c.lows[i]), exponent(c.highs[i])
	}
	if until, cut := ch.Until[r.ID]; cut && ch.X == plot.Passes {
		c.cut(scale, until)
	}
	return c
}

// gallop is search for a place that is probably near the start.
func gallop(trace []trace.Sample, axis plot.XAxis, x float64) int {
	from, reach := 0, 8
	for from+reach < len(trace) && axis.Of(trace[from+reach]) < x {
		from, reach = from+reach, 2*reach
	}
	return from + search(trace[from:min(from+reach, len(trace))], axis, x)
}

// extremes returns the least and greatest values, and the last sample that has one.
func extremes(m plot.YAxis, samples []trace.Sample) (low, high float64, last *trace.Sample) {
	low, high = math.Inf(1), math.Inf(-1)
	for i := range samples {
		if y := m.Of(&samples[i]); !math.IsNaN(y) {
			last = &samples[i]
			if y < low {
				low = y
			}
			if y > high {
				high = y
			}
		}
	}
	return low, high, last
}

// cut ends the curve at x, if that is in view.
func (c *curve) cut(scale Scale, x float64) {
	column, inView := scale.Column(x)
	if !inView || math.IsNaN(c.edges[column+1]) {
		return
	}
	c.endColumn, c.end = column, c.edges[column+1]
	for i := column + 1; i < len(c.lows); i++ {
		c.edges[i+1], c.lows[i], c.highs[i] = math.NaN(), math.NaN(), math.NaN()
	}
}

func (c *curve) climb(l ladder) {
	c.rows = slices.Clone(c.edges)
	for i, e := range c.edges {
		if !math.IsNaN(e) {
			c.rows[i] = float64(l.clamp(e))
		}
	}
}

// start returns the x from which to draw a run. A fork leaves its past to its
// parent, if that is on show and has not been restarted since.
func (ch *Chart) start(r *trace.Run) float64 {
	i := slices.IndexFunc(ch.Runs, func(other trace.Run) bool { return other.ID == r.Parent })
	if i < 0 || ch.Runs[i].Hidden || ch.Only != 0 {
		return 0
	}
	atFork := func(trace []trace.Sample) trace.Sample {
		return trace[max(search(trace, plot.Passes, r.ForkedAt+1e-9)-1, 0)]
	}
	own, parents := atFork(r.Trace), atFork(ch.Runs[i].Trace)
	if own.Step != parents.Step || own.Error != parents.Error {
		return 0
	}
	return math.Nextafter(ch.X.Of(own), math.Inf(1))
}
