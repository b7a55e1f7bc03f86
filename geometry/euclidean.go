package geometry

import (
	"math"

	"github.com/geotune/geotune/internal/linalg"
)

// Euclidean is flat space: a step is a sum, and transport changes nothing.
type Euclidean struct{ n int }

// NewEuclidean returns the space of vectors of length n.
func NewEuclidean(n int) *Euclidean { return &Euclidean{n} }

// Size implements [Manifold].
func (e *Euclidean) Size() int { return e.n }

// Dim implements [Manifold].
func (e *Euclidean) Dim() int { return e.n }

// Clone implements [Manifold].
func (e *Euclidean) Clone() Manifold { return NewEuclidean(e.n) }

// Project implements [Manifold]. Every vector is a tangent.
func (e *Euclidean) Project(_, _ []float64) {}

// Exp implements [Manifold]: x + v.
func (e *Euclidean) Exp(dst, x, v []float64) {
	copy(dst, x)
	linalg.Axpy(1, v, dst)
}

// Log implements [Manifold]: y − x.
func (e *Euclidean) Log(dst, x, y []float64) {
	copy(dst, y)
	linalg.Axpy(-1, x, dst)
}

// Distance implements [Manifold].
func (e *Euclidean) Distance(x, y []float64) float64 {
	distance := 0.0
	for i := range x {
		distance = math.Hypot(distance, y[i]-x[i])
	}
	return distance
}

// Transport implements [Manifold].
func (e *Euclidean) Transport(_, _ []float64, _ ...[]float64) {}

// ParallelFrame says that [Euclidean.TransportAlong] changes nothing.
func (e *Euclidean) ParallelFrame() bool { return true }

// TransportAlong implements [Manifold].
func (e *Euclidean) TransportAlong(_, _ []float64, _ ...[]float64) {}

// Magnitude is the size of a point, as this space has no unit of length of its own.
func (e *Euclidean) Magnitude(x []float64) float64 { return Norm(x) }
