package npy

import (
	"encoding/binary"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/store"
)

func write(w io.Writer, out format.Output) error {
	dims := make([]string, len(out.Shape))
	for i, d := range out.Shape {
		dims[i] = strconv.Itoa(d)
	}
	tuple := strings.Join(dims, ", ")
	if len(dims) == 1 {
		tuple += ","
	}
	order, element := "<", "f8"
	if binary.NativeEndian.Uint16([]byte{0, 1}) == 1 {
		order = ">"
	}
	if out.Imag != nil {
		element = "c16"
	}
	dict := fmt.Sprintf("{'descr': '%s%s', 'fortran_order': False, 'shape': (%s), }", order, element, tuple)
	// The data starts at a multiple of 64 bytes, so that it can be mapped.
	dict += strings.Repeat(" ", -(len(dict)+11)&63) + "\n"
	lead := binary.LittleEndian.AppendUint16([]byte(magic+"\x01\x00"), uint16(len(dict)))
	_, err := w.Write(append(lead, dict...))
	if err == nil && out.Imag == nil {
		_, err = w.Write(store.Bytes(out.Values))
	}
	pair := make([]float64, 2)
	for i := 0; i < len(out.Imag) && err == nil; i++ {
		pair[0], pair[1] = out.Values[i], out.Imag[i]
		_, err = w.Write(store.Bytes(pair))
	}
	return err
}
