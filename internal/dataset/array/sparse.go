package array

import (
	"errors"
	"fmt"
	"math"

	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/sparse"
	"github.com/geotune/geotune/internal/sysmem"
)

// Sparse describes a matrix that a file gives by its stored entries.
type Sparse struct {
	Rows, Columns int
	// Entries is the most that will be added.
	Entries int
	Complex bool
	// Gaps makes the entries that are not stored NaN, not zero.
	Gaps bool
	// File, unless nil, is where the entries come from. Its memory is freed as they are read.
	File *store.Block
}

// AddFunc adds a value to the entry in row i and column j, counted from 0. Its error ends the filling.
type AddFunc func(i, j int, re, im float64) error

// Check refuses a matrix that would not fit in memory even as its stored entries.
func (s Sparse) Check() error {
	const entryBytes, lineBytes = 24, 32 // while it is sorted, and for each row and column
	shape := []int{s.Rows, s.Columns}
	if _, ok := Count(shape); !ok || max(s.Rows, s.Columns) > math.MaxInt32 {
		return fmt.Errorf("the sparse %s matrix is too large; save at most %d rows and columns",
			sysmem.Shape(shape), math.MaxInt32)
	}
	size := entryBytes*uint64(s.Entries) + lineBytes*(uint64(s.Rows)+uint64(s.Columns))
	if size > math.MaxInt || !store.Fits(int(size)) {
		return fmt.Errorf("the sparse %s matrix needs %s of memory and %s is available; save fewer rows or columns",
			sysmem.Shape(shape), sysmem.Size(size), sysmem.Size(store.Available()))
	}
	return nil
}

// Read returns the matrix whose entries fill adds. A complex one is made dense.
func (s Sparse) Read(j job.Job, fill func(add AddFunc) error) (a *Array, err error) {
	if s.Complex {
		a, err = s.Dense(j, fill)
	} else {
		a, err = s.stored(j, fill)
	}
	if err != nil {
		return nil, err
	}
	a.Note = "the matrix is sparse; the entries that it does not store are zero"
	if s.Gaps {
		a.Note = "the matrix is sparse; the entries that it does not store are missing"
	}
	return a, nil
}

func (s Sparse) stored(j job.Job, fill func(add AddFunc) error) (*Array, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	b := sparse.NewBuilder(s.Rows, s.Columns, s.Entries)
	if err := fill(s.checked(j, func(row, column int, re, _ float64) { b.Add(row, column, re) })); err != nil {
		return nil, err
	}
	return OfStored(b.Matrix(), s.Gaps), nil
}

// OfStored returns the array that reads like m.
func OfStored(m *sparse.Matrix, gaps bool) *Array {
	return &Array{Shape: []int{m.Rows(), m.Columns}, Type: Float64, Stored: m, Gaps: gaps}
}

// checked passes on the entries that lie within the matrix.
func (s Sparse) checked(j job.Job, put func(row, column int, re, im float64)) AddFunc {
	added := 0
	return func(row, column int, re, im float64) error {
		if row < 0 || row >= s.Rows || column < 0 || column >= s.Columns {
			return fmt.Errorf("row %d, column %d is outside the %s matrix; the file is damaged",
				row+1, column+1, sysmem.Shape([]int{s.Rows, s.Columns}))
		}
		put(row, column, re, im)
		if added++; added%(1<<18) != 0 {
			return nil
		}
		if s.File != nil {
			s.File.Evict(s.File.Data)
		}
		return j.Report("reading entries", min(float64(added)/float64(s.Entries), 1))
	}
}

// Dense returns the matrix whose entries fill adds, or an error if that would not fit in memory.
func (s Sparse) Dense(j job.Job, fill func(add AddFunc) error) (*Array, error) {
	a := &Array{Shape: []int{s.Rows, s.Columns}, Type: Float64}
	if s.Complex {
		a.Type = Complex128
	}
	what := fmt.Sprintf("made dense, the sparse %s matrix", sysmem.Shape(a.Shape))
	count, ok := Count(a.Shape)
	if !ok {
		return nil, errors.New(what + " would not fit in any memory; save fewer rows or columns")
	}
	var err error
	if a.Block, err = store.InMemory(what, count*a.Type.Size); err != nil {
		return nil, fmt.Errorf("%w; save fewer rows or columns", err)
	}
	a.Data = a.Block.Data
	values := store.Floats(a.Data)
	parts := a.Type.Size / 8
	for k := 0; s.Gaps && k < len(values); k += parts {
		values[k] = math.NaN()
	}
	err = fill(s.checked(j, func(row, column int, re, im float64) {
		k := (row*s.Columns + column) * parts
		if s.Gaps && math.IsNaN(values[k]) {
			values[k] = 0
		}
		if values[k] += re; s.Complex {
			values[k+1] += im
		}
	}))
	if err != nil {
		return nil, errors.Join(err, a.Block.Close())
	}
	return a, nil
}

// MakeDense replaces any stored entries by all the cells, if those fit in memory.
func (a *Array) MakeDense(j job.Job) error {
	m := a.Stored
	if m == nil {
		return nil
	}
	s := Sparse{Rows: m.Rows(), Columns: m.Columns, Entries: len(m.Values), Gaps: a.Gaps}
	dense, err := s.Dense(j, func(add AddFunc) error {
		for i := range m.Rows() {
			columns, values := m.Row(i)
			for k, column := range columns {
				if err := add(i, int(column), values[k], 0); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	m.Discard()
	*a = *dense
	return nil
}

func (a *Array) storedAt(position int) float64 {
	value, stored := a.Stored.At(position/a.Stored.Columns, position%a.Stored.Columns)
	if !stored && a.Gaps {
		return math.NaN()
	}
	return value
}

// ByColumns is Read for a matrix in compressed sparse column form.
func (s Sparse) ByColumns(j job.Job, starts, rows, values *Array) (*Array, error) {
	s.Entries = values.Len()
	return s.Read(j, func(add AddFunc) error {
		return EachCompressed(starts, rows, values.Len(), func(column, row, k int) error {
			re, im := values.At(k)
			return add(row, column, re, im)
		})
	})
}

// EachCompressed visits a compressed sparse matrix with count values. Line i has those from starts[i] up
// to starts[i+1], and value k is at indices[k] along its line.
func EachCompressed(starts, indices *Array, count int, visit func(line, index, k int) error) error {
	k := 0
	for line := range starts.Len() - 1 {
		end := starts.Index(line + 1)
		if starts.Index(line) != k || end < k || end > min(count, indices.Len()) {
			return errors.New("the sparse matrix's index claims values that the file does not hold; save or copy it again")
		}
		for ; k < end; k++ {
			if err := visit(line, indices.Index(k), k); err != nil {
				return err
			}
		}
	}
	return nil
}

// Index returns the stored element at a position as an integer.
func (a *Array) Index(position int) int {
	re, _ := a.At(position)
	return int(re)
}
