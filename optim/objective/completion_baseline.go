package objective

import (
	"math"
	"slices"
)

// baseline is what a table holds apart from its low-rank part z. Cell (i, j) is
//
//	centre + scale·(mean + row[i] + column[j] + z)
//
// where centre and scale are those of the cell's column in the user's table.
// The zero value leaves the cells as they are.
type baseline struct {
	transposed    bool      // the user's columns are the rows here
	centre, scale []float64 // both nil without scaling
	mean          float64
	row, column   []float64 // both nil without offsets
}

// newBaseline fits the units and offsets that the model asks for to some cells.
func newBaseline(t terms, known *cells, model CompletionModel) *baseline {
	b := &baseline{transposed: model.Transposed}
	if model.Scale {
		b.fitUnits(t, known, model.Center)
	}
	if model.Center {
		b.fitOffsets(t, known)
	}
	return b
}

// userColumn is the column of the user's table that holds cell (i, j).
func (b *baseline) userColumn(i, j int) int {
	if b.transposed {
		return i
	}
	return j
}

// fitUnits measures each column's standard deviation. Its mean is not shrunk
// towards the other columns', which may have other units.
func (b *baseline) fitUnits(t terms, known *cells, center bool) {
	columns := b.userColumn(known.rows, known.dim)
	total := make([]float64, columns)
	b.centre = make([]float64, columns)
	b.scale = make([]float64, columns)
	known.each(func(i int, row *cellRow) {
		weight := t.weight(i)
		if weight == 0 {
			return
		}
		// Welford's update, which leaves a constant column no variance at all.
		for n, j := range row.columns {
			u := b.userColumn(i, j)
			total[u] += weight
			step := row.values[n] - b.centre[u]
			b.centre[u] += step * (weight / total[u])
			b.scale[u] += weight * step * (row.values[n] - b.centre[u])
		}
	})
	for u, squares := range b.scale {
		b.scale[u] = 1
		if squares > 0 {
			b.scale[u] = math.Sqrt(squares / total[u])
		}
	}
	if !center {
		clear(b.centre)
	}
}

// fitOffsets fits the offsets of the rows and the columns in turn. Each is
// shrunk as if it had also seen a few cells that call for no offset.
func (b *baseline) fitOffsets(t terms, known *cells) {
	const (
		priorCells = 5
		sweeps     = 4
	)
	unit := float64(t.count) / t.total // so that the weights' own size does not matter
	counts := slices.Repeat([]float64{priorCells}, known.dim)
	var sum, total float64
	known.each(func(i int, row *cellRow) {
		b.removeUnits(i, row.columns, row.values)
		weight := unit * t.weight(i)
		for n, j := range row.columns {
			sum += weight * row.values[n]
			counts[j] += weight
		}
		total += weight * float64(len(row.columns))
	})
	b.mean = sum / total
	b.row = make([]float64, known.rows)
	b.column = make([]float64, known.dim)
	sums := make([]float64, known.dim)
	for range sweeps {
		clear(sums)
		known.each(func(i int, row *cellRow) {
			b.removeUnits(i, row.columns, row.values)
			rest := 0.0
			for n, j := range row.columns {
				rest += row.values[n] - b.mean - b.column[j]
			}
			b.row[i] = rest / float64(len(row.columns)+priorCells)
			weight := unit * t.weight(i)
			shift := b.mean + b.row[i]
			for n, j := range row.columns {
				sums[j] += weight * (row.values[n] - shift)
			}
		})
		for j := range b.column {
			b.column[j] = sums[j] / counts[j]
		}
	}
}

func (b *baseline) removeUnits(i int, columns []int, values []float64) {
	if b.scale == nil {
		return
	}
	for n, j := range columns {
		u := b.userColumn(i, j)
		values[n] = (values[n] - b.centre[u]) / b.scale[u]
	}
}

// remove leaves the low-rank part of some cells of row i.
func (b *baseline) remove(i int, columns []int, values []float64) {
	b.removeUnits(i, columns, values)
	if b.row == nil {
		return
	}
	shift := b.mean + b.row[i]
	for n, j := range columns {
		values[n] -= shift + b.column[j]
	}
}

// restore returns cell (i, j), given its low-rank part. A negative i or j is a
// row or column that the table does not have.
func (b *baseline) restore(i, j int, z float64) float64 {
	if b.row != nil {
		z += b.mean
		if i >= 0 {
			z += b.row[i]
		}
		if j >= 0 {
			z += b.column[j]
		}
	}
	if b.scale == nil {
		return z
	}
	u := b.userColumn(i, j)
	if u < 0 {
		return math.NaN() // nothing tells its unit
	}
	return b.centre[u] + b.scale[u]*z
}

// isZero reports whether it leaves the cells as they are.
func (b *baseline) isZero() bool { return b.row == nil && b.scale == nil }

// unit is what scaling divides cell (i, j) by.
func (b *baseline) unit(i, j int) float64 {
	if b.scale == nil {
		return 1
	}
	return b.scale[b.userColumn(i, j)]
}
