// Package npy reads NumPy's .npy and .npz files in place, and writes .npy.
package npy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/sysmem"
)

const (
	magic     = "\x93NUMPY"
	maxHeader = 1 << 20
)

var (
	errDamaged = errors.New("the .npy header is damaged or cut short; save or copy the file again")

	// The header is a Python dict, whose keys may come in any order.
	descrField = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:\[|['"]([<>|=]?)([a-zA-Z?])(\d*)[^'"]*['"])`)
	orderField = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeField = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)
)

// Is reports whether data starts like a .npy file.
func Is(data []byte) bool { return bytes.HasPrefix(data, []byte(magic)) }

// Read returns the array in a .npy file, whose bytes it shares, and the number of bytes after it.
func Read(data []byte) (a *array.Array, extra int, err error) {
	h, err := readHeader(bytes.NewReader(data), uint64(len(data)))
	if err != nil {
		return nil, 0, err
	}
	h.Data = data[h.start : h.start+h.size]
	return &h.Array, len(data) - h.start - h.size, nil
}

// header is an array without its Data, and where that lies in the file.
type header struct {
	array.Array
	start, size int
}

// readHeader leaves r at the first element. The file is fileSize bytes long. If only the type is
// refused, the header comes with the error, to give the shape.
func readHeader(r io.Reader, fileSize uint64) (*header, error) {
	var lead [12]byte
	if _, err := io.ReadFull(r, lead[:10]); err != nil || !Is(lead[:]) {
		return nil, errDamaged
	}
	start := 10
	switch version := lead[6]; version {
	case 1:
	case 2, 3:
		start = 12
		if _, err := io.ReadFull(r, lead[10:]); err != nil {
			return nil, errDamaged
		}
	default:
		return nil, fmt.Errorf(".npy version %d is not supported, only 1 to 3; save it with numpy.save", version)
	}
	length := uint64(binary.LittleEndian.Uint32(lead[8:]))
	if length > maxHeader || uint64(start)+length > fileSize {
		return nil, errDamaged
	}
	text := make([]byte, length)
	if _, err := io.ReadFull(r, text); err != nil {
		return nil, errDamaged
	}
	h := &header{start: start + len(text)}
	if err := h.parse(string(text)); err != nil {
		return h, err
	}
	count, ok := array.Count(h.Shape)
	h.size = count * h.Type.Size
	if held := fileSize - uint64(h.start); !ok || uint64(h.size) > held {
		return nil, fmt.Errorf("the header claims %s values of %s, but the file holds only %s of data; it is cut short or damaged, so save or copy it again",
			sysmem.Shape(h.Shape), h.Type, sysmem.Size(held))
	}
	return h, nil
}

func (h *header) parse(text string) error {
	descr, order, shape := descrField.FindStringSubmatch(text), orderField.FindStringSubmatch(text), shapeField.FindStringSubmatch(text)
	if descr == nil || order == nil || shape == nil {
		return errDamaged
	}
	h.Fortran = order[1] == "True"
	for field := range strings.FieldsSeq(strings.ReplaceAll(shape[1], ",", " ")) {
		// Python 2 wrote long integers as 3L.
		n, err := strconv.Atoi(strings.TrimSuffix(field, "L"))
		if err != nil || n < 0 {
			return errDamaged
		}
		if h.Shape = append(h.Shape, n); len(h.Shape) > array.MaxAxes {
			return fmt.Errorf("the array has more than %d axes; reshape it", array.MaxAxes)
		}
	}
	size, _ := strconv.Atoi(descr[3])
	switch descr[2] {
	case "", "V":
		return errors.New("structured arrays are not supported; save numpy.lib.recfunctions.structured_to_unstructured(a)")
	case "c":
		return errors.New("complex arrays are not supported; save a.real if the imaginary part is zero")
	case "O":
		return errors.New("arrays of pickled Python objects are not supported; save numpy.stack(a).astype(float)")
	case "S", "U", "a":
		return fmt.Errorf("%w; save a.astype(float)", array.ErrText)
	}
	h.Type = array.Type{Kind: array.Kind(descr[2][0]), Size: size, BigEndian: descr[1] == ">"}
	if h.Type.Kind == array.Float && size > 8 {
		return errors.New("long double arrays are not supported, as their format varies by machine; save a.astype(float)")
	}
	if !h.Type.Valid() {
		return fmt.Errorf("the element type %s%s is not supported; save a.astype(float)", descr[2], descr[3])
	}
	return nil
}

// Write writes row-major values as a .npy file of float64.
func Write(w io.Writer, shape []int, values []float64) error {
	dims := make([]string, len(shape))
	for i, d := range shape {
		dims[i] = strconv.Itoa(d)
	}
	tuple := strings.Join(dims, ", ")
	if len(shape) == 1 {
		tuple += ","
	}
	order := "<"
	if binary.NativeEndian.Uint16([]byte{0, 1}) == 1 {
		order = ">"
	}
	dict := fmt.Sprintf("{'descr': '%sf8', 'fortran_order': False, 'shape': (%s), }", order, tuple)
	// The data starts at a multiple of 64 bytes, so that it can be mapped.
	dict += strings.Repeat(" ", -(len(dict)+11)&63) + "\n"
	lead := binary.LittleEndian.AppendUint16([]byte(magic+"\x01\x00"), uint16(len(dict)))
	if _, err := w.Write(append(lead, dict...)); err != nil {
		return err
	}
	for chunk := range slices.Chunk(store.Bytes(values), 1<<22) {
		if _, err := w.Write(chunk); err != nil {
			return err
		}
	}
	return nil
}
