package objective

import (
	"math"
	"slices"

	"github.com/geotune/geotune/internal/linalg"
)

// eachFit fits the rows to the subspace x, in order.
func (c *Completion) eachFit(x []float64, visit func(i int, fit *rowFit)) {
	fit := c.newRowFit(c.rank)
	for i := range c.count {
		fit.load(i)
		fit.solve(x)
		visit(i, fit)
	}
}

// Fill sets dst to the table with its known cells as given, and the others
// predicted from the subspace x. dst may be the table itself.
func (c *Completion) Fill(dst, x []float64) {
	filling := c.Filling(x)
	for i := range c.count {
		filling.Row(dst[i*c.dim:][:c.dim], i)
	}
}

// Filling gives any cell of a completed table, without holding them all. It
// reads the table that the problem was made from, and is not safe for concurrent use.
type Filling struct {
	problem     *Completion
	x           []float64
	coordinates linalg.Rows
	known       cellRow
	block       linalg.Block
}

// Filling fits each row to the subspace x.
func (c *Completion) Filling(x []float64) *Filling {
	f := &Filling{problem: c, x: slices.Clone(x)}
	f.coordinates = linalg.Rows{Data: make([]float64, c.count*c.rank), Dim: c.rank}
	c.eachFit(x, func(i int, fit *rowFit) { copy(f.coordinates.Row(i), fit.w) })
	return f
}

// Clone returns a Filling for another goroutine.
func (f *Filling) Clone() *Filling {
	return &Filling{problem: f.problem, x: f.x, coordinates: f.coordinates}
}

// Row sets dst to row i. dst may be that row of the table itself.
func (f *Filling) Row(dst []float64, i int) {
	c := f.problem
	f.known.read(c.known, i)
	clear(dst)
	f.block.Combine(dst, 1, f.coordinates.Row(i), f.x, c.dim)
	if !c.baseline.isZero() {
		for j, z := range dst {
			dst[j] = c.baseline.restore(i, j, z)
		}
	}
	for n, j := range f.known.columns {
		dst[j] = f.known.values[n]
	}
}

// Largest returns the row, of those from one up to another, whose low-rank part has the largest norm.
func (f *Filling) Largest(from, to int) (row int) {
	most := -1.0
	for i := from; i < to; i++ {
		w := f.coordinates.Row(i)
		if squares := linalg.Dot(w, w); squares > most {
			row = i
			most = squares
		}
	}
	return row
}

// At returns a cell, and whether it was known. A negative i or j is a row or
// column that the table does not have, whose cells get the offsets alone. If
// the model scales the columns, an unknown column has no unit, and gets NaN.
func (f *Filling) At(i, j int) (value float64, known bool) {
	c := f.problem
	if i < 0 || j < 0 {
		return c.baseline.restore(i, j, 0), false
	}
	if value = c.known.stored(i, j); !math.IsNaN(value) {
		return value, true
	}
	return c.predict(f.x, f.coordinates.Row(i), i, j), false
}

// predict returns cell (i, j), given the coordinates w of its row in the subspace x.
func (c *Completion) predict(x, w []float64, i, j int) float64 {
	z := 0.0
	for k, coordinate := range w {
		z += coordinate * x[k*c.dim+j]
	}
	return c.baseline.restore(i, j, z)
}

// EachKnown visits the known cells of each row, as they were given.
func (c *Completion) EachKnown(visit func(i int, columns []int, values []float64)) {
	c.known.each(func(i int, row *cellRow) { visit(i, row.columns, row.values) })
}

// Fitted returns the cells that the subspace has to fit: those known, less any offsets and units.
func (c *Completion) Fitted() Sparse {
	m := Sparse{
		Columns: c.dim, Starts: make([]int, 1, c.count+1),
		Indices: make([]int32, 0, c.known.size), Values: make([]float64, 0, c.known.size),
	}
	c.known.each(func(i int, row *cellRow) {
		c.baseline.remove(i, row.columns, row.values)
		for _, j := range row.columns {
			m.Indices = append(m.Indices, int32(j))
		}
		m.Values = append(m.Values, row.values...)
		m.Starts = append(m.Starts, len(m.Values))
	})
	return m
}

// RMSE is the root mean square error of the subspace x on the known cells, in
// the table's own units. Rows count by their weights.
func (c *Completion) RMSE(x []float64) float64 { return c.rmse(x, c.known) }

// rmse is the error with which the known cells and the subspace x predict some cells.
func (c *Completion) rmse(x []float64, of *cells) float64 {
	return c.meanError(x, of, func(int, int) float64 { return 1 })
}

// meanError is rmse with each cell's error over its unit. An empty x leaves the baseline alone.
func (c *Completion) meanError(x []float64, of *cells, unit func(i, j int) float64) float64 {
	var squares, total float64
	fit := c.newRowFit(len(x) / c.dim)
	of.each(func(i int, row *cellRow) {
		if len(row.columns) == 0 {
			return
		}
		fit.load(i)
		fit.solve(x)
		for n, j := range row.columns {
			miss := (c.predict(x, fit.w, i, j) - row.values[n]) / unit(i, j)
			squares += c.weight(i) * miss * miss
			total += c.weight(i)
		}
	})
	return math.Sqrt(squares / total)
}
