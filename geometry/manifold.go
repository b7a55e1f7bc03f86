// Package geometry has the manifolds that the optimizers move on.
package geometry

import "github.com/geotune/geotune/internal/linalg"

// Manifold is a Riemannian manifold whose points and tangent vectors are slices
// of length Size. Tangents are held in orthonormal coordinates, so the metric
// is [Inner] at every point.
//
// A Manifold holds scratch space: give each goroutine its own Clone.
//
// A retraction may stand in for Exp, as on [Stiefel] and [Embedded]. Log is then
// its inverse, Distance is the chord's length, and transport is projection.
//
// Optimizers also look for optional methods:
//   - Diameter() float64 is the greatest distance on a bounded manifold.
//   - ParallelFrame() bool says that TransportAlong changes nothing.
//   - Magnitude(x []float64) float64 is the size of a point, where distances
//     carry the data's units.
//   - Carry(x, step []float64, vectors ...[]float64) is a cheaper TransportAlong
//     for stored vectors. They need not be tangents, before or after, so the
//     caller projects what it makes of them.
//   - DiameterAlong and CurvedNorm keep each factor of a [Product] to its own scale.
type Manifold interface {
	// Size is the length of a point or a tangent.
	Size() int
	// Dim is the dimension of a tangent space.
	Dim() int
	// Project replaces v by the nearest tangent at x.
	Project(x, v []float64)
	// Exp sets dst to the end of the geodesic that leaves x with velocity v.
	// dst may be x.
	Exp(dst, x, v []float64)
	// Log sets dst to the velocity at x of the shortest geodesic to y.
	Log(dst, x, y []float64)
	// Distance is the length of that geodesic.
	Distance(x, y []float64) float64
	// Transport moves tangents, in place, along the shortest geodesic between
	// two points.
	Transport(from, to []float64, tangents ...[]float64)
	// TransportAlong moves tangents, in place, from x to Exp(x, step). One of
	// them may be step.
	TransportAlong(x, step []float64, tangents ...[]float64)
	// Clone returns the same manifold with scratch space of its own.
	Clone() Manifold
}

// Inner is the inner product of two tangents at one point.
func Inner(u, v []float64) float64 { return linalg.Dot(u, v) }

// Norm is the length of a tangent.
func Norm(v []float64) float64 { return linalg.Norm(v) }

// chordLength is ‖y − x‖. It overwrites scratch.
func chordLength(scratch, x, y []float64) float64 {
	copy(scratch, y)
	linalg.Axpy(-1, x, scratch)
	return Norm(scratch)
}
