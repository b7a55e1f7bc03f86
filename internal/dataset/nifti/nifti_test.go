package nifti

import (
	"encoding/binary"
	"math"
	"testing"

	"github.com/geotune/geotune/internal/dataset/format/formattest"
)

// image builds a header of the given size with fields at their offsets, and four int16 values after it.
func image(order binary.ByteOrder, size int, fields ...map[int]any) []byte {
	data := make([]byte, size+4)
	order.PutUint32(data, uint32(size))
	for _, set := range fields {
		for at, value := range set {
			_, _ = binary.Encode(data[at:], order, value)
		}
	}
	data, _ = binary.Append(data, order, []int16{1, 2, 3, -4})
	return data
}

func files() map[string][]byte {
	one := func(changes map[int]any) []byte {
		return image(binary.LittleEndian, 348, map[int]any{344: []byte("n+1"), 40: []int16{2, 2, 2}, 70: int16(4), 108: float32(352)}, changes)
	}
	two := map[int]any{4: []byte("n+2"), 12: int16(4), 16: []int64{3, 2, 1, 2}, 168: int64(544), 176: []float64{2, 0.5}}
	return map[string][]byte{
		"[2 2] [1 3 2 -4]":                       one(map[int]any{112: float32(math.NaN())}),
		"[2 2] [0.5 1.5 1 -2]":                   one(map[int]any{112: float32(0.5)}),
		"[2 1 2] [2.5 6.5 4.5 -7.5]\nmultiplied": image(binary.BigEndian, 540, two),
		"header claims 30000×30000×30000":        one(map[int]any{40: []int16{3, 30000, 30000, 30000}}),
		"damaged or cut short":                   one(map[int]any{108: float32(1e9)}),
		"header is cut short":                    one(nil)[:100],
		"data type 128":                          one(map[int]any{70: int16(128)}),
		".hdr and .img":                          one(map[int]any{344: []byte("ni1")}),
	}
}

func TestRead(t *testing.T) { formattest.Want(t, Format, files()) }

func FuzzRead(f *testing.F) { formattest.Fuzz(f, Format, files()) }
