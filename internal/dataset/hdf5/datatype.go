package hdf5

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/dataset/array"
)

// Classes of datatype.
const (
	classInteger   = 0
	classFloat     = 1
	classString    = 3
	classCompound  = 6
	classReference = 7
	classEnum      = 8
	classVariable  = 9
)

var classNames = map[int]string{
	2: "time values", 4: "bit fields", 5: "opaque values", classCompound: "compound types other than complex floats",
	classReference: "region references", classVariable: "arrays of variable length", 10: "array types",
}

// exponentBits tells IEEE floats, by their size, from others.
var exponentBits = map[int]int{2: 5, 4: 8, 8: 11}

// typeHeader is the start of every datatype.
type typeHeader struct{ class, version, bits, size int }

func (c *cursor) typeHeader() typeHeader {
	first := c.int(1)
	return typeHeader{first & 0xf, first >> 4, c.int(3), c.int(4)}
}

func (h typeHeader) isText() bool {
	return h.class == classString || h.class == classVariable && h.bits&0xf == 1
}

func (o *Object) readType(c *cursor) {
	h := c.typeHeader()
	switch {
	case h.isText():
		o.readText(h)
		return
	case h.class == classReference && h.bits&0xf == 0:
		o.Type, o.References = array.Type{Kind: array.Uint, Size: h.size}, true
	case h.class == classEnum: // as h5py stores booleans
		o.Type = c.number(c.typeHeader())
	case h.class == classCompound:
		o.Type = c.complex(h)
	default:
		o.Type = c.number(h)
	}
	if !o.Type.Valid() {
		o.refuse(unsupported(cmp.Or(classNames[h.class], fmt.Sprintf("numbers of this %d-byte type", h.size))))
	}
}

// number reads the properties of an integer or float. Any other gives an invalid type.
func (c *cursor) number(h typeHeader) array.Type {
	const bigEndian, signed, vax = 1, 8, 64
	if h.class != classInteger && h.class != classFloat || c.int(2) != 0 || c.int(2) != 8*h.size {
		return array.Type{}
	}
	t := array.Type{Kind: array.Uint, Size: h.size, BigEndian: h.bits&bigEndian != 0}
	if h.class == classFloat {
		_, exponent, _ := c.int(1), c.int(1), c.take(6)
		if t.Kind = array.Float; exponent != exponentBits[h.size] || h.bits&vax != 0 {
			return array.Type{}
		}
	} else if h.bits&signed != 0 {
		t.Kind = array.Int
	}
	return t
}

// complex reads a compound of two floats, named as by h5py (r, i) or MATLAB (real, imag).
func (c *cursor) complex(h typeHeader) array.Type {
	if h.bits&0xffff != 2 || h.size > 16 {
		return array.Type{}
	}
	var parts [2]array.Type
	for k, names := range [][]string{{"r", "re", "real"}, {"i", "im", "imag"}} {
		align, offsetSize := 8, 4
		if h.version >= 3 {
			align, offsetSize = 1, 1
		}
		name, offset := c.name(align), c.int(offsetSize)
		if h.version == 1 {
			c.take(28)
		}
		parts[k] = c.number(c.typeHeader())
		if !slices.Contains(names, strings.ToLower(name)) || offset != k*h.size/2 || parts[k].Kind != array.Float || parts[k] != parts[0] || 2*parts[k].Size != h.size {
			return array.Type{}
		}
	}
	return array.Type{Kind: array.Complex, Size: h.size, BigEndian: parts[0].BigEndian}
}
