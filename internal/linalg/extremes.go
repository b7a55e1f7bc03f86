package linalg

// Extremes sets low and high to the least and greatest eigenvalues of one to
// Lanes() symmetric matrices, by bisection on their tridiagonal forms.
func (l *Logs) Extremes(low, high []float64, matrices [][]float64) {
	for i := range l.n {
		l.interleave(l.a[i*l.stride:], matrices, i*l.n, i*l.n+i+1)
	}
	l.reduce()
	for lane, x := range matrices {
		bound := 1.5 * Norm(x)
		low[lane], high[lane] = l.bisect(lane, 1, bound), l.bisect(lane, -1, bound)
	}
}

// bisect finds the shift at which sign·(T − shift) stops being positive definite.
func (l *Logs) bisect(lane int, sign, bound float64) float64 {
	inside := -bound
	for width := bound; width > bound*0x1p-56; width /= 2 {
		carry, definite := 0.0, true
		for i := lane; i < len(l.diag) && definite; i += l.k.lanes {
			pivot := sign*l.diag[i] - (inside + width) - carry
			carry, definite = l.off[i]*l.off[i]/pivot, pivot > 0
		}
		if definite {
			inside += width
		}
	}
	return sign * inside
}
