package sparse

import (
	"cmp"
	"slices"
	"unsafe"

	"github.com/geotune/geotune/internal/sysmem"
)

// Builder gathers the entries of a matrix, in any order.
type Builder struct {
	matrix   Matrix // its Starts count the entries of each row
	rows     []int32
	shuffled bool // a row came after a later one
}

// NewBuilder has room for so many entries.
func NewBuilder(rows, columns, entries int) *Builder {
	return &Builder{
		matrix: Matrix{
			Columns: columns, Starts: make([]int, rows+1),
			Indices: make([]int32, 0, entries), Values: make([]float64, 0, entries),
		},
		rows: make([]int32, 0, entries),
	}
}

// Add stores an entry, which must lie within the matrix.
func (b *Builder) Add(row, column int, value float64) {
	if n := len(b.rows); n > 0 && int32(row) < b.rows[n-1] {
		b.shuffled = true
	}
	b.rows = append(b.rows, int32(row))
	b.matrix.Starts[row+1]++
	b.matrix.Indices = append(b.matrix.Indices, int32(column))
	b.matrix.Values = append(b.matrix.Values, value)
}

// Matrix uses the builder up. Entries in the same place are added, in the order in which they came.
func (b *Builder) Matrix() *Matrix {
	m := b.matrix
	for i := range m.Rows() {
		m.Starts[i+1] += m.Starts[i]
	}
	if b.shuffled {
		m.Indices = byRows(m.Indices, b.rows, m.Starts)
		m.Values = byRows(m.Values, b.rows, m.Starts)
	}
	discard(b.rows)
	*b = Builder{}
	m.order()
	return &m
}

// byRows moves items to a new slice, in the order of their rows.
func byRows[T int32 | float64](items []T, rows []int32, starts []int) []T {
	sorted := make([]T, len(items))
	next := slices.Clone(starts)
	for k, row := range rows {
		sorted[next[row]] = items[k]
		next[row]++
	}
	discard(items)
	return sorted
}

// discard frees the memory of items now. The collector would leave it until the heap had doubled.
func discard[T int32 | float64](items []T) {
	var item T
	sysmem.Discard(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(items))), len(items)*int(unsafe.Sizeof(item))))
}

// Discard frees the entries, which will not be read again.
func (m *Matrix) Discard() {
	discard(m.Indices)
	discard(m.Values)
	*m = Matrix{}
}

// order sorts each row by column, and adds up the entries of a repeated one.
func (m *Matrix) order() {
	type entry struct {
		column int32
		value  float64
	}
	var scratch []entry
	m.Rewrite(func(_ int, columns []int32, values []float64) int {
		if !slices.IsSorted(columns) {
			scratch = scratch[:0]
			for k, j := range columns {
				scratch = append(scratch, entry{j, values[k]})
			}
			slices.SortStableFunc(scratch, func(a, b entry) int { return cmp.Compare(a.column, b.column) })
			for k, e := range scratch {
				columns[k] = e.column
				values[k] = e.value
			}
		}
		n := 0
		for k, j := range columns {
			if n > 0 && columns[n-1] == j {
				values[n-1] += values[k]
				continue
			}
			columns[n] = j
			values[n] = values[k]
			n++
		}
		return n
	})
}

// DropRow is what the edit of a Rewrite returns to remove a row.
const DropRow = -1

// Rewrite edits each row in place. The edit returns how many of its first entries remain, or DropRow.
func (m *Matrix) Rewrite(edit func(row int, columns []int32, values []float64) int) {
	rows := 0
	from := 0
	for i := range m.Rows() {
		to := m.Starts[i+1]
		if n := edit(i, m.Indices[from:to], m.Values[from:to]); n != DropRow {
			at := m.Starts[rows]
			if at != from {
				copy(m.Indices[at:], m.Indices[from:from+n])
				copy(m.Values[at:], m.Values[from:from+n])
			}
			rows++
			m.Starts[rows] = at + n
		}
		from = to
	}
	m.Starts = m.Starts[:rows+1]
	m.Indices = m.Indices[:m.Starts[rows]]
	m.Values = m.Values[:m.Starts[rows]]
}

// Filter removes the entries for which keep is false.
func (m *Matrix) Filter(keep func(column int32, value float64) bool) {
	m.Rewrite(func(_ int, columns []int32, values []float64) (n int) {
		for k, j := range columns {
			if keep(j, values[k]) {
				columns[n] = j
				values[n] = values[k]
				n++
			}
		}
		return n
	})
}

// Pick keeps some columns, none listed twice, in the order given.
func (m *Matrix) Pick(columns []int) {
	places := slices.Repeat([]int32{-1}, m.Columns)
	for place, j := range columns {
		places[j] = int32(place)
	}
	m.Filter(func(j int32, _ float64) bool { return places[j] >= 0 })
	for k, j := range m.Indices {
		m.Indices[k] = places[j]
	}
	m.Columns = len(columns)
	m.order()
}

// Join puts matrices of one width below one another, and uses them up.
func Join(parts []*Matrix) *Matrix {
	if len(parts) == 1 {
		return parts[0]
	}
	entries := 0
	for _, part := range parts {
		entries += len(part.Values)
	}
	m := &Matrix{
		Columns: parts[0].Columns, Starts: []int{0},
		Indices: make([]int32, 0, entries), Values: make([]float64, 0, entries),
	}
	for _, part := range parts {
		for _, end := range part.Starts[1:] {
			m.Starts = append(m.Starts, len(m.Values)+end)
		}
		m.Indices = append(m.Indices, part.Indices...)
		m.Values = append(m.Values, part.Values...)
		part.Discard()
	}
	return m
}

// At returns the value in a row and column, and whether it is stored.
func (m *Matrix) At(i, j int) (value float64, stored bool) {
	columns, values := m.Row(i)
	if k, found := slices.BinarySearch(columns, int32(j)); found {
		return values[k], true
	}
	return 0, false
}

// Expand writes the first len(dst) cells of a row, with absent for those that it does not store.
func (m *Matrix) Expand(dst []float64, i int, absent float64) {
	for j := range dst {
		dst[j] = absent
	}
	columns, values := m.Row(i)
	for k, j := range columns {
		if int(j) < len(dst) {
			dst[j] = values[k]
		}
	}
}

// Starts64 returns Starts in a size that is the same on every platform.
func (m *Matrix) Starts64() []int64 {
	starts := make([]int64, len(m.Starts))
	for i, start := range m.Starts {
		starts[i] = int64(start)
	}
	return starts
}
