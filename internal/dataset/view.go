package dataset

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/spd"
	"github.com/geotune/geotune/internal/dataset/table"
)

// view divides an input into samples: matrices or the rows of a table.
type view struct {
	*input
	// grid and strides are the axes that count samples, which are taken in row-major order.
	grid, strides []int
	// offsets gives the stored position of each value within a sample.
	offsets []int

	// The rest is for matrices.
	layout       layout
	n            int
	unitDiagonal bool
	sqrt2        bool // the entries off the diagonal were stored multiplied by √2
	// mirrored is nil, or marks the entries that are read from across the diagonal, and so are conjugated.
	mirrored []bool
}

func (v *view) count() int {
	n, _ := array.Count(v.grid)
	return n
}

// dim is the order of the matrices that read gives: twice n, if they are complex.
func (v *view) dim() int {
	if v.complex {
		return 2 * v.n
	}
	return v.n
}

// length is the number of values that read gives.
func (v *view) length() int { return max(len(v.offsets), v.dim()*v.dim()) }

func (v *view) checker(shrinkage spd.Shrinkage) *spd.Checker {
	half := v.array.Type.Kind == array.Float && v.array.Type.Size == 2
	return spd.NewChecker(v.dim(), spd.Options{Shrinkage: shrinkage, Half: half, Complex: v.complex})
}

// verbatim reports whether a sample is its stored values, with nothing implied or rescaled.
func (v *view) verbatim() bool {
	return !v.unitDiagonal && !v.sqrt2 && !v.complex && v.layout != nilearn
}

// base returns the stored position of sample i.
func (v *view) base(i int) (position int) {
	for axis := len(v.grid) - 1; axis > 0; axis-- {
		position += i % v.grid[axis] * v.strides[axis]
		i /= v.grid[axis]
	}
	return position + i*v.strides[0]
}

// read copies sample i to dst.
func (v *view) read(dst []float64, i int) {
	if v.complex {
		v.readComplex(dst, v.base(i))
		return
	}
	v.array.Gather(dst, v.base(i), v.offsets)
	v.restore(dst, 1)
}

// restore undoes the layout's scaling of the n×n matrix m, and fills in a diagonal that is not stored.
func (v *view) restore(m []float64, implied float64) {
	for k := 0; v.sqrt2 && k < v.n*v.n; k++ {
		if k%(v.n+1) != 0 {
			m[k] /= math.Sqrt2
		}
	}
	for k := 0; (v.unitDiagonal || v.layout == nilearn) && k < v.n*v.n; k += v.n + 1 {
		if v.unitDiagonal {
			m[k] = implied
		} else {
			m[k] *= math.Sqrt2
		}
	}
}

// readComplex writes the matrix A + iB as [[A, −B], [B, A]], which is positive definite just when it is.
func (v *view) readComplex(dst []float64, base int) {
	n := v.n
	// The lower half of dst holds A and B until the upper half is made.
	top, bottom := dst[:2*n*n], dst[2*n*n:4*n*n]
	a, b := bottom[:n*n], bottom[n*n:]
	v.array.Gather(a, base, v.offsets)
	v.array.GatherImag(b, base, v.offsets)
	v.restore(a, 1)
	v.restore(b, 0)
	for k := range a {
		if v.mirrored != nil && v.mirrored[k] {
			b[k] = -b[k]
		}
		left := k + k/n*n
		top[left], top[left+n] = a[k], -b[k]
	}
	for k := range a {
		left := k + k/n*n
		bottom[left], bottom[left+n] = -top[left+n], top[left]
	}
}

// packed returns all the samples if they are stored just as a Set holds them, or else nil. Matrices may
// be transposed, since they are to be symmetric.
func (v *view) packed() []float64 {
	values := v.array.Floats()
	size := len(v.offsets)
	if !v.verbatim() || len(values) != size*v.count() {
		return nil
	}
	for axis, step := len(v.grid)-1, size; axis >= 0; axis-- {
		if v.grid[axis] > 1 && v.strides[axis] != step {
			return nil
		}
		step *= v.grid[axis]
	}
	straight, transposed := true, v.n > 0
	for k, offset := range v.offsets {
		straight = straight && offset == k
		transposed = transposed && offset == k%v.n*v.n+k/v.n
	}
	if !straight && !transposed {
		return nil
	}
	return values
}

// sequential reports whether each sample is stored wholly after the one before.
func (v *view) sequential() bool {
	span := slices.Max(v.offsets)
	for axis := len(v.grid) - 1; axis >= 0; axis-- {
		if v.grid[axis] > 1 && v.strides[axis] <= span {
			return false
		}
		span += (v.grid[axis] - 1) * v.strides[axis]
	}
	return true
}

// release frees the memory of the stored elements before end, which will not be read again.
func (v *view) release(end int) {
	v.array.Block.Discard(v.array.Data[:end*v.array.Type.Size])
}

// reorder puts the channels of labelled matrices in the order of names, if they are the same channels.
func (v *view) reorder(names []string) bool {
	if v.layout != matrix && v.layout != blocks || len(names) != v.n {
		return false
	}
	order := make([]int, v.n)
	for i, name := range names {
		if order[i] = slices.Index(v.names(), name); order[i] < 0 || slices.Contains(order[:i], order[i]) {
			return false
		}
	}
	old := v.offsets // Other views may share it.
	v.offsets = make([]int, len(old))
	for k := range v.offsets {
		v.offsets[k] = old[order[k/v.n]*v.n+order[k%v.n]]
	}
	return true
}

// place names sample i, counting from 1, and gives the index by which its own program would find it.
func (v *view) place(noun string, i int) string {
	text := noun + " " + strconv.Itoa(i+1)
	switch {
	case v.layout == matrix:
		return "the " + noun
	case v.sideways != nil && v.layout != blocks:
		return fmt.Sprintf("%s (%s of the file)", text, table.NameColumns([]int{v.sideways.Column(i)}, v.sideways.FileNames()))
	case v.table != nil && v.layout == blocks:
		return fmt.Sprintf("%s (from line %d)", text, v.table.Line(i*v.n))
	case v.table != nil:
		return fmt.Sprintf("%s (line %d)", text, v.table.Line(i))
	case v.voxels != nil && len(v.grid) == 1 && v.count() == len(v.voxels.indices):
		return text + " (" + v.voxels.place(i) + ")"
	case v.layout == blocks, v.fromMATLAB && len(v.grid) == 1:
		return text
	}
	origin, form := 0, "%s (index [%s])"
	if v.fromMATLAB {
		origin, form = 1, "%s (at %s)"
	}
	index := make([]string, len(v.grid))
	for axis := len(v.grid) - 1; axis >= 0; axis-- {
		index[axis] = strconv.Itoa(origin + i%v.grid[axis])
		i /= v.grid[axis]
	}
	return fmt.Sprintf(form, text, strings.Join(index, ", "))
}

// flaw describes the cell of a text file that spoils sample i, if that is the file's first bad one.
func (v *view) flaw(i int) string {
	rows := 1
	if v.layout == matrix || v.layout == blocks {
		rows = v.n
	}
	if v.table == nil || v.table.FlawRow/rows != i {
		return ""
	}
	return v.table.Flaw
}
