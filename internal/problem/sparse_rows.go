package problem

import "github.com/geotune/geotune/optim/objective"

// sparseRows returns a sparse table as the objectives take it.
func (d *Data) sparseRows() objective.Sparse {
	m := d.Sparse
	return objective.Sparse{Columns: m.Columns, Starts: m.Starts, Indices: m.Indices, Values: m.Values, Means: d.Means}
}
