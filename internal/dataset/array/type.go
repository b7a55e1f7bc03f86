package array

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
)

var littleEndianHost = binary.NativeEndian.Uint16([]byte{1, 0}) == 1

// Kind is a family of element types, by its NumPy letter.
type Kind byte

// The kinds of numbers. A Complex is two Floats, the real part first.
const (
	Float   Kind = 'f'
	Int     Kind = 'i'
	Uint    Kind = 'u'
	Bool    Kind = 'b'
	Complex Kind = 'c'
)

// Type is the way one element is stored.
type Type struct {
	Kind      Kind
	Size      int // in bytes
	BigEndian bool
}

// Float64 is the type that the solvers work in.
var Float64 = Type{Kind: Float, Size: 8}

// Complex128 is a pair of Float64.
var Complex128 = Type{Kind: Complex, Size: 16}

// Part returns the type of the real part.
func (t Type) Part() Type {
	if t.Kind == Complex {
		t.Kind, t.Size = Float, t.Size/2
	}
	return t
}

// Valid reports whether elements of this type can be read.
func (t Type) Valid() bool {
	t = t.Part()
	sized := t.Size > 0 && t.Size <= 8 && bits.OnesCount(uint(t.Size)) == 1
	return sized && (t.Kind == Int || t.Kind == Uint || t.Kind == Float && t.Size > 1 || t.Kind == Bool && t.Size == 1)
}

func (t Type) String() string {
	if t.Kind == Bool {
		return "bool"
	}
	return fmt.Sprint(map[Kind]string{Float: "float", Int: "int", Uint: "uint", Complex: "complex", Bytes: "bytes", Runes: "str"}[t.Kind], 8*t.Size)
}

// decode reads the real number at the start of b.
func (t Type) decode(b []byte) float64 {
	var word uint64
	switch t.Size {
	case 1:
		word = uint64(b[0])
	case 2:
		word = uint64(binary.LittleEndian.Uint16(b))
	case 4:
		word = uint64(binary.LittleEndian.Uint32(b))
	default:
		word = binary.LittleEndian.Uint64(b)
	}
	unused := 64 - 8*t.Size
	if t.BigEndian {
		word = bits.ReverseBytes64(word) >> unused
	}
	switch {
	case t.Kind == Int:
		return float64(int64(word<<unused) >> unused)
	case t.Kind == Uint:
		return float64(word)
	case t.Kind == Bool:
		return float64(min(word, 1))
	case t.Size == 8:
		return math.Float64frombits(word)
	case t.Size == 4:
		return float64(math.Float32frombits(uint32(word)))
	}
	return half(uint16(word))
}

// half decodes IEEE 754 binary16.
func half(word uint16) float64 {
	exponent, fraction := int(word>>10&0x1f), float64(word&0x3ff)
	var v float64
	switch {
	case exponent == 0:
		v = math.Ldexp(fraction, -24)
	case exponent < 0x1f:
		v = math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		v = math.Inf(1)
	default:
		return math.NaN()
	}
	if word>>15 == 1 {
		return -v
	}
	return v
}
