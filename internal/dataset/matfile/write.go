package matfile

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/sysmem"
)

// write saves one uncompressed variable of doubles. A vector becomes a column.
func write(w io.Writer, out format.Output) error {
	order := binary.LittleEndian
	tag := func(kind, size int) []byte {
		return order.AppendUint32(order.AppendUint32(nil, uint32(kind)), uint32(size))
	}
	element := func(kind int, data []byte) []byte {
		return append(append(tag(kind, len(data)), data...), make([]byte, -len(data)&7)...)
	}
	var dims []byte
	for _, d := range out.Shape {
		dims = order.AppendUint32(dims, uint32(d))
	}
	for len(dims) < 8 {
		dims = order.AppendUint32(dims, 1)
	}
	flags, parts := classDouble, [][]float64{out.Values}
	if out.Imag != nil {
		flags, parts = flags|flagComplex, append(parts, out.Imag)
	}
	head := slices.Concat(element(typeUint32, tag(flags, 0)), element(typeInt32, dims), element(typeInt8, []byte(cmp.Or(out.Name, "data"))))
	size := len(head) + len(parts)*(8+8*len(out.Values))
	if size > math.MaxInt32 {
		return fmt.Errorf("the array takes %s, and a MAT file of version 5 holds 2 GB; write .npy", sysmem.Size(uint64(size)))
	}
	lead := fmt.Appendf(nil, "%-124s\x00\x01IM", "MATLAB 5.0 MAT-file, written by geotune")
	_, err := w.Write(slices.Concat(lead, tag(typeMatrix, size), head))
	for _, values := range parts {
		if err == nil {
			_, err = w.Write(tag(typeDouble, 8*len(values)))
		}
		if err == nil {
			err = writeColumnMajor(w, out.Shape, values)
		}
	}
	return err
}

func writeColumnMajor(w io.Writer, shape []int, values []float64) error {
	strides := (&array.Array{Shape: shape}).Strides()
	index, position, word := make([]int, len(shape)), 0, make([]byte, 8)
	for range values {
		binary.LittleEndian.PutUint64(word, math.Float64bits(values[position]))
		if _, err := w.Write(word); err != nil {
			return err
		}
		for axis := range shape {
			position += strides[axis]
			if index[axis]++; index[axis] < shape[axis] {
				break
			}
			index[axis], position = 0, position-shape[axis]*strides[axis]
		}
	}
	return nil
}
