// Package spd decides whether a stored matrix is symmetric and positive definite, allowing for the
// precision of its entries and for the units of its channels.
package spd

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// flatRatio is the ratio of variances past which a channel is a constant plus rounding, not another unit.
const flatRatio = 1e-24

// Verdict is the result of a check.
type Verdict uint8

// The verdicts. Those after Rounded are faults.
const (
	Exact   Verdict = iota // positive definite and exactly symmetric
	Rounded                // positive definite, and symmetric to within rounding
	NotFinite
	Zero
	Asymmetric
	Singular
	ZeroDiagonal
	Indefinite
)

// Valid reports whether the matrix can be used.
func (v Verdict) Valid() bool { return v <= Rounded }

func (v Verdict) String() string {
	return [...]string{"valid", "valid", "with missing or infinite values", "all zero", "not symmetric", "singular", "with a zero diagonal", "indefinite"}[v]
}

// Options says how matrices were stored, and how they will be shrunk.
type Options struct {
	Shrinkage
	Half    bool // they were float16
	Complex bool // each is [[A, −B], [B, A]], the real form of A + iB
}

// Checker checks row-major n×n matrices. It is for one goroutine.
type Checker struct {
	n int
	o Options

	precision           precision
	row, column         int // of the last asymmetry
	scale, noise, slack []float64
	sample, factor      []float64
}

// NewChecker returns a checker that judges matrices as they will be after shrinking.
func NewChecker(n int, o Options) *Checker {
	return &Checker{n: n, o: o, scale: make([]float64, n), noise: make([]float64, n), slack: make([]float64, n)}
}

// Check judges m, which it does not change.
func (c *Checker) Check(m []float64) Verdict {
	verdict := c.Symmetry(m)
	if !verdict.Valid() {
		return verdict
	}
	if verdict == Exact {
		c.precision = c.measure(m)
	}
	p := c.precision
	if c.o.Amount > 0 {
		// Shrinking sets the small eigenvalues, so the noise in them no longer matters.
		p = precision{}
	}
	flat := c.equilibrate(m, p)
	switch {
	case !flat && c.factors(m, -1):
		return verdict
	case c.semidefinite(m):
		return Singular
	case HasZeroDiagonal(m, c.n):
		return ZeroDiagonal
	}
	return Indefinite
}

// HasZeroDiagonal reports whether the diagonal of m is mere rounding, both beside its other entries and beside 1.
func HasZeroDiagonal(m []float64, n int) bool {
	limit := 1e-6 * min(floats.Norm(m, math.Inf(1)), 1)
	for i := range n {
		if !(math.Abs(m[i*n+i]) < limit) {
			return false
		}
	}
	return true
}

// Symmetry is the part of Check that needs no factorisation.
func (c *Checker) Symmetry(m []float64) Verdict {
	n, exact := c.n, true
	var poison float64 // NaN if any entry is not finite
	for i := range n {
		for j, v := range m[i*n : i*n+i+1] {
			if mirror := m[j*n+i]; v != mirror {
				exact, poison = false, poison+0*mirror
			}
			poison += 0 * v
		}
	}
	switch {
	case poison != 0:
		return NotFinite
	case m[0] == 0 && floats.Norm(m, math.Inf(1)) == 0:
		return Zero
	case exact:
		return Exact
	}
	c.precision = c.measure(m)
	for i := range n {
		variance := math.Abs(m[i*n+i])
		c.slack[i] = math.Sqrt(variance) * math.Sqrt(c.precision.asymmetry(variance))
		for j, v := range m[i*n : i*n+i] {
			if gap := math.Abs(v - m[j*n+i]); gap > c.slack[i]*c.slack[j] && gap > 1e-5*math.Abs(v) {
				c.row, c.column = j, i
				return Asymmetric
			}
		}
	}
	return Rounded
}

// equilibrate finds the scales that give the shrunk m a unit diagonal, which takes out the channels'
// units, and the noise along each. A channel without variance gets the scale of the largest.
func (c *Checker) equilibrate(m []float64, p precision) (flat bool) {
	n, common := c.n, c.o.commonLift(m, c.n)
	largest := math.SmallestNonzeroFloat64
	for i := range n {
		c.scale[i] = c.o.variance(m[i*n+i], common)
		largest = max(largest, math.Abs(c.scale[i]))
	}
	for i, variance := range c.scale {
		if variance <= flatRatio*largest {
			flat = true
			// A negative variance is at fault in any unit, unless it is mere rounding.
			if variance = -variance; variance <= 1e-14*largest {
				variance = largest
			}
		}
		c.scale[i], c.noise[i] = 1/math.Sqrt(variance), p.noise(n, variance)
	}
	return flat
}

// scaled writes the lower triangle of the shrunk and equilibrated m to c.factor.
func (c *Checker) scaled(m []float64) {
	n, common := c.n, c.o.commonLift(m, c.n)
	if c.factor == nil {
		c.factor = make([]float64, n*n)
	}
	for i, scale := range c.scale {
		row, weight := c.factor[i*n:i*n+i+1], (1-c.o.Amount)/2*scale
		for j := range row {
			row[j] = (m[i*n+j]*weight + m[j*n+i]*weight) * c.scale[j]
		}
		row[i] += c.o.lift(m[i*n+i], common) * scale * scale
	}
}

// semidefinite reports whether no eigenvalue is more negative than rounding explains. The extreme of many
// eigenvalues that are noise grows as √n.
func (c *Checker) semidefinite(m []float64) bool {
	c.equilibrate(m, c.precision)
	return c.factors(m, 1+math.Sqrt(float64(c.n)))
}

// factors reports whether the scaled m, with shift times its noise added to the diagonal, has a Cholesky
// factor. That bounds the smallest eigenvalue at a tenth of the cost of finding it.
func (c *Checker) factors(m []float64, shift float64) bool {
	c.scaled(m)
	n, inverse := c.n, c.slack
	for i := range n {
		row := c.factor[i*n : i*n+i+1]
		for j := range i {
			row[j] = (row[j] - dot(row[:j], c.factor[j*n:j*n+j])) * inverse[j]
		}
		pivot := row[i] + shift*c.noise[i] - dot(row[:i], row[:i])
		if !(pivot > 0) {
			return false
		}
		inverse[i] = 1 / math.Sqrt(pivot)
	}
	return true
}

func dot(a, b []float64) (sum float64) {
	if len(a) >= 12 {
		return floats.Dot(a, b)
	}
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}
