package spd

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Explain says what is wrong with m, as the rest of a sentence that starts with its name. Rows and
// columns count from 1.
func (c *Checker) Explain(m []float64) string {
	n := c.n
	after := ""
	if c.shrink > 0 {
		after = " even after shrinking"
	}
	switch verdict := c.Check(m); verdict {
	case NotFinite:
		at := slices.IndexFunc(m, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
		return fmt.Sprintf("has %v in row %d, column %d", m[at], at/n+1, at%n+1)
	case Asymmetric:
		return fmt.Sprintf("is not symmetric: row %d, column %d is %.8g but row %d, column %d is %.8g",
			c.row+1, c.column+1, m[c.row*n+c.column], c.column+1, c.row+1, m[c.column*n+c.row])
	case Singular:
		text := fmt.Sprintf("is singular%s: its rank is %d of %d at %s", after, c.rank(m), n, c.precision)
		for i := range n {
			if m[i*n+i] == 0 {
				return fmt.Sprintf("%s, and row %d has no variance", text, i+1)
			}
		}
		return text
	case Indefinite:
		if n == 1 {
			return fmt.Sprintf("is the negative number %g", m[0])
		}
		shrunk := slices.Clone(m)
		Prepare(shrunk, n, c.shrink)
		if values := eigenvalues(shrunk, n); len(values) > 0 && values[0] < 0 {
			return fmt.Sprintf("is indefinite%s: its eigenvalues run from %.3g to %.3g", after, values[0], values[n-1])
		}
		return "is indefinite" + after
	default:
		return "is " + verdict.String()
	}
}

// rank counts the eigenvalues that stand above the noise, in a matrix just found singular.
func (c *Checker) rank(m []float64) int {
	n := c.n
	c.scaled(m)
	for i := range n {
		for j := range i + 1 {
			v := c.factor[i*n+j] / math.Sqrt(c.noise[i]*c.noise[j])
			c.factor[i*n+j], c.factor[j*n+i] = v, v
		}
	}
	values := eigenvalues(c.factor, n)
	rank := 0
	for _, v := range values {
		// Noise is as likely to be positive as negative, so the lowest eigenvalue shows its reach.
		if v > max(1, -2*values[0]) {
			rank++
		}
	}
	return min(rank, n-1)
}

// eigenvalues returns them in rising order, or nil if they cannot be found.
func eigenvalues(m []float64, n int) []float64 {
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(n, m), false) {
		return nil
	}
	return eigen.Values(nil)
}
