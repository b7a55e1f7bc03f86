// Package array describes numbers as files store them, whatever their type, byte order and axis order.
package array

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/sparse"
	"github.com/geotune/geotune/internal/sysmem"
)

// The limits on an array's axes, on the nesting of cells, structs and groups, and on the entries in a file.
const (
	MaxAxes    = 32
	MaxDepth   = 32
	MaxEntries = 1_000_000
)

// Array is a dense array over stored bytes, or a sparse matrix that reads like one.
type Array struct {
	Shape   []int
	Type    Type
	Fortran bool // the first axis varies fastest
	Data    []byte
	Block   *store.Block // holds Data
	// Stored, unless nil, takes the place of Data. What it does not store is zero, or NaN if Gaps is set.
	Stored *sparse.Matrix
	Gaps   bool
	// Aliased says that another entry of the file may have the same Data.
	Aliased bool
	// Note tells the user of values that the file does not store, or is empty.
	Note string
}

// Entry is a named item of a file, which has not been read yet.
type Entry struct {
	Name  string
	Shape []int
	// Refusal says why the item cannot be read, or is nil.
	Refusal error
	// Complex and Sparse tell how the values are stored.
	Complex, Sparse bool
	// Stacked marks an item made by Stack, whose first axis counts its parts.
	Stacked bool
	// Within is the name of the stack that includes this one, if any.
	Within string
	// Open reads the item. The array's Block may also hold the other entries.
	Open func() (*Array, error)
}

// Count returns the number of elements in a shape, and false if no memory could hold so many.
func Count(shape []int) (int, bool) {
	n := 1
	for _, d := range shape {
		if d < 0 || d > 0 && n > math.MaxInt/32/d {
			return 0, false
		}
		n *= max(d, 1)
	}
	if slices.Contains(shape, 0) {
		return 0, true
	}
	return n, true
}

// Size returns the bytes in an array, or an error if that is more than the held bytes of its file.
func Size(shape []int, t Type, held uint64) (int, error) {
	count, ok := Count(shape)
	if !ok || uint64(count) > held/uint64(t.Size) {
		return 0, fmt.Errorf("the header claims %s values of %s, but the file holds only %s of data; it is cut short or damaged, so save or copy it again",
			sysmem.Shape(shape), t, sysmem.Size(held))
	}
	return count * t.Size, nil
}

// Over returns the row-major array at the start of data, and the number of bytes after it.
func Over(data []byte, shape []int, t Type) (a *Array, extra int, err error) {
	size, err := Size(shape, t, uint64(len(data)))
	if err != nil {
		return nil, 0, err
	}
	return &Array{Shape: shape, Type: t, Data: data[:size]}, len(data) - size, nil
}

// Release frees the memory of an entry's values, which will not be read again, and leaves its Block open.
func (a *Array) Release() {
	if a.Aliased {
		a.Block.Evict(a.Data)
	} else {
		a.Block.Discard(a.Data)
	}
}

// Len returns the number of elements.
func (a *Array) Len() int {
	if a.Stored != nil {
		return a.Shape[0] * a.Shape[1]
	}
	return len(a.Data) / a.Type.Size
}

// Strides returns, for each axis, the distance in elements between neighbours.
func (a *Array) Strides() []int {
	strides := make([]int, len(a.Shape))
	step := 1
	for k := range a.Shape {
		axis := len(a.Shape) - 1 - k
		if a.Fortran {
			axis = k
		}
		strides[axis] = step
		step *= a.Shape[axis]
	}
	return strides
}

// Floats returns the stored elements without a copy, or nil if they need converting.
func (a *Array) Floats() []float64 {
	if a.Type != Float64 || !littleEndianHost {
		return nil
	}
	return store.Floats(a.Data)
}

// IsComplex reports whether the elements have imaginary parts.
func (a *Array) IsComplex() bool { return a.Type.Kind == Complex }

// At returns the real and imaginary parts of the stored element at a position.
func (a *Array) At(position int) (re, im float64) {
	if a.Stored != nil {
		return a.storedAt(position), 0
	}
	data, part := a.Data[position*a.Type.Size:], a.Type.Part()
	if a.IsComplex() {
		im = part.decode(data[part.Size:])
	}
	return part.decode(data), im
}

// Gather sets dst[k] to the stored element at base+offsets[k], or to its real part.
func (a *Array) Gather(dst []float64, base int, offsets []int) {
	dst = dst[:len(offsets)]
	if values := a.Floats(); values != nil {
		for k, offset := range offsets {
			dst[k] = values[base+offset]
		}
		return
	}
	if a.Stored != nil {
		for k, offset := range offsets {
			dst[k] = a.storedAt(base + offset)
		}
		return
	}
	a.gather(dst, a.Data[base*a.Type.Size:], offsets)
}

// GatherImag is Gather for the imaginary parts, which are zero in a real array.
func (a *Array) GatherImag(dst []float64, base int, offsets []int) {
	if a.IsComplex() {
		a.gather(dst, a.Data[base*a.Type.Size+a.Type.Size/2:], offsets)
	} else {
		clear(dst[:len(offsets)])
	}
}

func (a *Array) gather(dst []float64, data []byte, offsets []int) {
	switch size, part := a.Type.Size, a.Type.Part(); {
	case part == Float64:
		for k, offset := range offsets {
			dst[k] = math.Float64frombits(binary.LittleEndian.Uint64(data[size*offset : size*offset+8]))
		}
	case part == Type{Kind: Float, Size: 4}:
		for k, offset := range offsets {
			dst[k] = float64(math.Float32frombits(binary.LittleEndian.Uint32(data[size*offset : size*offset+4])))
		}
	case part.Kind == Uint && size == 1:
		for k, offset := range offsets {
			dst[k] = float64(data[offset])
		}
	default:
		for k, offset := range offsets {
			dst[k] = part.decode(data[size*offset:])
		}
	}
}

// Offsets lists the stored positions of a grid's elements in row-major order.
func Offsets(shape, strides []int) []int {
	offsets := []int{0}
	for axis, n := range shape {
		next := make([]int, 0, len(offsets)*n)
		for _, offset := range offsets {
			for i := range n {
				next = append(next, offset+i*strides[axis])
			}
		}
		offsets = next
	}
	return offsets
}

// RowMajor returns a copy of the real parts in row-major order. It is meant for small arrays.
func (a *Array) RowMajor() []float64 { return a.rowMajor(a.Gather) }

// ImagRowMajor is RowMajor for the imaginary parts.
func (a *Array) ImagRowMajor() []float64 { return a.rowMajor(a.GatherImag) }

func (a *Array) rowMajor(gather func(dst []float64, base int, offsets []int)) []float64 {
	values := make([]float64, a.Len())
	if len(values) > 0 {
		gather(values, 0, Offsets(a.Shape, a.Strides()))
	}
	return values
}
