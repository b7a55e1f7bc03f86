package geometry

import (
	"math"

	"github.com/geotune/geotune/internal/linalg"
)

// Embedded is a manifold given by a projection and a retraction, with the metric
// of the space around it. Transport is projection.
type Embedded struct {
	dim       int
	project   func(x, v []float64)
	retract   func(dst, x, v []float64)
	end, next []float64
}

// NewEmbedded returns a manifold of dimension dim among the vectors of length size.
//
// project replaces v by the nearest tangent at x. retract sets dst, which overlaps
// neither x nor v, to a point of the manifold that is x + v to first order.
// Every Clone shares the two functions, so several goroutines call them at once:
// they must keep no scratch space between calls, and change only their result.
func NewEmbedded(size, dim int, project func(x, v []float64), retract func(dst, x, v []float64)) *Embedded {
	return &Embedded{dim: dim, project: project, retract: retract, end: make([]float64, size), next: make([]float64, size)}
}

// Size implements [Manifold].
func (e *Embedded) Size() int { return len(e.end) }

// Dim implements [Manifold].
func (e *Embedded) Dim() int { return e.dim }

// Clone implements [Manifold].
func (e *Embedded) Clone() Manifold { return NewEmbedded(e.Size(), e.dim, e.project, e.retract) }

// Project implements [Manifold].
func (e *Embedded) Project(x, v []float64) { e.project(x, v) }

// Exp implements [Manifold], by the retraction.
func (e *Embedded) Exp(dst, x, v []float64) {
	e.retract(e.end, x, v)
	copy(dst, e.end)
}

// Log implements [Manifold]. It inverts the retraction: starting from the projected
// chord, it adds the projected miss for as long as that shrinks quickly. The
// result is exact for near points, and rough for far ones.
func (e *Embedded) Log(dst, x, y []float64) {
	const enough, shrinkage = 100, 0.8
	copy(e.next, y)
	linalg.Axpy(-1, x, e.next)
	e.project(x, e.next)
	copy(dst, e.next)
	last := math.Inf(1)
	for range enough {
		e.retract(e.end, x, e.next)
		linalg.Axpby(1, y, -1, e.end)
		e.project(x, e.end)
		miss := Norm(e.end)
		if !(miss < shrinkage*last) {
			return
		}
		last = miss
		copy(dst, e.next)
		linalg.Axpy(1, e.end, e.next)
	}
}

// Distance implements [Manifold]. It is the length of the chord, ‖x − y‖.
func (e *Embedded) Distance(x, y []float64) float64 { return chordLength(e.end, x, y) }

// Transport implements [Manifold], by projection.
func (e *Embedded) Transport(_, to []float64, tangents ...[]float64) {
	for _, v := range tangents {
		e.project(to, v)
	}
}

// TransportAlong implements [Manifold], by projection.
func (e *Embedded) TransportAlong(x, step []float64, tangents ...[]float64) {
	e.retract(e.end, x, step)
	e.Transport(x, e.end, tangents...)
}

// Carry leaves vectors as they are, in the space around the manifold.
func (e *Embedded) Carry(_, _ []float64, _ ...[]float64) {}
