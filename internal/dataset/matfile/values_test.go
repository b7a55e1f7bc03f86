package matfile

import (
	"encoding/binary"
	"testing"

	"github.com/geotune/geotune/internal/dataset/format/formattest"
)

func sparseFiles() map[string][]byte {
	b := builder{binary.BigEndian}
	sparse := func(flags, rows int32, starts []int32, values ...[]byte) []byte {
		index := [][]byte{b.element(typeInt32, pack[int32](b, 1, 0)), b.element(typeInt32, pack(b, starts...))}
		return b.file(b.matrix("x", classSparse^flags, []int32{rows, 2}, append(index, values...)...))
	}
	doubles, starts := b.element(typeDouble, pack(b, 4.0, 5)), []int32{0, 1, 2}
	return map[string][]byte{
		"x[2 2] [0 5 4 0] [0 5 4 0]": sparse(flagComplex, 2, starts, doubles, doubles),
		"x[2 2] [0 1 1 0]":           sparse(flagLogical, 2, starts, b.element(typeDouble, []byte{1, 1})),
		"x[2 2] [0 5 4 0]":           sparse(flagLogical|(9^classSparse), 2, starts, doubles), // as Octave writes it
		"row 2, column 1 is outside": sparse(0, 1, starts, doubles),
		"the file does not hold":     sparse(0, 2, []int32{0, 1, 2e9}, doubles),
	}
}

func TestSparse(t *testing.T) { formattest.Want(t, Format, sparseFiles()) }

func FuzzSparse(f *testing.F) { formattest.Fuzz(f, Format, sparseFiles()) }
