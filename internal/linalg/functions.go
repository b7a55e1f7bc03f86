package linalg

import "math"

// Expm1 sets dst to exp(scale·a) − I for a symmetric a. Leaving out the
// identity keeps a tiny step's digits.
func (d *Dense) Expm1(dst []float64, scale float64, a []float64) {
	n := d.n
	norm := math.Abs(scale) * Norm(a[:n*n])
	if !(norm < 1e6) {
		Fill(dst[:n*n], math.NaN())
		return
	}
	squarings := 0
	for ; norm > 0.5; norm /= 2 {
		scale /= 2
		squarings++
	}
	// The series stops at the even degree whose next term is below rounding.
	degree := 2
	for next := norm * norm / 6; next > 0x1p-54; degree += 2 {
		next *= norm * norm / float64((degree+2)*(degree+3))
	}
	x, square, sum, product := d.t0, d.t1, dst[:n*n], d.t2
	ScaleTo(x, scale, a)
	d.Mul(square, x, x, Symmetric)
	// Horner's rule in x², two terms a product; sum is scaled by k!.
	ScaleTo(sum, 1/float64(degree*(degree-1)), square)
	for k := degree - 2; ; k -= 2 {
		Axpy(1/float64(k+1), x, sum)
		if k == 0 {
			break
		}
		AddIdentity(sum, n, 1)
		d.Mul(product, square, sum, Symmetric)
		ScaleTo(sum, 1/float64(k*(k-1)), product)
	}
	for range squarings {
		d.Mul(product, sum, sum, Symmetric)
		Axpby(1, product, 2, sum)
	}
}

// Orthogonalize replaces p by the orthogonal factor of its polar
// decomposition, by the Newton–Schulz iteration (Higham 2008, §8.3). It needs
// only products, and one or two steps when p is nearly orthogonal.
func (d *Dense) Orthogonalize(p []float64) {
	const enough = 200 // singular values grow by half each step
	n := d.n
	p = p[:n*n]
	defect, change := d.t0, d.t1
	for i := range enough {
		d.Mul(defect, p, p, TransposeA|Symmetric)
		AddIdentity(defect, n, -1)
		size := Norm(defect)
		if math.IsNaN(size) || math.IsInf(size, 0) {
			break
		}
		if i == 0 && size > 1 {
			AddIdentity(defect, n, 1)
			Scale(math.Sqrt(2/Norm(defect)), p)
			continue
		}
		d.Mul(change, p, defect, Plain)
		Axpy(-0.5, change, p)
		if size < 1e-8 {
			return
		}
	}
	Fill(p, math.NaN())
}

// Cholesky replaces the symmetric matrix a by its lower triangular factor. It
// reports whether a is positive definite.
func Cholesky(a []float64, n int) bool {
	for i := range n {
		row := a[i*n:][:n]
		for j := range i {
			row[j] = (row[j] - active.dot(row[:j], a[j*n:])) / a[j*n+j]
		}
		pivot := row[i] - active.dot(row[:i], row)
		if !(pivot > 0) || math.IsInf(pivot, 0) {
			return false
		}
		row[i] = math.Sqrt(pivot)
		clear(row[i+1:])
	}
	return true
}

// invertLower sets g to the inverse of the lower triangular l, each row by
// back substitution, so that g·l − I is small.
func invertLower(g, l []float64, n int) {
	clear(g)
	for i := range n {
		row := g[i*n:][:i+1]
		row[i] = 1
		for k := i; k >= 0; k-- {
			row[k] /= l[k*n+k]
			active.axpby(-row[k], l[k*n:][:k], 1, row)
		}
	}
}

// Frame splits the inverse of a factor F as F⁻¹ = QᵀG, with G lower triangular
// and Q orthogonal. Whitening by G costs a third of whitening by F⁻¹.
type Frame struct {
	G, Q []float64
}

// NewFrame returns a Frame of order n.
func NewFrame(n int) *Frame {
	// Logs reads whole tiles of G, past its last row.
	return &Frame{G: Aligned((n + tileRows) * n), Q: Aligned(n * n)}
}

// Split fills frame for the factor f, with NaN if f is singular.
func (d *Dense) Split(frame *Frame, f []float64) {
	n := d.n
	d.Mul(d.t0, f, f, TransposeB|Symmetric)
	if Cholesky(d.t0, n) {
		invertLower(frame.G, d.t0, n)
	} else {
		Fill(frame.G[:n*n], math.NaN())
	}
	d.Mul(frame.Q, frame.G, f, Plain)
}
