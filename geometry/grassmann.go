package geometry

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/geotune/geotune/internal/linalg"
)

// Grassmann is the set of k-dimensional subspaces of a space of dimension d,
// with the metric whose distance is the norm of the principal angles.
//
// A point is held as any orthonormal basis, its k vectors one after another:
// the rows of a k×d matrix X. A tangent V has VXᵀ = 0. For an orthogonal Q, QX
// is the same point and QV the same tangent; Log and Transport allow for that.
// The formulas are those of Edelman, Arias and Smith (1998, §2.5).
type Grassmann struct {
	d, k int
	work *grassmannWork
}

type grassmannWork struct {
	*linalg.Dense
	*linalg.Block
	wide, turn                     []float64 // k×d
	square, sinc, versine, a, b, q []float64 // k×k
}

// NewGrassmann returns the manifold of k-dimensional subspaces of vectors of length d.
func NewGrassmann(d, k int) *Grassmann { return &Grassmann{d: d, k: k} }

func (g *Grassmann) scratch() *grassmannWork {
	if g.work == nil {
		small := func() []float64 { return make([]float64, g.k*g.k) }
		g.work = &grassmannWork{
			Dense: linalg.NewDense(g.k), Block: new(linalg.Block),
			wide: linalg.Aligned(g.Size()), turn: linalg.Aligned(g.Size()),
			square: small(), sinc: small(), versine: small(), a: small(), b: small(), q: small(),
		}
	}
	return g.work
}

// Size implements [Manifold].
func (g *Grassmann) Size() int { return g.d * g.k }

// Dim implements [Manifold].
func (g *Grassmann) Dim() int { return g.k * (g.d - g.k) }

// Clone implements [Manifold].
func (g *Grassmann) Clone() Manifold { return NewGrassmann(g.d, g.k) }

// Diameter is the greatest distance between two points.
func (g *Grassmann) Diameter() float64 { return math.Pi / 2 * math.Sqrt(float64(min(g.k, g.d-g.k))) }

// Matrix sets dst to the row-major d×k matrix whose columns are the basis x.
func (g *Grassmann) Matrix(dst, x []float64) { linalg.Transpose(dst, x, g.k, g.d) }

// Project implements [Manifold]: V − VXᵀX.
func (g *Grassmann) Project(x, v []float64) {
	w := g.scratch()
	w.Inners(w.a, v, x, g.d)
	w.Combine(v, -1, w.a, x, g.d)
}

// Exp implements [Manifold]: cos(Θ)X + Θ⁻¹sin(Θ)V, where Θ² = VVᵀ.
func (g *Grassmann) Exp(dst, x, v []float64) {
	w := g.scratch()
	g.angles(v)
	w.Mul(w.a, w.square, w.versine, linalg.Symmetric)
	clear(w.wide)
	w.Combine(w.wide, -1, w.a, x, g.d)
	w.Combine(w.wide, 1, w.sinc, v, g.d)
	copy(dst, x)
	linalg.Axpy(1, w.wide, dst)
	g.orthonormalize(dst)
}

// angles sets square to Θ² = VVᵀ, sinc to Θ⁻¹sin Θ and versine to Θ⁻²(I − cos Θ).
// Both are series in Θ², so no SVD is needed. Long steps are halved first.
func (g *Grassmann) angles(v []float64) {
	w, k := g.work, g.k
	w.Inners(w.square, v, v, g.d)
	norm, halvings := linalg.Norm(w.square), 0
	if !(norm < 1e12) {
		linalg.Fill(w.sinc, math.NaN())
		linalg.Fill(w.versine, math.NaN())
		return
	}
	for ; norm > 1; norm /= 4 {
		halvings++
	}
	scale, term := math.Ldexp(1, -2*halvings), w.b
	for _, m := range [][]float64{term, w.sinc, w.versine} {
		clear(m)
	}
	linalg.AddIdentity(term, k, 1)
	for n, size := 1.0, 1.0; size > 0x1p-54; n += 2 { // term is ±Θⁿ⁻¹/n!
		linalg.Axpy(1, term, w.sinc)
		linalg.Axpy(1/(n+1), term, w.versine)
		w.Mul(w.a, term, w.square, linalg.Symmetric)
		linalg.ScaleTo(term, -scale/((n+1)*(n+2)), w.a)
		size *= norm / ((n + 1) * (n + 2))
	}
	for range halvings { // sin 2θ = 2 sin θ cos θ, and 1 − cos 2θ = 2 sin²θ
		w.Mul(w.a, w.square, w.versine, linalg.Symmetric)
		w.Mul(w.b, w.sinc, w.a, linalg.Symmetric)
		w.Mul(w.versine, w.sinc, w.sinc, linalg.Symmetric)
		linalg.Scale(0.5, w.versine)
		linalg.Axpy(-scale, w.b, w.sinc)
		scale *= 4
	}
}

