package matfile

import (
	"encoding/binary"
	"errors"

	"github.com/geotune/geotune/internal/dataset/array"
)

// Types of data element.
const (
	typeInt8       = 1
	typeInt32      = 5
	typeUint32     = 6
	typeDouble     = 9
	typeMatrix     = 14
	typeCompressed = 15
)

// Classes of array.
const (
	classCell   = 1
	classStruct = 2
	classChar   = 4
	classSparse = 5
	classDouble = 6
	classUint64 = 15
	classOpaque = 17

	flagLogical = 1 << 9
	flagComplex = 1 << 11
)

var errDamaged = errors.New("the MAT file is damaged or cut short; save or copy it again")

// numberTypes gives the storage of each numeric element. MATLAB stores doubles in the narrowest that fits.
var numberTypes = map[uint32]array.Type{
	1: {Kind: array.Int, Size: 1}, 2: {Kind: array.Uint, Size: 1},
	3: {Kind: array.Int, Size: 2}, 4: {Kind: array.Uint, Size: 2},
	5: {Kind: array.Int, Size: 4}, 6: {Kind: array.Uint, Size: 4},
	7: {Kind: array.Float, Size: 4}, 9: {Kind: array.Float, Size: 8},
	12: {Kind: array.Int, Size: 8}, 13: {Kind: array.Uint, Size: 8},
	17: {Kind: array.Uint, Size: 2}, 18: {Kind: array.Uint, Size: 4}, // UTF-16 and UTF-32
}

// stream is a sequence of tagged elements. After its first error it yields empty ones.
type stream struct {
	rest  []byte
	order binary.ByteOrder
	err   error
}

func (s *stream) next() (kind uint32, data []byte) {
	if s.err != nil || len(s.rest) < 8 {
		s.err = errDamaged
		return 0, nil
	}
	kind = s.order.Uint32(s.rest)
	start, size := uint64(8), uint64(s.order.Uint32(s.rest[4:]))
	end := start + (size+7)&^7
	if short := kind >> 16; short != 0 {
		// Up to four bytes share the tag's eight.
		kind, start, size, end = kind&0xffff, 4, uint64(short), 8
	} else if kind == typeCompressed {
		end = start + size
	}
	if end = min(end, uint64(len(s.rest))); start+size > end {
		s.err = errDamaged
		return 0, nil
	}
	data, s.rest = s.rest[start:start+size], s.rest[end:]
	return kind, data
}

// integers reads an element of 32-bit integers, of which there must be from 1 to array.MaxAxes.
func (s *stream) integers() []int {
	kind, data := s.next()
	if kind != typeInt32 && kind != typeUint32 || len(data) < 4 || len(data) > 4*array.MaxAxes {
		s.err = errDamaged
		return []int{0}
	}
	values := make([]int, len(data)/4)
	for i := range values {
		values[i] = int(int32(s.order.Uint32(data[4*i:])))
	}
	return values
}

// matrixHeader is the start of every array.
type matrixHeader struct {
	class   int
	complex bool
	logical bool
	shape   []int
	count   int
	name    string
}

func (s *stream) matrixHeader() (h matrixHeader) {
	flags := s.integers()[0]
	h.class, h.complex, h.logical = flags&0xff, flags&flagComplex != 0, flags&flagLogical != 0
	if h.class != classOpaque {
		h.shape = s.integers()
	}
	var ok bool
	_, name := s.next()
	if h.count, ok = array.Count(h.shape); !ok || len(name) > maxName {
		s.err = errDamaged
		return h
	}
	h.name = string(name)
	return h
}
