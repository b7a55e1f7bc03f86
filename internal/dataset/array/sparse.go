package array

import (
	"errors"
	"fmt"
	"math"

	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/sysmem"
)

// Sparse is a matrix given by its stored entries.
type Sparse struct {
	Rows, Columns int
	Complex       bool
	// Gaps makes the entries that are not stored NaN, not zero.
	Gaps bool
}

// AddFunc adds a value to the entry in row i and column j, counted from 0. Its error ends the filling.
type AddFunc func(i, j int, re, im float64) error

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
	values, parts, added := store.Floats(a.Data), a.Type.Size/8, 0
	a.Note = "the matrix is sparse; the entries that it does not store are zero"
	if s.Gaps {
		a.Note = "the matrix is sparse; the entries that it does not store are missing"
		for k := 0; k < len(values); k += parts {
			values[k] = math.NaN()
		}
	}
	err = fill(func(row, column int, re, im float64) error {
		if row < 0 || row >= s.Rows || column < 0 || column >= s.Columns {
			return fmt.Errorf("row %d, column %d is outside the %s matrix; the file is damaged", row+1, column+1, sysmem.Shape(a.Shape))
		}
		k := (row*s.Columns + column) * parts
		if s.Gaps && math.IsNaN(values[k]) {
			values[k] = 0
		}
		if values[k] += re; s.Complex {
			values[k+1] += im
		}
		if added++; added%(1<<16) == 0 {
			return j.Quiet().Report("", 0)
		}
		return nil
	})
	if err != nil {
		return nil, errors.Join(err, a.Block.Close())
	}
	return a, nil
}

// ByColumns is Dense for a matrix in compressed sparse column form.
func (s Sparse) ByColumns(j job.Job, starts, rows, values *Array) (*Array, error) {
	return s.Dense(j, func(add AddFunc) error {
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
