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

// parts reads the count real values of an array, and then the imaginary ones if it has them.
func (s *stream) parts(h matrixHeader, count int) ([]*array.Array, error) {
	parts := []*array.Array{s.numbers(h.shape)}
	if h.complex {
		parts = append(parts, s.numbers(h.shape))
	}
	for _, part := range parts {
		if part == nil || len(part.Data) != count*part.Type.Size {
			return nil, fmt.Errorf("does not hold the %d values that its header claims: %w", count, errDamaged)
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