// orthonormalize removes rounding drift from a basis without turning it, by
// Newton–Schulz steps. One is enough unless the step was huge.
func (g *Grassmann) orthonormalize(x []float64) {
	w := g.work
	for range 20 {
		w.Inners(w.a, x, x, g.d)
		linalg.AddIdentity(w.a, g.k, -1)
		copy(w.wide, x)
		w.Combine(x, -0.5, w.a, w.wide, g.d)
		if !(linalg.Norm(w.a) > 1e-8) {
			return
		}
	}
}

// align sets q to the polar factor of XYᵀ, wide to QY, which is the basis of y
// nearest to x, and square to the symmetric matrix cos Θ = X(QY)ᵀ.
func (g *Grassmann) align(x, y []float64) {
	w := g.scratch()
	w.Inners(w.a, x, y, g.d)
	copy(w.q, w.a)
	if w.Orthogonalize(w.q); math.IsNaN(w.q[0]) && !math.IsNaN(linalg.Norm(w.a)) {
		// At a right angle XYᵀ is singular, and any of its polar factors will do.
		var svd mat.SVD
		var left, right mat.Dense
		if svd.Factorize(mat.NewDense(g.k, g.k, w.a), mat.SVDFull) {
			svd.UTo(&left)
			svd.VTo(&right)
			mat.NewDense(g.k, g.k, w.q).Mul(&left, right.T())
		}
	}
	w.Mul(w.square, w.a, w.q, linalg.TransposeB|linalg.Symmetric)
	clear(w.wide)
	w.Combine(w.wide, 1, w.q, y, g.d)
}

// Log implements [Manifold]: Θ/sin Θ times the part of QY orthogonal to X. Going
// through QY − X keeps the digits of small angles.
func (g *Grassmann) Log(dst, x, y []float64) {
	g.align(x, y)
	w, k := g.work, g.k
	linalg.Axpy(-1, x, w.wide)
	g.Project(x, w.wide)
	var eigen mat.EigenSym
	if math.IsNaN(linalg.Norm(w.square)) || !eigen.Factorize(mat.NewSymDense(k, w.square), true) {
		linalg.Fill(dst, math.NaN())
		return
	}
	eigen.VectorsTo(mat.NewDense(k, k, w.a))
	for j, cos := range eigen.Values(nil) {
		stretch := 1.0
		if cos < 1 {
			angle := math.Acos(cos)
			stretch = angle / math.Sin(angle)
		}
		for i := range k {
			w.b[i*k+j] = stretch * w.a[i*k+j]
		}
	}
	w.Mul(w.q, w.b, w.a, linalg.TransposeB|linalg.Symmetric)
	clear(dst)
	w.Combine(dst, 1, w.q, w.wide, g.d)
}

// Distance implements [Manifold].
func (g *Grassmann) Distance(x, y []float64) float64 {
	v := g.scratch().turn
	g.Log(v, x, y)
	return Norm(v)
}

// Transport implements [Manifold]: V → Qᵀ(V − VZᵀ(I + cos Θ)⁻¹(X + Z)), where
// Z = QY is aligned with X.
func (g *Grassmann) Transport(from, to []float64, tangents ...[]float64) {
	if slices.Equal(from, to) {
		return
	}
	g.align(from, to)
	w, k := g.work, g.k
	linalg.AddIdentity(w.square, k, 1)
	if !linalg.Cholesky(w.square, k) {
		linalg.Fill(w.square, math.NaN())
	}
	linalg.Transpose(w.b, w.q, k, k)
	linalg.Axpy(1, from, w.wide)
	for _, v := range tangents {
		w.Inners(w.a, v, w.wide, g.d) // VZᵀ, as VXᵀ is zero
		for i := range k {
			linalg.SolveCholesky(w.square, w.a[i*k:][:k])
		}
		copy(w.turn, v)
		w.Combine(w.turn, -1, w.a, w.wide, g.d)
		clear(v)
		w.Combine(v, 1, w.b, w.turn, g.d)
	}
}

// TransportAlong implements [Manifold]: T → T − TVᵀ(Θ⁻¹sin(Θ)X + Θ⁻²(I − cos Θ)V)
// for the step V.
func (g *Grassmann) TransportAlong(x, step []float64, tangents ...[]float64) {
	w := g.scratch()
	g.angles(step)
	copy(w.wide, step)
	clear(w.turn)
	w.Combine(w.turn, 1, w.sinc, x, g.d)
	w.Combine(w.turn, 1, w.versine, step, g.d)
	for _, v := range tangents {
		w.Inners(w.a, v, w.wide, g.d)
		w.Combine(v, -1, w.a, w.turn, g.d)
	}
}
