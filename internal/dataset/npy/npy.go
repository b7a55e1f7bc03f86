// Package npy reads NumPy's .npy and .npz files in place, and writes .npy.
package npy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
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

// Format is the .npy file.
var Format = format.Format{Name: ".npy", Extensions: []string{".npy"}, Is: is, Read: readFile, Write: write}

func readFile(_ job.Job, file *store.Block, _ format.Request) (*format.Contents, error) {
	a, extra, err := read(file.Data)
	if err != nil {
		return nil, err
	}
	if a.Type.IsText() {
		return nil, fmt.Errorf("%w; save a.astype(float)", &array.TextError{Strings: a.Strings})
	}
	a.Block = file
	return &format.Contents{Array: a, Notes: format.Trailing(extra)}, nil
}

func is(data []byte) bool { return bytes.HasPrefix(data, []byte(magic)) }

// read returns the array in a .npy file, whose bytes it shares, and the number of bytes after it.
func read(data []byte) (a *array.Array, extra int, err error) {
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
	if _, err := io.ReadFull(r, lead[:10]); err != nil || !is(lead[:]) {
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
	var err error
	if h.size, err = array.Size(h.Shape, h.Type, fileSize-uint64(h.start)); err != nil {
		return nil, err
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
	case "O":
		return errors.New("arrays of pickled Python objects are not supported; save numpy.stack(a).astype(float), or a.astype(str) for labels")
	case "S", "U", "a":
		if size < 1 || size > maxHeader {
			return array.ErrText
		}
		if h.Type = (array.Type{Kind: array.Bytes, Size: size}); descr[2] == "U" {
			h.Type = array.Type{Kind: array.Runes, Size: 4 * size, BigEndian: descr[1] == ">"}
		}
		return nil
	}
	h.Type = array.Type{Kind: array.Kind(descr[2][0]), Size: size, BigEndian: descr[1] == ">"}
	if part := h.Type.Part(); part.Kind == array.Float && part.Size > 8 {
		return errors.New("long double arrays are not supported, as their format varies by machine; save a.astype(float)")
	}
	if !h.Type.Valid() {
		return fmt.Errorf("the element type %s%s is not supported; save a.astype(float)", descr[2], descr[3])
	}
	return nil
}
