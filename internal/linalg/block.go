package linalg

// Block does arithmetic on a few long vectors, stored one after another as the
// rows of a matrix. It holds scratch space; the zero value is ready.
type Block struct {
	at   [8]int
	coef [8]float64
}

// four points the kernels at four rows, repeating the last if too few are left.
func (s *Block) four(first, rows, dim int) {
	for r := range 4 {
		s.at[r] = min(first+r, rows-1) * dim
		s.at[4+r] = s.at[r]
	}
}

// Inners sets dst to ABᵀ, for matrices whose rows have length dim.
func (s *Block) Inners(dst, a, b []float64, dim int) { s.inners(dst, a, b, dim, false) }

// LowerInners is Inners for a caller that reads nothing above the diagonal.
func (s *Block) LowerInners(dst, a, b []float64, dim int) { s.inners(dst, a, b, dim, true) }

func (s *Block) inners(dst, a, b []float64, dim int, lower bool) {
	m, n := len(a)/dim, len(b)/dim
	for j := 0; j < n; j += 4 {
		s.four(j, n, dim)
		first := 0
		if lower {
			first = j
		}
		for i := first; i < m; i += 2 {
			next := min(i+1, m-1)
			active.rowsDots(&s.coef, b, &s.at, a[i*dim:][:dim], a[next*dim:][:dim])
			for r := range min(4, n-j) {
				dst[i*n+j+r], dst[next*n+j+r] = s.coef[r], s.coef[4+r]
			}
		}
	}
}

// Combine adds alpha·CB to dst. The rows of dst and B have length dim, and the
// two must not overlap.
func (s *Block) Combine(dst []float64, alpha float64, c, b []float64, dim int) {
	m, n := len(dst)/dim, len(b)/dim
	for j := 0; j < n; j += 4 {
		s.four(j, n, dim)
		clear(s.coef[:])
		for i := 0; i < m; i += 2 {
			next := min(i+1, m-1)
			for r := range min(4, n-j) {
				s.coef[r], s.coef[4+r] = alpha*c[i*n+j+r], alpha*c[next*n+j+r]
			}
			if next == i {
				active.rowsAdd(&s.coef, b, &s.at, dst[i*dim:][:dim])
			} else {
				active.rowsAddTwo(&s.coef, b, &s.at, dst[i*dim:][:dim], dst[next*dim:][:dim])
			}
		}
	}
}

// Transpose sets dst to the transpose of the rows×columns matrix a.
func Transpose(dst, a []float64, rows, columns int) {
	for i := range rows {
		for j, v := range a[i*columns:][:columns] {
			dst[j*rows+i] = v
		}
	}
}

// SolveCholesky replaces b by (LLᵀ)⁻¹b, for a factor L from [Cholesky].
func SolveCholesky(l, b []float64) {
	n := len(b)
	for i := range n {
		sum := b[i]
		for j, v := range l[i*n:][:i] {
			sum -= v * b[j]
		}
		b[i] = sum / l[i*n+i]
	}
	for i := n - 1; i >= 0; i-- {
		x := b[i] / l[i*n+i]
		b[i] = x
		for j, v := range l[i*n:][:i] {
			b[j] -= v * x
		}
	}
}
