package dataset

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/dataset/spd"
)

const (
	maxProbes = 256
	// minCorrelation is the size that some entry must reach for rows to pass as correlations. Smaller
	// values are positive definite around a unit diagonal whatever they are.
	minCorrelation = 0.01
	// maxHintDim keeps the search for matrices in a plain table cheap.
	maxHintDim = 512
)

// trial is a view with the samples on which it is judged.
type trial struct {
	*view
	probes  []int
	checker *spd.Checker
	sample  []float64
}

// newTrial spreads probes over the samples, passing over those that are blank under any reading.
func newTrial(v *view) *trial {
	t := &trial{view: v, checker: spd.NewChecker(v.n, 0, v.half()), sample: make([]float64, v.n*v.n)}
	count := v.count()
	want := min(count, maxProbes, max(3, 20_000_000/(v.n*v.n*v.n)))
	for k := range want {
		for i := k * count / want; i < (k+1)*count/want; i++ {
			v.array.Gather(t.sample, v.base(i), v.offsets)
			if size := floats.Norm(t.sample, 1); size > 0 && !math.IsNaN(0*size) {
				t.probes = append(t.probes, i)
				break
			}
		}
	}
	return t
}

// share returns the fraction of the probes that pass.
func (t *trial) share(pass func(m []float64) bool) float64 {
	passed := 0
	for _, i := range t.probes {
		if t.read(t.sample, i); pass(t.sample) {
			passed++
		}
	}
	return float64(passed) / float64(max(len(t.probes), 1))
}

// symmetric reports whether the values, and not merely the layout, make most matrices symmetric.
func (t *trial) symmetric() bool {
	return !t.layout.triangular() && t.share(func(m []float64) bool { return t.checker.Symmetry(m).Valid() }) > 0.5
}

// score is the share of probes that are covariances. Singular ones count, being so common.
func (t *trial) score() float64 {
	if t.unitDiagonal && t.share(func(m []float64) bool {
		return slices.ContainsFunc(m, func(v float64) bool { return v != 1 && math.Abs(v) >= minCorrelation })
	}) == 0 {
		return 0
	}
	return t.share(func(m []float64) bool {
		verdict := t.checker.Check(m)
		return verdict.Valid() || verdict == spd.Singular
	})
}

// agrees reports whether two readings give the same matrices.
func (t *trial) agrees(other *trial) bool {
	if t.n != other.n || t.count() != other.count() {
		return false
	}
	for i := range t.count() {
		t.read(t.sample, i)
		other.read(other.sample, i)
		if !floats.Same(t.sample, other.sample) {
			return false
		}
	}
	return true
}

func (v *view) option() string {
	return fmt.Sprintf("--layout %s (%s of %d×%d, %s)", v.layout, counted(v.count(), "matrix"), v.n, v.n, v.layout.describe())
}

// settle finds how the input stores matrices: by shape, then symmetry, then definiteness.
func settle(in *input, name string) (*view, error) {
	if name != "" {
		return forced(in, layout(name))
	}
	views := readings(in, maxMatrixDim)
	switch len(views) {
	case 0:
		return nil, noShape(in)
	case 1:
		if !views[0].unitDiagonal || views[0].layout == headed {
			return views[0], nil
		}
	}
	var all, symmetric []*trial
	for _, v := range views {
		t := newTrial(v)
		if all = append(all, t); t.symmetric() {
			symmetric = append(symmetric, t)
		}
	}
	if len(symmetric) == 1 {
		return symmetric[0].view, nil
	}
	if len(symmetric) > 1 {
		all = symmetric
	}
	rivals, best := contenders(all)
	// A few rows can pass as triangles by chance, so a square is far more likely a matrix with a fault.
	if first := all[0]; first.layout == matrix && len(symmetric) == 0 && (best < 1 || first.n < 6) {
		return first.view, nil
	}
	if len(rivals) == 0 {
		return leastBad(all)
	}
	if !slices.ContainsFunc(rivals[1:], func(t *trial) bool { return !t.agrees(rivals[0]) }) {
		return rivals[0].view, nil
	}
	options := make([]string, len(rivals))
	for i, t := range rivals {
		options[i] = t.option()
	}
	return nil, fmt.Errorf("the values read as matrices in more than one way; choose %s", strings.Join(options, " or "))
}

