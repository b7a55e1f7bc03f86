package dataset

import (
	"slices"

	"github.com/geotune/geotune/internal/remedy"
)

// maxHintDim keeps the search for matrices in a plain table cheap.
const maxHintDim = 512

// The usual orders of a tensor's entries that have no name of their own.
const (
	cyclic layout = "xx,yy,zz,xy,yz,zx"
	voigt  layout = "xx,yy,zz,yz,xz,xy"
)

// conventions names the software that stores a diffusion tensor's six entries in each order.
var conventions = map[layout]string{upper: "FSL", diagonalFirst: "MRtrix", lower: "DIPY and ANTs"}

// settle finds how the input stores matrices: by shape, then symmetry, then definiteness.
func settle(in *input) (*view, error) {
	views := readings(in, maxMatrixDim)
	switch len(views) {
	case 0:
		return nil, noMatrices(in, "")
	case 1:
		if !views[0].unitDiagonal || views[0].layout == headed {
			return views[0], nil
		}
	}
	var all, symmetric []*candidate
	for _, v := range views {
		c := newCandidate(v)
		if all = append(all, c); c.symmetric() {
			symmetric = append(symmetric, c)
		}
	}
	if len(symmetric) == 1 {
		return symmetric[0].view, nil
	}
	if len(symmetric) > 1 {
		all = symmetric
	}
	rivals, best := contenders(all)
	// With a zero diagonal, a triangle of correlations may also pass as a larger one that lacks its diagonal.
	if i := slices.IndexFunc(all, (*candidate).hollow); i >= 0 && !slices.ContainsFunc(rivals, func(c *candidate) bool { return !c.unitDiagonal }) {
		return all[i].view, nil
	}
	// A few rows can pass as triangles by chance, so a square is far more likely a matrix with a fault.
	if first := all[0]; first.layout == matrix && len(symmetric) == 0 && (best < 1 || first.n < 6) {
		return first.view, nil
	}
	if len(rivals) == 0 {
		return leastBad(all)
	}
	if !slices.ContainsFunc(rivals[1:], func(c *candidate) bool { return !c.agrees(rivals[0]) }) {
		return rivals[0].view, nil
	}
	return nil, remedy.Errorf("the values read as matrices in more than one way; choose %s", choices(rivals))
}

// choices gives the flag for each reading.
func choices(all []*candidate) remedy.Note {
	flags := make([]remedy.Note, len(all))
	for i, c := range all {
		flags[i] = remedy.Notef("%s (%s of %d×%d, %s)",
			c.layout.flag(), counted(c.count(), "matrix"), c.n, c.n, c.layout.describe())
	}
	return remedy.Join(flags, " or ")
}

// contenders returns the candidates that remain possible, and the best score. The right reading may have
// some bad samples, so a rival is dismissed only when it does much worse.
func contenders(all []*candidate) (rivals []*candidate, best float64) {
	scores := make([]float64, len(all))
	for i, c := range all {
		scores[i] = c.score()
	}
	if best = slices.Max(scores); best <= 0.5 {
		return nil, best
	}
	for i, c := range all {
		if scores[i] > best/2 {
			rivals = append(rivals, c)
		}
	}
	return rivals, best
}

// leastBad handles values that are valid in no reading. If the shape points to one, the full check will
// say what is wrong with it.
func leastBad(all []*candidate) (*view, error) {
	byShape := slices.DeleteFunc(slices.Clone(all), func(c *candidate) bool { return c.layout != stack && c.layout != matlab })
	if len(byShape) == 1 {
		return byShape[0].view, nil
	}
	if slices.ContainsFunc(all, func(c *candidate) bool { return len(c.probes) == 0 }) {
		if i := slices.IndexFunc(all, func(c *candidate) bool { return c.onAxes() }); i >= 0 {
			return all[i].view, nil
		}
		return all[0].view, nil
	}
	return nil, noLayout(all)
}

// noteConvention says what was assumed about the order of a triangle's entries. Definiteness shows where
// the diagonal is, but seldom which of the other entries is which, or how they are scaled.
func (v *view) noteConvention() {
	if len(v.layouts) == 1 {
		v.notes = append(v.notes, remedy.Plain("the header's intent, SYMMATRIX, gives the order of the entries: "+
			"the lower triangle by rows; --layout chooses another"))
		return
	}
	if !v.layout.triangular() || v.n < 2 {
		return
	}
	assumed := v.layout.firstEntries(v.n)
	others := remedy.Plain("--layout takes any other, and triangles scaled by √2")
	switch {
	case v.layouts != nil:
		assumed += " (as in " + conventions[v.layout] + ")"
	case v.unitDiagonal:
		assumed += " and a diagonal of ones"
	case v.layout == diagonalFirst:
		others = remedy.Notef("also common are %s and Voigt's %s", cyclic.flag(), voigt.flag())
	case v.layout == lower && v.n > 3:
		others = remedy.Notef("if nilearn vectorised these matrices, pass %s: it divides their diagonals by √2",
			nilearn.flag())
	}
	v.notes = append(v.notes, remedy.Notef("the file does not give the order of the entries; "+
		"assumed %s, a convention in which the matrices are positive definite; %s", assumed, others))
}

// plainReading returns a reading of at least minDim×minDim in which nearly all matrices are covariances, or nil.
func plainReading(in *input, minDim int) *view {
	for _, v := range readings(in, maxHintDim) {
		if v.n >= minDim && newCandidate(v).score() >= 0.9 {
			return v
		}
	}
	return nil
}

// matrixHint returns a note if a table also reads as positive definite matrices.
func matrixHint(in *input) remedy.Note {
	v := plainReading(in, 2)
	if v == nil {
		return remedy.Note{}
	}
	return remedy.Notef("this table also reads as %s of %d×%d (%s); %s reads it so",
		counted(v.count(), "SPD matrix"), v.n, v.n, v.layout.describe(), in.remedies.AsMatrices)
}
