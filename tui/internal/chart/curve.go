package chart

import (
	"image"
	"math"
	"slices"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/trace"
)

// curve is a series resampled onto columns, in the ruler's levels. NaN is no value.
type curve struct {
	*plot.Series
	// edges[i] is the value at the left edge of column i.
	edges []float64
	// rows has the edges as rows of the plot, counted upwards.
	rows []float64
	// lows and highs are each column's extremes, which keep spikes.
	lows, highs []float64
	// The last sample, if it is in view; else endColumn is negative.
	endColumn int
	end       float64
	// cells are those that it covers in each column, once a caption has needed them.
	cells []image.Rectangle
}

// edges returns the x between the columns, each divided into so many parts.
func (p *drawing) edges(parts int) []float64 {
	edges := make([]float64, parts*p.scale.Columns+1)
	for i := range edges {
		edges[i] = p.scale.At(float64(i)/float64(parts) - 0.5)
	}
	return edges
}

func (p *drawing) resample(s *plot.Series, edges []float64) curve {
	columns, level := len(edges)-1, p.ladder.level
	blank := func(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }
	c := curve{Series: s, edges: blank(len(edges)), lows: blank(columns), highs: blank(columns), endColumn: -1}
	samples := s.Within(plot.Span{From: max(edges[0], s.Start), To: edges[columns]})

	next := 0 // the first edge not yet passed
	lastX, lastY := 0.0, math.NaN()
	for i := 0; i < len(samples); {
		x, y := p.X.Of(samples[i]), s.Of(&samples[i])
		if math.IsNaN(y) {
			i++
			continue
		}
		before, after := level(lastY), level(y)
		for ; next < len(edges) && edges[next] <= x; next++ {
			c.edges[next] = before + (edges[next]-lastX)/(x-lastX)*(after-before)
		}
		end := len(samples)
		if next < len(edges) {
			end = i + 1 + p.X.Gallop(samples[i+1:], edges[next])
		}
		low, high, last := extremes(&s.Measure, samples[i:end])
		if column := next - 1; column >= 0 && column < columns {
			if math.IsNaN(lastY) {
				c.edges[column] = after
			}
			c.lows[column], c.highs[column] = level(low), level(high)
		}
		lastX, lastY, i = p.X.Of(*last), s.Of(last), end
	}
	if next > 0 && next < len(edges) && !math.IsNaN(lastY) {
		c.endColumn, c.end = next-1, level(lastY)
		c.edges[next] = c.end
	}
	if until, cut := p.Until[s.ID]; cut && p.X == plot.Passes {
		if column, _ := slices.BinarySearch(edges, until); column > 0 && column <= columns {
			c.cut(column - 1)
		}
	}
	return c
}

// extremes returns the least and greatest values, and the last sample that has one.
func extremes(m *plot.Measure, samples []trace.Sample) (low, high float64, last *trace.Sample) {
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

// cut ends the curve in a column, if it goes further.
func (c *curve) cut(column int) {
	if math.IsNaN(c.edges[column+1]) {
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
