package geometry

import (
	"errors"
	"slices"

	"github.com/geotune/geotune/internal/linalg"
)

// SPD is the set of symmetric positive definite matrices, with the
// affine-invariant metric ⟨ξ,ζ⟩ = tr(W⁻¹ξW⁻¹ζ).
//
// A point W is held as any factor F with W = FFᵀ, and a tangent ξ whitened, as
// F⁻¹ξF⁻ᵀ; both are row-major. Exp picks the factor that makes transport along
// the step the identity. [SPD.Point] and [SPD.Matrix] convert.
type SPD struct {
	n    int
	work *spdWork
}

type spdWork struct {
	*linalg.Dense
	frame   *linalg.Frame
	a, b, c []float64
	logs    *linalg.Logs // large, and few methods need it
	group   [1][]float64
}

// NewSPD returns the manifold of n×n SPD matrices.
func NewSPD(n int) *SPD { return &SPD{n: n} }

func (s *SPD) scratch() *spdWork {
	if s.work == nil {
		s.work = &spdWork{
			Dense: linalg.NewDense(s.n), frame: linalg.NewFrame(s.n),
			a: linalg.Aligned(s.Size()), b: linalg.Aligned(s.Size()), c: linalg.Aligned(s.Size()),
		}
	}
	return s.work
}

// Size implements [Manifold].
func (s *SPD) Size() int { return s.n * s.n }

// Dim implements [Manifold].
func (s *SPD) Dim() int { return linalg.PackedSize(s.n) }

// Clone implements [Manifold].
func (s *SPD) Clone() Manifold { return NewSPD(s.n) }

// Point returns the point that stands for a symmetric row-major matrix.
func (s *SPD) Point(matrix []float64) ([]float64, error) {
	x := slices.Clone(matrix)
	if len(x) != s.Size() || !linalg.Cholesky(x, s.n) {
		return nil, errors.New("not a positive definite matrix of the manifold's size")
	}
	return x, nil
}

// Matrix sets dst to the matrix that x stands for, exactly symmetric.
func (s *SPD) Matrix(dst, x []float64) {
	s.scratch().Mul(dst, x, x, linalg.TransposeB|linalg.Symmetric)
}

// Project implements [Manifold].
func (s *SPD) Project(_, v []float64) {
	for i := range s.n {
		for j := range i {
			mean := (v[i*s.n+j] + v[j*s.n+i]) / 2
			v[i*s.n+j], v[j*s.n+i] = mean, mean
		}
	}
}

// Exp implements [Manifold]: F·exp(v/2).
func (s *SPD) Exp(dst, x, v []float64) {
	w := s.scratch()
	w.Expm1(w.a, 0.5, v)
	w.Mul(w.b, x, w.a, linalg.Plain)
	copy(dst, x)
	linalg.Axpy(1, w.b, dst)
}

// Log implements [Manifold]: log(F⁻¹YF⁻ᵀ).
func (s *SPD) Log(dst, x, y []float64) {
	w := s.scratch()
	if w.logs == nil {
		w.logs = linalg.NewLogs(s.n)
	}
	w.Split(w.frame, x)
	s.Matrix(w.a, y)
	w.group[0] = w.a
	w.logs.Compute(w.frame, w.group[:])
	w.logs.Packed(w.b, 0)
	linalg.Unpack(dst, w.b, s.n)
	w.Congruence(dst, w.frame.Q, dst, true)
}

// Distance implements [Manifold].
func (s *SPD) Distance(x, y []float64) float64 {
	v := s.scratch().c
	s.Log(v, x, y)
	return Norm(v)
}

// Transport implements [Manifold]: v → QvQᵀ, where Q is the orthogonal polar
// factor of F_to⁻¹F_from.
func (s *SPD) Transport(from, to []float64, tangents ...[]float64) {
	if slices.Equal(from, to) {
		return
	}
	w := s.scratch()
	w.Split(w.frame, to)
	w.Mul(w.a, w.frame.G, from, linalg.Plain)
	w.Mul(w.b, w.frame.Q, w.a, linalg.TransposeA)
	w.Orthogonalize(w.b)
	for _, v := range tangents {
		w.Congruence(v, w.b, v, false)
	}
}

// TransportAlong implements [Manifold]. Whitened tangents do not change.
func (s *SPD) TransportAlong(_, _ []float64, _ ...[]float64) {}

// ParallelFrame says that [SPD.TransportAlong] changes nothing.
func (s *SPD) ParallelFrame() bool { return true }
