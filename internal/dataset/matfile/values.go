package matfile

import (
	"encoding/binary"
	"fmt"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/store"
)

// numbers reads a numeric element as a column-major array of the given shape. It is nil if there is none.
func (s *stream) numbers(shape []int) *array.Array {
	kind, values := s.next()
	t, ok := numberTypes[kind]
	if !ok {
		return nil
	}
	t.BigEndian = s.order == binary.BigEndian
	return &array.Array{Shape: shape, Type: t, Fortran: true, Data: values}
}

// parts reads the real values of an array, and then the imaginary ones if it has them.
func (s *stream) parts(h matrixHeader) ([]*array.Array, error) {
	parts := []*array.Array{s.numbers(h.shape)}
	if h.complex {
		parts = append(parts, s.numbers(h.shape))
	}
	for _, part := range parts {
		if part == nil || len(part.Data) != h.count*part.Type.Size {
			return nil, fmt.Errorf("does not hold the %d values that its header claims: %w", h.count, errDamaged)
		}
	}
	return parts, nil
}

// interleave makes one array of the real part and the imaginary one, if there is one.
func interleave(parts []*array.Array) (*array.Array, error) {
	re := parts[0]
	if len(parts) == 1 {
		return re, nil
	}
	block, err := store.New("the complex array", 16*re.Len())
	if err != nil {
		return nil, err
	}
	values := store.Floats(block.Data)
	for k := range values {
		values[k], _ = parts[k%2].At(k / 2)
	}
	return &array.Array{Shape: re.Shape, Type: array.Complex128, Fortran: true, Data: block.Data, Block: block}, nil
}

// readSparse reads the rows of the values, the starts of the columns, and the values.
func (f *lister) readSparse(s stream, h matrixHeader) (*array.Array, error) {
	rows, starts, re := s.numbers(nil), s.numbers(nil), s.numbers(nil)
	if rows == nil || starts == nil || re == nil || len(h.shape) != 2 || starts.Len() != h.shape[1]+1 {
		return nil, errDamaged
	}
	// MATLAB tags the bytes of a logical matrix as doubles.
	if h.logical && re.Len() < starts.Index(h.shape[1]) {
		re.Type = array.Type{Kind: array.Bool, Size: 1}
	}
	parts := []*array.Array{re}
	if h.complex {
		if parts = append(parts, s.numbers(nil)); parts[1] == nil || parts[1].Len() != re.Len() {
			return nil, errDamaged
		}
	}
	values, err := interleave(parts)
	if err != nil {
		return nil, err
	}
	defer values.Block.Close() //nolint:errcheck // It is only read.
	matrix := array.Sparse{Rows: h.shape[0], Columns: h.shape[1], Complex: h.complex, Gaps: f.request.Gaps, File: f.block}
	return matrix.ByColumns(f.job, starts, rows, values)
}