// contenders returns the trials that remain possible, and the best score. The right reading may have
// some bad samples, so a rival is dismissed only when it does much worse.
func contenders(all []*trial) (rivals []*trial, best float64) {
	scores := make([]float64, len(all))
	for i, t := range all {
		scores[i] = t.score()
	}
	if best = slices.Max(scores); best <= 0.5 {
		return nil, best
	}
	for i, t := range all {
		if scores[i] > best/2 {
			rivals = append(rivals, t)
		}
	}
	return rivals, best
}

// leastBad handles values that are valid in no reading. If the shape points to one, the full check will
// say what is wrong with it.
func leastBad(all []*trial) (*view, error) {
	byShape := slices.DeleteFunc(slices.Clone(all), func(t *trial) bool { return t.layout != stack && t.layout != matlab })
	if len(byShape) == 1 {
		return byShape[0].view, nil
	}
	var reasons []string
	for _, t := range all {
		if len(t.probes) == 0 {
			return all[0].view, nil
		}
		reason := "the values are too small for correlations"
		for _, i := range t.probes {
			if t.read(t.sample, i); !t.checker.Check(t.sample).Valid() {
				reason = t.place("matrix", i) + " " + t.checker.Explain(t.sample)
				break
			}
		}
		reasons = append(reasons, fmt.Sprintf("with --layout %s (%d×%d) %s", t.layout, t.n, t.n, reason))
	}
	return nil, fmt.Errorf("most of the values are not positive definite matrices in any layout: %s. If one is right, pass it with --drop-invalid or --shrink%s%s",
		strings.Join(reasons, "; "), epochsHint(all[0].input), all[0].leftOut())
}

func noShape(in *input) error {
	for _, l := range layouts {
		if n := l.dim(in); n > maxMatrixDim {
			return errTooLarge(n)
		}
	}
	remedy := in.remedies.AsTable + " reads the last axis as the columns of a table"
	if len(in.shape) == 2 {
		remedy = "--columns leaves out other columns, and " + in.remedies.AsTable + " reads a plain table"
		if height := in.shape[0]; height >= 3 && height < in.width() && in.names() == nil && max(full.rowDim(height), upper.rowDim(height)) > 0 {
			remedy += "; if each column is a matrix, save the transpose"
		}
	}
	return fmt.Errorf("%s values do not divide into square matrices: the layouts are N×n×n, n×n×N, n×n, and rows of n², n(n+1)/2 or n(n-1)/2 values; %s%s%s",
		in.size(), remedy, epochsHint(in), in.leftOut())
}

// epochsHint is a suffix for the refusal of an array that has the shape of recordings, not of matrices.
func epochsHint(in *input) string {
	if s := in.shape; len(s) != 3 || s[1] < 2 || s[2] <= s[1] || s[0] == s[1] {
		return ""
	}
	return "; if these are epochs × channels × times, save their covariances: numpy.array([numpy.cov(e) for e in epochs])"
}

// matrixHint returns a note if a table also reads as positive definite matrices.
func matrixHint(in *input) string {
	for _, v := range readings(in, maxHintDim) {
		if v.n == 1 {
			continue
		}
		if t := newTrial(v); t.score() >= 0.9 {
			return fmt.Sprintf("this table also reads as %s of %d×%d (%s); %s reads it so",
				counted(v.count(), "SPD matrix"), v.n, v.n, v.layout.describe(), in.remedies.AsMatrices)
		}
	}
	return ""
}
