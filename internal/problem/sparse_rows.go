package problem

import (
	"slices"

	"github.com/geotune/geotune/optim/objective"
)

// usedColumns lists the columns that the objective sees, or is nil if it sees all. Where a table has far
// more columns than entries, as with hashed features, the empty ones would take most of the memory and
// time. Their weights are zero, so they are left out.
func (d *Data) usedColumns() []int32 {
	const narrow = 1 << 16
	if d.used != nil || d.Sparse == nil || d.Kind.missing || d.Dim <= narrow ||
		d.Dim <= 2*len(d.Sparse.Values)+d.Settings.Rank+1 {
		return d.used
	}
	d.used = slices.Clone(d.Sparse.Indices)
	for j := range d.Settings.Rank + 2 { // a subspace needs room, even if it is in empty columns
		d.used = append(d.used, int32(j))
	}
	slices.Sort(d.used)
	d.used = slices.Compact(d.used)
	return d.used
}

// width counts the columns that the objective sees.
func (d *Data) width() int {
	if used := d.usedColumns(); used != nil {
		return len(used)
	}
	return d.Dim
}

// perColumn counts the values that an answer has for each column.
func (d *Data) perColumn() int { return max(d.Settings.Rank, 1) }

// sparseRows returns a sparse table as the objectives take it.
func (d *Data) sparseRows() objective.Sparse {
	m := d.Sparse
	rows := objective.Sparse{Columns: d.width(), Starts: m.Starts, Indices: m.Indices, Values: m.Values, Means: d.Means}
	if d.used == nil {
		return rows
	}
	rows.Indices = make([]int32, len(m.Indices))
	for k, j := range m.Indices {
		at, _ := slices.BinarySearch(d.used, j)
		rows.Indices[k] = int32(at)
	}
	if d.Means != nil {
		rows.Means = d.narrow(d.Means, 1)
	}
	return rows
}

// narrow keeps the used columns' values, of which each has so many, and any that follow the last column's.
func (d *Data) narrow(values []float64, each int) (kept []float64) {
	if d.used == nil {
		return values
	}
	for _, j := range d.used {
		kept = append(kept, values[int(j)*each:][:each]...)
	}
	return append(kept, values[d.Dim*each:]...)
}

// widen undoes narrow for an answer, with zeros for the other columns.
func (d *Data) widen(kept []float64) []float64 {
	if d.used == nil {
		return kept
	}
	each := d.perColumn()
	rest := kept[len(d.used)*each:]
	values := make([]float64, d.Dim*each+len(rest))
	for k, j := range d.used {
		copy(values[int(j)*each:], kept[k*each:][:each])
	}
	copy(values[d.Dim*each:], rest)
	return values
}
