package dataset

import (
	"fmt"
	"math"
	"slices"
)

// maxMatrixDim bounds n: checking one n×n matrix needs several more as scratch, and n³ time.
const maxMatrixDim = 4096

// layout is a way of storing matrices in an array, by its --layout name.
type layout string

const (
	matrix        layout = "matrix"
	stack         layout = "stack"
	matlab        layout = "matlab"
	blocks        layout = "blocks"
	full          layout = "full"
	upper         layout = "upper"
	lower         layout = "lower"
	diagonalFirst layout = "diagonal-first"
	strictUpper   layout = "strict-upper"
	strictLower   layout = "strict-lower"
	nilearn       layout = "nilearn"
	// headed is no choice of --layout: the file's header gives it.
	headed layout = "headed"
)

// layouts is in order of preference, which decides between readings that give the same matrices.
var layouts = []layout{matrix, stack, matlab, blocks, full, upper, lower, diagonalFirst, strictUpper, strictLower, nilearn}

func layoutNames() []string {
	names := make([]string, len(layouts))
	for i, l := range layouts {
		names[i] = string(l)
	}
	return names
}

func (l layout) describe() string {
	return map[layout]string{
		matrix:        "one matrix",
		stack:         "matrices on the last two axes",
		matlab:        "matrices on the first two axes",
		blocks:        "matrices one below another",
		full:          "a whole matrix in each row",
		upper:         "an upper triangle in each row",
		lower:         "a lower triangle in each row",
		diagonalFirst: "a diagonal and then an upper triangle in each row",
		strictUpper:   "an upper triangle without its unit diagonal in each row",
		strictLower:   "a lower triangle without its unit diagonal in each row",
		nilearn:       "a lower triangle with its diagonal divided by √2 in each row",
		headed:        "the entries that the header names in each row",
	}[l]
}

func (l layout) strict() bool { return l == strictUpper || l == strictLower }

// triangular reports whether the layout is symmetric whatever the values.
func (l layout) triangular() bool {
	return l == upper || l == lower || l == diagonalFirst || l == nilearn || l.strict()
}

// rowDim returns n for a row of the given length, or 0 if the layout has no rows so long.
func (l layout) rowDim(length int) int {
	if l == full {
		if n := int(math.Sqrt(float64(length))); n*n == length {
			return n
		}
		return 0
	}
	n := int(math.Sqrt(2 * float64(length)))
	switch {
	case n*(n+1)/2 != length:
		return 0
	case l.strict():
		return n + 1
	}
	return n
}

// position returns where in a row the entry (i, j) is. Triangles are stored by rows.
func (l layout) position(n, i, j int) int {
	if l == full {
		return i*n + j
	}
	i, j = min(i, j), max(i, j)
	aboveDiagonal := i*n - i*(i+1)/2 + j - i - 1
	switch {
	case l == upper:
		return aboveDiagonal + i + 1
	case l == lower, l == nilearn:
		return j*(j+1)/2 + i
	case l == diagonalFirst && i == j:
		return i
	case l == diagonalFirst:
		return n + aboveDiagonal
	case i == j:
		return 0 // Overwritten by the implied 1.
	case l == strictUpper:
		return aboveDiagonal
	}
	return j*(j-1)/2 + i
}

// dim returns n if the input has the shape for this layout, or else 0.
func (l layout) dim(in *input) int {
	shape, last := in.shape, len(in.shape)-1
	width := in.width()
	switch l {
	case matrix, blocks:
		if last == 1 && (l == matrix) == (shape[0] == width) && shape[0]%width == 0 {
			return width
		}
	case stack:
		if last > 1 && shape[last-1] == width {
			return width
		}
	case matlab:
		if last > 1 && shape[0] == shape[1] && !in.stacked {
			return shape[0]
		}
	default:
		return l.rowDim(width)
	}
	return 0
}

// view reads the input as n×n matrices, where n is l.dim(in).
func (l layout) view(in *input, n int) *view {
	shape, strides, last := in.shape, in.strides, len(in.shape)-1
	v := &view{input: in, layout: l, n: n, unitDiagonal: l.strict(), offsets: make([]int, 0, n*n)}
	at := func(i, j int) int { return i*strides[last-1] + in.column(j) }
	switch l {
	case matrix, blocks:
		v.grid, v.strides = []int{shape[0] / n}, []int{n * strides[0]}
	case stack:
		v.grid, v.strides = shape[:last-1], strides[:last-1]
	case matlab:
		v.grid, v.strides = shape[2:], strides[2:]
		at = func(i, j int) int { return i*strides[0] + j*strides[1] }
	default:
		v.grid, v.strides = shape[:last], strides[:last]
		at = func(i, j int) int { return in.column(l.position(n, i, j)) }
	}
	for k := range n * n {
		v.offsets = append(v.offsets, at(k/n, k%n))
	}
	return v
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

// readings returns the views, up to maxDim×maxDim, that the input's shape allows.
func readings(in *input, maxDim int) []*view {
	if v := byNames(in); v != nil && v.n <= maxDim {
		return []*view{v}
	}
	var views []*view
	for _, l := range layouts {
		n := l.dim(in)
		switch {
		case n == 0 || n > maxDim || l == nilearn || in.layouts != nil && !slices.Contains(in.layouts, l):
			continue
		case (l == full || l.triangular()) && in.width() == 1:
			// Single numbers are 1×1 matrices, which another layout already covers.
			continue
		case l == diagonalFirst && n != 3:
			// Only diffusion tensors are commonly stored so.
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
	if slices.ContainsFunc(views, func(v *view) bool { return v.n > 1 && (v.layout == stack || v.layout == matlab) }) {
		views = slices.DeleteFunc(views, func(v *view) bool { return v.n == 1 })
	}
	return views
}

// hasNilearnDiagonal reports whether the first matrix has 1/√2 all along its diagonal, as nilearn's
// vectorised correlations do.
func (v *view) hasNilearnDiagonal() bool {
	m := make([]float64, v.n*v.n)
	v.read(m, 0)
	for k := range v.n {
		if !(math.Abs(m[k*v.n+k]-1/math.Sqrt2) < 1e-5) {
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
		return nil, fmt.Errorf("--layout %s means %s, which does not fit %s values%s", l, l.describe(), in.size(), in.leftOut())
	}
	if n > maxMatrixDim {
		return nil, errTooLarge(n)
	}
	return l.view(in, n), nil
}

func errTooLarge(n int) error {
	return fmt.Errorf("the matrices would be %d×%d, and the limit is %d×%d", n, n, maxMatrixDim, maxMatrixDim)
}
