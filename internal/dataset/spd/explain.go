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
	n, copies := c.n, 1
	if c.o.Complex {
		copies = 2
	}
	order := n / copies
	after := ""
	if c.o.Amount > 0 {
		after = " even after shrinking"
	}
	switch verdict := c.Check(m); verdict {
	case NotFinite:
		at := slices.IndexFunc(m, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
		return fmt.Sprintf("has %v in row %d, column %d", m[at], at/n%order+1, at%order+1)
	case Asymmetric:
		return c.explainAsymmetry(m)
	case Singular:
		text := fmt.Sprintf("is singular%s: its rank is %d of %d at %s", after, c.rank(m)/copies, order, c.precision)
		for i := range n {
			if m[i*n+i] == 0 {
				return fmt.Sprintf("%s, and row %d has no variance", text, i+1)
			}
		}
		return text
	case ZeroDiagonal:
		return "is no covariance: its diagonal is zero"
	case Indefinite:
		if order == 1 {
			return fmt.Sprintf("is the negative number %g", m[0])
		}
		shrunk := slices.Clone(m)
		c.o.Prepare(shrunk, n)
		if values := eigenvalues(shrunk, n); len(values) > 0 && values[0] < 0 {
			return fmt.Sprintf("is indefinite%s: its eigenvalues run from %.3g to %.3g", after, values[0], values[n-1])
		}
		return "is indefinite" + after
	default:
		return "is " + verdict.String()
	}
}

// explainAsymmetry gives the mirrored entries that were just found to differ.
func (c *Checker) explainAsymmetry(m []float64) string {
	n, i, j := c.n, c.row, c.column
	if !c.o.Complex {
		return fmt.Sprintf("is not symmetric: row %d, column %d is %.8g but row %[2]d, column %[1]d is %.8[4]g", i+1, j+1, m[i*n+j], m[j*n+i])
	}
	i, j = i%(n/2), j%(n/2)
	at := func(i, j int) complex128 { return complex(m[i*n+j], m[(n/2+i)*n+j]) }
	if i == j {
		return fmt.Sprintf("is not Hermitian: row %d, column %[1]d is %.8g, which is not real", i+1, at(i, i))
	}
	return fmt.Sprintf("is not Hermitian: row %d, column %d is %.8g but row %[2]d, column %[1]d is %.8[4]g, not its conjugate", i+1, j+1, at(i, j), at(j, i))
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
