package objective

import (
	"math"
	"slices"

	"github.com/geotune/geotune/internal/linalg"
)

// cells is a set of a table's cells, by row. The values stay in the table, and
// each column is stored as its distance from the one before, so the set takes at
// most a quarter of the table's memory.
type cells struct {
	table  linalg.Rows
	starts []int    // of each row in gaps, and then their end
	gaps   []uint16 // zero skips longestGap columns without naming a cell
	size   int
}

const longestGap = math.MaxUint16

func newCells(table linalg.Rows, capacity int) *cells {
	starts := make([]int, 1, len(table.Data)/table.Dim+1)
	return &cells{table: table, starts: starts, gaps: make([]uint16, 0, capacity)}
}

// addRow appends the next row, given its columns in rising order.
func (c *cells) addRow(columns []int) {
	last := -1
	for _, j := range columns {
		for ; j-last > longestGap; last += longestGap {
			c.gaps = append(c.gaps, 0)
		}
		c.gaps, last = append(c.gaps, uint16(j-last)), j
	}
	c.starts, c.size = append(c.starts, len(c.gaps)), c.size+len(columns)
}

// columns returns the columns of row i, in the storage of buffer.
func (c *cells) columns(buffer []int, i int) []int {
	gaps, n, j := c.gaps[c.starts[i]:c.starts[i+1]], 0, -1
	buffer = slices.Grow(buffer[:0], len(gaps))[:len(gaps)]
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

// knownCells returns the cells that are not NaN.
func knownCells(table linalg.Rows) *cells {
	size := 0
	for _, v := range table.Data {
		size += isKnown(v)
	}
	c, columns := newCells(table, size), make([]int, table.Dim)
	for i := range len(table.Data) / table.Dim {
		n := 0
		for j, v := range table.Row(i) {
			columns[n] = j
			n += isKnown(v)
		}
		c.addRow(columns[:n])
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
