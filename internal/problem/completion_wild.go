package problem

import (
	"math"
	"slices"

	"github.com/geotune/geotune/internal/remedy"
)

// extent is the range of some values, and their count.
type extent struct {
	low, high float64
	count     int
}

func (e *extent) add(v float64) {
	if e.count == 0 || v < e.low {
		e.low = v
	}
	if e.count == 0 || v > e.high {
		e.high = v
	}
	e.count++
}

func (e *extent) width() float64 { return e.high - e.low }

// plausible returns the values that are not far outside the range: within its
// width of it, or more where few values have shown that width.
func (e *extent) plausible() extent {
	const enough = 100
	if e.width() == 0 {
		return extent{low: math.Inf(-1), high: math.Inf(1)}
	}
	margin := e.width() * max(1, enough/float64(e.count))
	return extent{low: e.low - margin, high: e.high + margin}
}

// wildFills warns of fills far outside the known range of their column, or of the table.
func (d *Data) wildFills(p completionProblem, table *completed) []remedy.Note {
	if d.Generated {
		return nil
	}
	columnOf := func(sample, place int) int {
		if table.transposed {
			return sample
		}
		return place
	}
	known := make([]extent, d.Dim)
	p.whole.EachKnown(func(i int, places []int, values []float64) {
		for n, j := range places {
			known[columnOf(i, j)].add(values[n])
		}
	})
	bounds := plausibleFills(known)
	// Of a large table, it fills only the sample with the largest coordinates in each stride.
	const mostCells = 1 << 18
	samples, dim := d.Sides()
	stride := 1 + samples*dim/mostCells
	filled := make([]extent, d.Dim) // the wild ones only
	sample := make([]float64, dim)
	for from := 0; from < samples; from += stride {
		i := table.filling.Largest(from, min(from+stride, samples))
		table.filling.Row(sample, i)
		for j, v := range sample {
			if u := columnOf(i, j); v < bounds[u].low || v > bounds[u].high {
				filled[u].add(v)
			}
		}
	}
	worst, furthest, value := -1, 0.0, 0.0
	for u, wild := range filled {
		for _, v := range []float64{wild.low, wild.high} {
			if far := max(bounds[u].low-v, v-bounds[u].high) / bounds[u].width(); wild.count > 0 && far > furthest {
				worst = u
				furthest = far
				value = v
			}
		}
	}
	if worst < 0 {
		return nil
	}
	return []remedy.Note{remedy.Warningf("some fills are far outside the known range: %s is known from %.4g to %.4g, "+
		"and filled with %.4g; try %s",
		d.columnName(worst), known[worst].low, known[worst].high, value, d.tamer(known))}
}

// plausibleFills bounds each column's fills, by its own known values and by all the table's.
func plausibleFills(known []extent) []extent {
	var all extent
	cells := 0
	for _, column := range known {
		all.add(column.low)
		all.add(column.high)
		cells += column.count
	}
	all.count = cells
	widest := all.plausible()
	bounds := make([]extent, len(known))
	for u := range known {
		own := known[u].plausible()
		bounds[u] = extent{low: max(own.low, widest.low), high: min(own.high, widest.high)}
	}
	return bounds
}

// tamer returns the flags against wild fills that have not been given.
func (d *Data) tamer(known []extent) remedy.Note {
	var flags []string
	if !d.centred() {
		flags = append(flags, "--center")
	}
	if !d.read.Scale && unitsDiffer(known) {
		flags = append(flags, "--scale")
	}
	if !d.choosesL2() {
		flags = append(flags, "--l2", "auto")
	}
	if flags == nil {
		return remedy.Plain("a lower --rank")
	}
	return remedy.Flags(flags...)
}

// unitsDiffer reports whether some well-known column spreads ten times as widely as another.
func unitsDiffer(known []extent) bool {
	const enough, factor = 20, 10
	var widths []float64
	for _, column := range known {
		if column.count >= enough && column.width() > 0 {
			widths = append(widths, column.width())
		}
	}
	return widths != nil && slices.Max(widths) > factor*slices.Min(widths)
}
