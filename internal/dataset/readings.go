package dataset

import (
	"fmt"
	"math"
	"slices"

	"github.com/geotune/geotune/internal/remedy"
)

// dim returns n if the input has the shape for this layout, or else 0.
func (l layout) dim(in *input) int {
	shape, width := in.shape, in.width()
	if i, j, ok := l.axes(len(shape)); ok {
		if len(shape) > 2 && shape[i] == shape[j] && (!in.stacked || min(i, j) > 0) {
			return shape[i]
		}
		return 0
	}
	switch order, s := l.unscaled(), l.spelling(); {
	case s != nil && s.length == width:
		return s.n
	case l == matrix, l == blocks:
		if len(shape) == 2 && (l == matrix) == (shape[0] == width) && shape[0]%width == 0 {
			return width
		}
	case l == full, order.triangular():
		return order.rowDim(width)
	}
	return 0
}

// view reads the input as n×n matrices, where n is l.dim(in).
func (l layout) view(in *input, n int) *view {
	v, order := rows(in), l.unscaled()
	v.layout, v.n, v.unitDiagonal, v.offsets = l, n, l.strict(), make([]int, n*n)
	fill := func(at func(i, j int) int) {
		for k := range v.offsets {
			v.offsets[k] = at(k/n, k%n)
		}
	}
	if first, second, ok := l.axes(len(in.shape)); ok {
		v.grid, v.strides = without(in.shape, first, second), without(in.strides, first, second)
		fill(func(i, j int) int { return i*in.strides[first] + j*in.strides[second] })
	} else if s := l.spelling(); s != nil {
		v = s.view(in, l)
	} else if l == matrix || l == blocks {
		v.grid, v.strides = []int{in.shape[0] / n}, []int{n * in.strides[0]}
		fill(func(i, j int) int { return i*in.strides[0] + in.column(j) })
	} else {
		fill(func(i, j int) int { return in.column(order.position(n, i, j)) })
		storesLower := order == lower || order == strictLower || order == nilearn
		for k := 0; in.complex && l != full && k < n*n; k++ {
			v.mirrored = append(v.mirrored, k/n != k%n && k/n < k%n == storesLower)
		}
	}
	v.sqrt2 = order != l
	return v
}

// without returns the values of all axes but two.
func without(values []int, i, j int) []int {
	return slices.Concat(values[:min(i, j)], values[min(i, j)+1:max(i, j)], values[max(i, j)+1:])
}

// rows reads the input as a table whose columns are its last axis.
func rows(in *input) *view {
	last := len(in.shape) - 1
	v := &view{input: in, grid: in.shape[:last], strides: in.strides[:last], offsets: make([]int, in.width())}
	for j := range v.offsets {
		v.offsets[j] = in.column(j)
	}
	return v
}

// usualLayouts returns those that are tried without --layout, in order of preference.
func usualLayouts(in *input) []layout {
	if in.layouts != nil {
		return slices.DeleteFunc(slices.Clone(layouts), func(l layout) bool { return !slices.Contains(in.layouts, l) })
	}
	usual := slices.DeleteFunc(slices.Clone(layouts), func(l layout) bool {
		// Only diffusion tensors commonly have their diagonal first, and another layout covers 1×1 matrices.
		return l == nilearn || l == diagonalFirst && in.width() != 6 || (l == full || l.triangular()) && in.width() == 1
	})
	for j := 2; j < len(in.shape) && !in.rules.outerAxesOnly; j++ {
		for i := range min(j, len(in.shape)-2) {
			if in.shape[i] > 1 {
				usual = append(usual, onAxes(i, j))
			}
		}
	}
	return usual
}

// readings returns the views, up to maxDim×maxDim, that the input's shape allows.
func readings(in *input, maxDim int) []*view {
	if s := spell(in.names()); s != nil && s.n <= maxDim {
		return []*view{s.view(in, headed)}
	}
	var views []*view
	for _, l := range usualLayouts(in) {
		n := l.dim(in)
		if n == 0 || n > maxDim {
			continue
		}
		v := l.view(in, n)
		if l == lower && v.hasNilearnDiagonal() {
			return []*view{nilearn.view(in, n)}
		}
		if !slices.ContainsFunc(views, func(w *view) bool {
			return w.unitDiagonal == v.unitDiagonal && slices.Equal(w.offsets, v.offsets)
		}) {
			views = append(views, v)
		}
	}
	// Axes of length one make a 1×1 reading of any array.
	manyAxes := len(in.shape) > 3 && !in.rules.outerAxesOnly
	if slices.ContainsFunc(views, func(v *view) bool { return v.n > 1 && (v.onAxes() || manyAxes) }) {
		views = slices.DeleteFunc(views, func(v *view) bool { return v.n == 1 })
	}
	return views
}

func (v *view) onAxes() bool {
	_, _, ok := v.layout.axes(len(v.shape))
	return ok
}

// hasNilearnDiagonal reports whether the first matrix has 1/√2 all along its diagonal, as nilearn's
// vectorised correlations do.
func (v *view) hasNilearnDiagonal() bool {
	m := make([]float64, v.length())
	v.read(m, 0)
	for k := range v.n {
		if !(math.Abs(m[k*v.dim()+k]-1/math.Sqrt2) < 1e-5) {
			return false
		}
	}
	return true
}

// forced returns the view that --layout asks for.
func forced(in *input, l layout) (*view, error) {
	n := l.dim(in)
	if l == blocks && n == 0 {
		l, n = matrix, matrix.dim(in)
	}
	if n == 0 {
		return nil, remedy.Errorf("the layout %s means %s, which does not fit %s values%s",
			l, l.describe(), in.size(), in.leftOut())
	}
	if n > maxMatrixDim {
		return nil, errTooLarge(n)
	}
	return l.view(in, n), nil
}

func errTooLarge(n int) error {
	return fmt.Errorf("the matrices would be %d×%d, and the limit is %d×%d", n, n, maxMatrixDim, maxMatrixDim)
}
