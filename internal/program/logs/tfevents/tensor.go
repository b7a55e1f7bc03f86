package tfevents

import (
	"encoding/binary"
	"math"
	"strconv"
)

// dtype says how a tensor holds one kind of real number.
type dtype struct {
	size    int // in tensor_content
	list    key // the repeated field that holds it otherwise, when not packed
	convert func(bits uint64) float64
}

const (
	floatList  = 5<<3 | fixed32
	doubleList = 6<<3 | fixed64
	intList    = 7<<3 | varint
	int64List  = 10<<3 | varint
	boolList   = 11<<3 | varint
	halfList   = 13<<3 | varint
	uint32List = 16<<3 | varint
	uint64List = 17<<3 | varint
)

// dtypes goes by the numbers in types.proto.
var dtypes = [...]dtype{
	1:  {4, floatList, widen},
	2:  {8, doubleList, math.Float64frombits},
	3:  {4, intList, integer[int32]},
	4:  {1, intList, integer[uint8]},
	5:  {2, intList, integer[int16]},
	6:  {1, intList, integer[int8]},
	9:  {8, int64List, integer[int64]},
	10: {1, boolList, integer[uint8]},
	14: {2, halfList, bfloat16},
	17: {2, intList, integer[uint16]},
	19: {2, halfList, float16},
	22: {4, uint32List, integer[uint32]},
	23: {8, uint64List, integer[uint64]},
}

// scalarOf returns a tensor's element, if it has just one and that is a real number.
func scalarOf(tensor []byte) (float64, bool) {
	code := find(tensor, tensorType).number
	if code >= uint64(len(dtypes)) || dtypes[code].size == 0 {
		return 0, false
	}
	t := dtypes[code]
	var bits uint64 // a tensor that lists no element holds zero
	f := fields{rest: tensor}
	for f.next() {
		switch f.key {
		case tensorShape:
			if !hasOneElement(f.bytes) {
				return 0, false
			}
		case tensorContent:
			if len(f.bytes) != t.size {
				return 0, false
			}
			var padded [8]byte
			copy(padded[:], f.bytes)
			bits = binary.LittleEndian.Uint64(padded[:])
		case t.list:
			bits = f.number
		case t.list&^typeMask | delimited:
			packed := fields{rest: f.bytes}
			if !packed.consume(t.list&typeMask) || len(packed.rest) > 0 {
				return 0, false
			}
			bits = packed.number
		}
	}
	return t.convert(bits), !f.broken
}

func hasOneElement(shape []byte) bool {
	f := fields{rest: shape}
	for f.next() {
		if f.key == shapeAxis && find(f.bytes, axisSize).number != 1 {
			return false
		}
	}
	return !f.broken
}

func integer[T int8 | int16 | int32 | int64 | uint8 | uint16 | uint32 | uint64](bits uint64) float64 {
	return float64(T(bits))
}

// widen returns the shortest decimal that rounds to a float32, so that a logged 0.1 is not 0.10000000149.
func widen(bits uint64) float64 {
	single := math.Float32frombits(uint32(bits))
	var digits [24]byte
	short, err := strconv.ParseFloat(string(strconv.AppendFloat(digits[:0], float64(single), 'e', -1, 32)), 64)
	if err != nil || float32(short) != single { // rounding twice can miss
		return float64(single)
	}
	return short
}

func bfloat16(bits uint64) float64 { return float64(math.Float32frombits(uint32(bits) << 16)) }

func float16(bits uint64) float64 {
	exponent := int(bits >> 10 & 31)
	fraction := float64(bits & 1023)
	var size float64
	switch {
	case exponent == 0:
		size = math.Ldexp(fraction, -24)
	case exponent < 31:
		size = math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		size = math.Inf(1)
	default:
		return math.NaN()
	}
	if bits&(1<<15) != 0 {
		return -size
	}
	return size
}
