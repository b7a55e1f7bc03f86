package dataset

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/dataset/spd"
)

const (
	maxProbes = 256
	// minCorrelation is the size below which values are not taken for correlations at all.
	minCorrelation = 0.01
)

// candidate is a view with the samples on which it is judged.
type candidate struct {
	*view
	probes []int
	judge  *spd.Checker
	sample []float64
}

// newCandidate spreads probes over the samples, passing over those that are blank under any reading.
func newCandidate(v *view) *candidate {
	c := &candidate{view: v, judge: v.checker(spd.Shrinkage{}), sample: make([]float64, v.length())}
	count, stored := v.count(), c.sample[:len(v.offsets)]
	want := min(count, maxProbes, max(3, 20_000_000/(v.length()*v.dim())))
	for k := range want {
		for i := k * count / want; i < (k+1)*count/want; i++ {
			v.array.Gather(stored, v.base(i), v.offsets)
			if size := floats.Norm(stored, 1); size > 0 && !math.IsNaN(0*size) {
				c.probes = append(c.probes, i)
				break
			}
		}
	}
	return c
}

// share returns the fraction of the probes that pass. The test may change its matrix.
func (c *candidate) share(pass func(m []float64) bool) float64 {
	passed := 0
	for _, i := range c.probes {
		if c.read(c.sample, i); pass(c.sample) {
			passed++
		}
	}
	return float64(passed) / float64(max(len(c.probes), 1))
}

// symmetric reports whether the values make most matrices symmetric. Those of a triangle, or of 1×1, always do.
func (c *candidate) symmetric() bool {
	if c.layout.triangular() || c.n == 1 && !c.rules.plainEvidence {
		return false
	}
	return c.share(func(m []float64) bool { return c.judge.Symmetry(m).Valid() && !c.uniform(m) }) > 0.5
}

// uniform reports whether m is one number repeated, as it is across a uniform image. That passes every test.
func (c *candidate) uniform(m []float64) bool {
	return !c.rules.plainEvidence && c.n > 1 && slices.Min(m) == slices.Max(m)
}

// hollow reports whether a triangle has zeros on its diagonal and few elsewhere, which no other order explains.
func (c *candidate) hollow() bool {
	return c.layout.triangular() && !c.rules.plainEvidence && c.share(func(m []float64) bool {
		return spd.HasZeroDiagonal(m, c.dim()) && 2*floats.Count(func(v float64) bool { return v != 0 }, m) >= c.length()-c.dim()
	}) > 0.9
}

// definite is the share of probes that are covariances. Singular ones count, being so common.
func (c *candidate) definite() float64 {
	return c.share(func(m []float64) bool {
		verdict := c.judge.Check(m)
		return verdict.Valid() || verdict == spd.Singular && !c.uniform(m)
	})
}

// score is the share of definite probes, or 0 if they could not have been otherwise.
func (c *candidate) score() float64 {
	if c.untested() {
		return 0
	}
	return c.definite()
}

// untested reports whether an assumed unit diagonal so outweighs the stored entries that most matrices would
// stay definite with these doubled, of either sign.
func (c *candidate) untested() bool {
	if !c.unitDiagonal || c.layout == headed {
		return false
	}
	if c.rules.plainEvidence {
		return c.share(hasCorrelation) == 0
	}
	definiteTimes := func(m []float64, factor float64) bool {
		for k := range m {
			if k%(c.dim()+1) != 0 {
				m[k] *= factor
			}
		}
		return c.judge.Check(m).Valid()
	}
	return c.share(func(m []float64) bool { return definiteTimes(m, 2) && definiteTimes(m, -1) }) > 0.5
}

func hasCorrelation(m []float64) bool {
	return slices.ContainsFunc(m, func(v float64) bool { return v != 1 && math.Abs(v) >= minCorrelation })
}

// agrees reports whether two readings give the same matrices.
func (c *candidate) agrees(other *candidate) bool {
	if c.n != other.n || c.count() != other.count() {
		return false
	}
	for i := range c.count() {
		c.read(c.sample, i)
		other.read(other.sample, i)
		if !floats.Same(c.sample, other.sample) {
			return false
		}
	}
	return true
}
