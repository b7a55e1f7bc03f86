package dataset

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/remedy"
)

// maxMatrixDim bounds n: checking one n×n matrix needs several more as scratch, and n³ time.
const maxMatrixDim = 4096

// layout is a way of storing matrices in an array, as --layout gives it: a name below, two axes, or a list of entries.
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

// sqrt2Suffix marks a triangle whose entries off the diagonal were multiplied by √2.
const sqrt2Suffix = ":sqrt2"

func layoutHelp() string {
	var names string
	for _, l := range layouts {
		names += string(l) + ", "
	}
	return names + "two axes as in axes-2-3, or a row's entries as in xx,yy,zz,xy,yz,zx or 11,22,12; add " +
		sqrt2Suffix + " to a triangle scaled by √2 off the diagonal"
}

// check reports a layout that fits no data.
func (l layout) check(epochs bool) error {
	_, _, isAxes := l.axes(array.MaxAxes)
	switch order := l.unscaled(); {
	case l == "", isAxes:
		return nil
	case epochs:
		return fmt.Errorf("with --epochs, --layout gives the axes of the channels and the times: stack, matlab, or two as in axes-3-2, not %q", l)
	case !slices.Contains(layouts, order) && l.spelling() == nil && strings.ContainsAny(string(l), ", "):
		return fmt.Errorf("--layout %q must name each entry of a matrix, or of one triangle, just once and all alike, as in xx,yy,xy or 1-1,2-2,1-2", l)
	case !slices.Contains(layouts, order) && l.spelling() == nil:
		return fmt.Errorf("--layout must be one of %s; not %q", layoutHelp(), l)
	case order != l && order != upper && order != lower && order != diagonalFirst && l.spelling() == nil:
		return fmt.Errorf("--layout: %s goes with upper, lower, diagonal-first or a list of entries, not with %s", sqrt2Suffix, order)
	}
	return nil
}

// flag is the remedy that chooses l.
func (l layout) flag() remedy.Note { return remedy.Flags("--layout", string(l)) }

func (l layout) unscaled() layout { return layout(strings.TrimSuffix(string(l), sqrt2Suffix)) }

// spelling returns the order that the layout lists, or nil if it is no list of entries.
func (l layout) spelling() *spelling {
	return spell(strings.FieldsFunc(string(l.unscaled()), func(r rune) bool { return r == ',' || r == ' ' }))
}

// onAxes returns the layout with rows along axis i and columns along axis j, which count from 0.
func onAxes(i, j int) layout { return layout(fmt.Sprintf("axes-%d-%d", i+1, j+1)) }

// axes returns the two that hold each matrix, if the layout names any among so many.
func (l layout) axes(count int) (i, j int, ok bool) {
	switch {
	case l == stack:
		return count - 2, count - 1, true
	case l == matlab:
		return 0, 1, true
	case !strings.HasPrefix(string(l), "axes-"):
		return 0, 0, false
	}
	_, err := fmt.Sscanf(string(l), "axes-%d-%d", &i, &j)
	i, j = i-1, j-1
	return i, j, err == nil && l == onAxes(i, j) && i != j && min(i, j) >= 0 && max(i, j) < count
}

func (l layout) describe() string {
	if order := l.unscaled(); order != l {
		return order.describe() + ", times √2 off the diagonal"
	}
	if i, j, ok := l.axes(array.MaxAxes); ok && l != stack && l != matlab {
		return fmt.Sprintf("matrices on axes %d and %d", i+1, j+1)
	}
	if s := l.spelling(); s != nil {
		return fmt.Sprintf("the %d listed entries in each row", s.length)
	}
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

// triangular reports whether a named layout is symmetric whatever the values.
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
