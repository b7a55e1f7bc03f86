package objective

import (
	"math"
	"slices"

	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/sparse"
)

// cells is a set of a table's cells, by row. The values stay in the table. Each
// cell's place in its row is stored as the distance from the one before, so the
// set takes two bytes a cell.
type cells struct {
	// The table is sparse, unless that is nil.
	dense  linalg.Rows
	sparse *sparse.Matrix

	rows, dim int
	starts    []int    // of each row in gaps, and then their end
	gaps      []uint16 // zero skips longestGap places without naming a cell
	size      int
}

const longestGap = math.MaxUint16

// knownCells returns the cells that are not NaN.
func knownCells(table linalg.Rows) *cells {
	size := 0
	for _, v := range table.Data {
		size += isKnown(v)
	}
	c := (&cells{dense: table, rows: len(table.Data) / table.Dim, dim: table.Dim}).empty(size)
	places := make([]int, table.Dim)
	for i := range c.rows {
		n := 0
		for j, v := range table.Row(i) {
			places[n] = j
			n += isKnown(v)
		}
		c.addRow(places[:n])
	}
	return c
}

// isKnown is a number so that loops over scattered gaps need no branch.
func isKnown(v float64) int {
	if math.IsNaN(v) {
		return 0
	}
	return 1
}

// storedCells returns all the entries of a sparse table.
func storedCells(table *sparse.Matrix) *cells {
	return &cells{
		sparse: table, rows: table.Rows(), dim: table.Columns,
		starts: table.Starts, gaps: slices.Repeat([]uint16{1}, len(table.Values)), size: len(table.Values),
	}
}

// empty returns a set of the same table with no rows yet, and room for some cells.
func (c *cells) empty(capacity int) *cells {
	return &cells{
		dense: c.dense, sparse: c.sparse, rows: c.rows, dim: c.dim,
		starts: make([]int, 1, c.rows+1), gaps: make([]uint16, 0, capacity),
	}
}

// addRow appends the next row, given its places in rising order.
func (c *cells) addRow(places []int) {
	last := -1
	for _, j := range places {
		for ; j-last > longestGap; last += longestGap {
			c.gaps = append(c.gaps, 0)
		}
		c.gaps = append(c.gaps, uint16(j-last))
		last = j
	}
	c.starts = append(c.starts, len(c.gaps))
	c.size += len(places)
}

// places returns where the cells of row i lie among the values that the table
// stores for it, in the storage of buffer.
func (c *cells) places(buffer []int, i int) []int {
	gaps := c.gaps[c.starts[i]:c.starts[i+1]]
	buffer = slices.Grow(buffer[:0], len(gaps))[:len(gaps)]
	n, j := 0, -1
	for _, gap := range gaps {
		if gap == 0 {
			j += longestGap
			continue
		}
		j += int(gap)
		buffer[n] = j
		n++
	}
	return buffer[:n]
}

// fetch copies the values at some places of row i to dst, and turns the places into columns.
func (c *cells) fetch(dst []float64, i int, places []int) {
	if c.sparse == nil {
		gather(dst, c.dense.Row(i), places)
		return
	}
	columns, values := c.sparse.Row(i)
	for n, place := range places {
		dst[n] = values[place]
		places[n] = int(columns[place])
	}
}

// cellRow is one row of a set of cells.
type cellRow struct {
	columns []int
	values  []float64
}

// read makes r row i of c.
func (r *cellRow) read(c *cells, i int) {
	r.columns = c.places(r.columns, i)
	r.values = slices.Grow(r.values[:0], len(r.columns))[:len(r.columns)]
	c.fetch(r.values, i, r.columns)
}

// each visits the rows in order.
func (c *cells) each(visit func(i int, row *cellRow)) {
	var row cellRow
	for i := range c.rows {
		row.read(c, i)
		visit(i, &row)
	}
}

// stored returns the table's value in row i and column j, or NaN if it has none.
func (c *cells) stored(i, j int) float64 {
	if c.sparse == nil {
		return c.dense.Row(i)[j]
	}
	if value, stored := c.sparse.At(i, j); stored {
		return value
	}
	return math.NaN()
}
