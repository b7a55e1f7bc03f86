// Package sparse holds a matrix by its stored entries, row after row.
package sparse

// Matrix is in compressed sparse row form. Row i has the entries from Starts[i]
// up to Starts[i+1], in rising order of column and with no column twice.
type Matrix struct {
	Columns int
	Starts  []int
	Indices []int32
	Values  []float64
}

// Rows counts the rows.
func (m *Matrix) Rows() int { return len(m.Starts) - 1 }

// Row returns the columns and the values that a row stores.
func (m *Matrix) Row(i int) ([]int32, []float64) {
	from := m.Starts[i]
	to := m.Starts[i+1]
	return m.Indices[from:to], m.Values[from:to]
}

// Transposed returns a new matrix with a row for each column.
func (m *Matrix) Transposed() *Matrix {
	t := &Matrix{
		Columns: m.Rows(), Starts: make([]int, m.Columns+1),
		Indices: make([]int32, len(m.Indices)), Values: make([]float64, len(m.Values)),
	}
	for _, j := range m.Indices {
		t.Starts[j+1]++
	}
	next := make([]int, m.Columns)
	for j := range next {
		next[j] = t.Starts[j]
		t.Starts[j+1] += t.Starts[j]
	}
	for i := range m.Rows() {
		columns, values := m.Row(i)
		for k, j := range columns {
			t.Indices[next[j]] = int32(i)
			t.Values[next[j]] = values[k]
			next[j]++
		}
	}
	return t
}

// FromDense stores the values of a table, row after row, for which keep is true.
func FromDense(values []float64, columns int, keep func(float64) bool) *Matrix {
	m := &Matrix{Columns: columns, Starts: []int{0}}
	for k, value := range values {
		if keep(value) {
			m.Indices = append(m.Indices, int32(k%columns))
			m.Values = append(m.Values, value)
		}
		if k%columns == columns-1 {
			m.Starts = append(m.Starts, len(m.Values))
		}
	}
	return m
}
