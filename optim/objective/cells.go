package objective

import (
	"math"
	"slices"

	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/sparse"
)

// cells is a set of a table's cells, by row.
type cells interface {
	// size counts the cells.
	size() int
	// columns returns the columns of row i in rising order, in the storage of buffer.
	columns(buffer []int, i int) []int
	// values copies the values of row i to dst, given its columns.
	values(dst []float64, i int, columns []int)
	// empty returns a set of no rows of the same table, with room for some cells.
	empty(capacity int) cells
	// addRow appends the next row.
	addRow(columns []int, values []float64)
}

// cellRow is one row of a set of cells.
type cellRow struct {
	columns []int
	values  []float64
}

// read makes r row i of c.
func (r *cellRow) read(c cells, i int) {
	r.columns = c.columns(r.columns, i)
	r.values = slices.Grow(r.values[:0], len(r.columns))[:len(r.columns)]
	c.values(r.values, i, r.columns)
}

func (r *cellRow) reset() {
	r.columns = r.columns[:0]
	r.values = r.values[:0]
}

func (r *cellRow) add(column int, value float64) {
	r.columns = append(r.columns, column)
	r.values = append(r.values, value)
}

// sparseCells is the entries that a sparse matrix stores.
type sparseCells struct{ *sparse.Matrix }

func (c sparseCells) size() int { return len(c.Values) }

func (c sparseCells) columns(buffer []int, i int) []int {
	indices, _ := c.Row(i)
	buffer = slices.Grow(buffer[:0], len(indices))[:len(indices)]
	for n, j := range indices {
		buffer[n] = int(j)
	}
	return buffer
}

func (c sparseCells) values(dst []float64, i int, _ []int) {
	_, values := c.Row(i)
	copy(dst, values)
}

func (c sparseCells) empty(capacity int) cells {
	return sparseCells{&sparse.Matrix{
		Columns: c.Columns, Starts: make([]int, 1, len(c.Starts)),
		Indices: make([]int32, 0, capacity), Values: make([]float64, 0, capacity),
	}}
}

func (c sparseCells) addRow(columns []int, values []float64) {
	for _, j := range columns {
		c.Indices = append(c.Indices, int32(j))
	}
	c.Values = append(c.Values, values...)
	c.Starts = append(c.Starts, len(c.Values))
}

// denseCells leaves the values in a dense table, and stores each column as its
// distance from the one before, so it takes at most a quarter of the table's memory.
type denseCells struct {
	table  linalg.Rows
	starts []int    // of each row in gaps, and then their end
	gaps   []uint16 // zero skips longestGap columns without naming a cell
	count  int
}

const longestGap = math.MaxUint16

func (c *denseCells) size() int { return c.count }

func (c *denseCells) empty(capacity int) cells {
	starts := make([]int, 1, len(c.table.Data)/c.table.Dim+1)
	return &denseCells{table: c.table, starts: starts, gaps: make([]uint16, 0, capacity)}
}

func (c *denseCells) addRow(columns []int, _ []float64) {
	last := -1
	for _, j := range columns {
		for ; j-last > longestGap; last += longestGap {
			c.gaps = append(c.gaps, 0)
		}
		c.gaps = append(c.gaps, uint16(j-last))
		last = j
	}
	c.starts = append(c.starts, len(c.gaps))
	c.count += len(columns)
}

func (c *denseCells) columns(buffer []int, i int) []int {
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

func (c *denseCells) values(dst []float64, i int, columns []int) {
	gather(dst, c.table.Row(i), columns)
}

// knownCells returns the cells that are not NaN.
func knownCells(table linalg.Rows) cells {
	size := 0
	for _, v := range table.Data {
		size += isKnown(v)
	}
	c := (&denseCells{table: table}).empty(size)
	columns := make([]int, table.Dim)
	for i := range len(table.Data) / table.Dim {
		n := 0
		for j, v := range table.Row(i) {
			columns[n] = j
			n += isKnown(v)
		}
		c.addRow(columns[:n], nil)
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
