package geometry

import (
	"math"

	"github.com/geotune/geotune/internal/linalg"
)

// Stiefel is the set of k orthonormal vectors of length d, with the metric of
// the space around it. With k = d these are the orthogonal matrices, and no step
// changes the sign of the determinant.
//
// A point is its k vectors one after another: the rows of a k×d matrix X. A
// tangent V has VXᵀ antisymmetric. Exp is the polar retraction, and transport is
// projection (Absil, Mahony and Sepulchre 2008, §4.1 and §8.1).
type Stiefel struct {
	d, k int
	work *stiefelWork
}

type stiefelWork struct {
	*linalg.Dense
	*linalg.Block
	wide, end              []float64 // k×d
	a, b, inverse, stretch []float64 // k×k
}

// NewStiefel returns the manifold of k orthonormal vectors of length d, for 1 ≤ k ≤ d.
func NewStiefel(d, k int) *Stiefel { return &Stiefel{d: d, k: k} }

func (s *Stiefel) scratch() *stiefelWork {
	if s.work == nil {
		small := func() []float64 { return make([]float64, s.k*s.k) }
		s.work = &stiefelWork{
			Dense: linalg.NewDense(s.k), Block: new(linalg.Block),
			wide: linalg.Aligned(s.Size()), end: linalg.Aligned(s.Size()),
			a: small(), b: small(), inverse: small(), stretch: small(),
		}
	}
	return s.work
}

// Size implements [Manifold].
func (s *Stiefel) Size() int { return s.d * s.k }

// Dim implements [Manifold].
func (s *Stiefel) Dim() int { return s.d*s.k - linalg.PackedSize(s.k) }

// Clone implements [Manifold].
func (s *Stiefel) Clone() Manifold { return NewStiefel(s.d, s.k) }

// Diameter bounds [Stiefel.Distance].
func (s *Stiefel) Diameter() float64 { return 2 * math.Sqrt(float64(s.k)) }

// Matrix sets dst to the row-major d×k matrix whose columns are the vectors of x.
func (s *Stiefel) Matrix(dst, x []float64) { linalg.Transpose(dst, x, s.k, s.d) }

// Project implements [Manifold]: V − sym(VXᵀ)X.
func (s *Stiefel) Project(x, v []float64) {
	w := s.scratch()
	w.Inners(w.a, v, x, s.d)
	linalg.Transpose(w.b, w.a, s.k, s.k)
	linalg.Axpy(1, w.b, w.a)
	w.Combine(v, -0.5, w.a, x, s.d)
}

// Exp implements [Manifold]: the polar factor of X + V, by the Newton–Schulz
// iteration. It is NaN if the step is not finite, or so long that X rounds away.
func (s *Stiefel) Exp(dst, x, v []float64) {
	const enough = 100 // small singular values grow by half each turn
	w := s.scratch()
	copy(dst, x)
	linalg.Axpy(1, v, dst)
	for turn := range enough {
		w.Inners(w.a, dst, dst, s.d)
		linalg.AddIdentity(w.a, s.k, -1)
		defect := linalg.Norm(w.a)
		if !(defect < 1e28) {
			break
		}
		// Singular values above √3 would change sign. This leaves none above √2.
		if turn == 0 && defect > 1 {
			linalg.Scale(math.Sqrt(2/(1+defect)), dst)
			w.Inners(w.a, dst, dst, s.d)
			linalg.AddIdentity(w.a, s.k, -1)
		}
		copy(w.wide, dst)
		w.Combine(dst, -0.5, w.a, w.wide, s.d)
		if defect < 1e-8 {
			return
		}
	}
	linalg.Fill(dst, math.NaN())
}

// Log implements [Manifold], as the inverse of Exp. Exp reaches less than a right
// angle; for a point beyond that, Log is the projected chord.
func (s *Stiefel) Log(dst, x, y []float64) {
	w := s.scratch()
	copy(w.wide, y)
	linalg.Axpy(-1, x, w.wide)
	if s.findStretch(x, y, w.wide) {
		w.Combine(w.wide, 1, w.stretch, y, s.d)
	}
	s.Project(x, w.wide)
	copy(dst, w.wide)
}

// findStretch sets stretch to the symmetric E for which D + EY is a tangent, D
// being the chord Y − X, and reports whether Exp takes that tangent to y. With
// M = YXᵀ, E solves EM + MᵀE = DDᵀ. Smith's method writes that as E = C + AᵀEA,
// for A = (I − M)(I + M)⁻¹, and doubles the terms of the series at each turn.
func (s *Stiefel) findStretch(x, y, chord []float64) bool {
	const enough = 40
	w, k := s.work, s.k
	w.Inners(w.inverse, y, x, s.d)
	linalg.AddIdentity(w.inverse, k, 1)
	w.Mul(w.a, w.inverse, w.inverse, linalg.TransposeA|linalg.Symmetric)
	if !linalg.Cholesky(w.a, k) {
		return false
	}
	for i := range k {
		linalg.SolveCholesky(w.a, w.inverse[i*k:][:k]) // leaves (I + M)⁻ᵀ
	}
	w.Inners(w.a, chord, chord, s.d)
	linalg.Scale(2, w.a)
	w.Congruence(w.stretch, w.inverse, w.a, false)
	power := w.inverse // of Aᵀ
	linalg.Scale(2, power)
	linalg.AddIdentity(power, k, -1)
	for range enough {
		if size := linalg.Norm(power); !(size > 1e-8) {
			return size >= 0
		}
		w.Congruence(w.a, power, w.stretch, false)
		linalg.Axpy(1, w.a, w.stretch)
		w.Mul(w.a, power, power, linalg.Plain)
		copy(power, w.a)
	}
	return false
}

// Distance implements [Manifold]. It is the length of the chord, ‖X − Y‖.
func (s *Stiefel) Distance(x, y []float64) float64 { return chordLength(s.scratch().wide, x, y) }

// Transport implements [Manifold], by projection.
func (s *Stiefel) Transport(_, to []float64, tangents ...[]float64) {
	for _, v := range tangents {
		s.Project(to, v)
	}
}

// TransportAlong implements [Manifold], by projection.
func (s *Stiefel) TransportAlong(x, step []float64, tangents ...[]float64) {
	end := s.scratch().end
	s.Exp(end, x, step)
	s.Transport(x, end, tangents...)
}

// Carry leaves vectors as they are, in the space around the manifold.
func (s *Stiefel) Carry(_, _ []float64, _ ...[]float64) {}
