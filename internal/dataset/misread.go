package dataset

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/dataset/table"
	"github.com/geotune/geotune/internal/remedy"
)

// The refusals here are for values that are not matrices as they were read. The screen offers every remedy that
// they carry, so they carry only those that were tried, or that the user is told how to choose among.

// noMatrices refuses an input whose shape fits no layout, or fits one only by chance, for the reason given.
func noMatrices(in *input, reason string) error {
	for _, l := range layouts {
		if n := l.dim(in); n > maxMatrixDim {
			return errTooLarge(n)
		}
	}
	if err := missingEntries(in); err != nil {
		return err
	}
	cause := in.size() + " values do not divide into covariance matrices"
	if reason != "" {
		cause += " (" + reason + ")"
	}
	if advice := otherTable(in); !advice.IsZero() {
		return remedy.Errorf("%s; %s%s", cause, advice, in.leftOut())
	}
	if len(in.shape) > 2 {
		return remedy.Errorf("%s%s; matrices lie on two axes of one length, "+
			"or in a last axis of n², n(n+1)/2 or n(n-1)/2 values; %s reads the last axis as the columns of a table%s",
			cause, epochsHint(in), in.remedies.AsTable, in.leftOut())
	}
	return remedy.Errorf("%s; a column may be missing or extra: one matrix has as many columns as rows, "+
		"while in a row %s; --columns leaves out other columns, and %s reads a plain table%s",
		cause, nearWidths(in.width()), in.remedies.AsTable, in.leftOut())
}

// nearWidths gives the lengths of rows, either side of width, that hold a matrix.
func nearWidths(width int) string {
	var texts []string
	for _, step := range []int{-1, 1} {
		for w := width + step; w >= 3; w += step {
			if n := upper.rowDim(w); n > 0 {
				texts = append(texts, fmt.Sprintf("a triangle of %d×%[1]d has %d values", n, w))
				break
			} else if n := full.rowDim(w); n > 0 {
				texts = append(texts, fmt.Sprintf("a whole %d×%[1]d has %d values", n, w))
				break
			}
		}
	}
	return strings.Join(texts, " and ")
}

// missingEntries returns an error if some columns of a table have no values, and it would hold matrices if they had.
func missingEntries(in *input) error {
	if len(in.shape) != 2 || in.transposed {
		return nil
	}
	var blank []int
	for j := range in.width() {
		i := 0
		for ; i < in.shape[0]; i++ {
			if v, _ := in.array.At(i*in.strides[0] + in.column(j)); !math.IsNaN(v) {
				break
			}
		}
		if i == in.shape[0] {
			blank = append(blank, j)
		}
	}
	places, names := in.inFile(blank)
	whole := input{shape: []int{in.shape[0], in.width()}}
	if in.table != nil {
		places, names = append(places, in.table.Empty...), in.table.FileNames()
		whole.shape[1] += len(in.table.Empty)
	}
	if places == nil || !slices.ContainsFunc(layouts, func(l layout) bool { return l.dim(&whole) > 0 }) {
		return nil
	}
	slices.Sort(places)
	return fmt.Errorf("%s: empty in every row, so entries of the matrices are missing; every entry needs a number, in both triangles of a square matrix", table.NameColumns(places, names))
}

// otherTable returns the flag that makes a table read as covariances, if transposing it or leaving out its first
// or last column does.
func otherTable(in *input) remedy.Note {
	if len(in.shape) != 2 || in.transposed {
		return remedy.Note{}
	}
	bare := input{array: in.array, complex: in.complex}
	if in.columns == nil {
		bare.shape, bare.strides = []int{in.shape[1], in.shape[0]}, []int{in.strides[1], in.strides[0]}
		if v := plainReading(&bare, 2); v != nil {
			return remedy.Notef("with %s they are %s of %d×%[3]d",
				remedy.Flags("--transpose"), counted(v.count(), "matrix"), v.n)
		}
	}
	bare.shape, bare.strides = in.shape, in.strides
	for _, odd := range []int{0, in.width() - 1} {
		bare.columns = others([]int{odd}, in.width())
		for k := 0; in.columns != nil && k < len(bare.columns); k++ {
			bare.columns[k] = in.columns[bare.columns[k]]
		}
		if v := plainReading(&bare, 3); v != nil {
			return remedy.Notef("without %s they are %s of %d×%[3]d, and %s leaves it out",
				in.nameColumns([]int{odd}), counted(v.count(), "matrix"), v.n, in.columnsWithout([]int{odd}))
		}
	}
	return remedy.Note{}
}

// noLayout refuses values that have the shape of matrices, but are not shown to be covariances in any reading.
func noLayout(all []*candidate) error {
	in := all[0].input
	if err := missingEntries(in); err != nil {
		return err
	}
	var reasons []string
	var weak []*candidate
	for _, c := range all {
		reason := "the values are too small for correlations"
		if !c.untested() {
			reason = c.firstFault()
		} else if len(c.shape) == 2 && c.share(hasCorrelation) > 0.5 {
			reason, weak = "values so small are definite whatever they are", append(weak, c)
		}
		reasons = append(reasons, fmt.Sprintf("as %s (%d×%d) %s", c.layout, c.n, c.n, reason))
	}
	var remedies []remedy.Note
	if advice := otherTable(in); !advice.IsZero() {
		remedies = append(remedies, advice)
	} else {
		if advice := rarerLayouts(in); !advice.IsZero() {
			remedies = append(remedies, advice)
		}
		if weak != nil {
			remedies = append(remedies, remedy.Notef("if they are weak correlations, choose %s", choices(weak)))
		}
	}
	if remedies == nil {
		remedies = append(remedies, remedy.Plain("if you know the order, name it or list the entries with --layout"))
	}
	return remedy.Errorf("no usual layout shows the values to be positive definite matrices (%s)%s; %s%s",
		strings.Join(reasons, "; "), epochsHint(in), remedy.Join(remedies, "; "), in.leftOut())
}

func (c *candidate) firstFault() string {
	for _, i := range c.probes {
		if c.read(c.sample, i); !c.judge.Check(c.sample).Valid() {
			return c.place("matrix", i) + " " + c.judge.Explain(c.sample)
		}
	}
	return "they are valid"
}

// rarerLayouts recommends those that are not tried by default, if they make every probe definite. Scaling by √2
// also mends matrices that are merely near to definite, so it comes last.
func rarerLayouts(in *input) remedy.Note {
	if in.layouts != nil {
		return remedy.Note{}
	}
	for _, group := range [][]layout{{diagonalFirst, cyclic, voigt}, {upper + sqrt2Suffix, lower + sqrt2Suffix, voigt + sqrt2Suffix}} {
		var fits []*candidate
		for _, l := range group {
			if n := l.dim(in); n > 1 && n <= maxHintDim {
				if c := newCandidate(l.view(in, n)); c.definite() == 1 && !slices.ContainsFunc(fits, c.agrees) {
					fits = append(fits, c)
				}
			}
		}
		if fits != nil {
			return remedy.Notef("they are all definite with %s, if that is how they were saved", choices(fits))
		}
	}
	return remedy.Note{}
}

// betterLayouts is rarerLayouts for a triangle that was guessed, and in which over a tenth of the matrices fail.
func (v *view) betterLayouts() remedy.Note {
	if !v.layout.triangular() || v.unitDiagonal {
		return remedy.Note{}
	}
	c := newCandidate(v)
	if failed := 1 - c.definite(); failed <= 0.1 || failed*float64(len(c.probes)) < 2.5 {
		return remedy.Note{}
	}
	return rarerLayouts(v.input)
}
