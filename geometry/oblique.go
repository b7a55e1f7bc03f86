package geometry

import (
	"math"
	"slices"

	"github.com/geotune/geotune/internal/linalg"
)

// Oblique is the set of k unit vectors of length d, held one after another. It
// is a product of spheres, and its maps are exact.
type Oblique struct {
	factors
	d, k int
}

// NewOblique returns the manifold of k unit vectors of length d.
func NewOblique(d, k int) *Oblique {
	// The factors take turns, so they can share one sphere's scratch space.
	return &Oblique{factors: newFactors(slices.Repeat([]Manifold{NewSphere(d)}, k)), d: d, k: k}
}

// Clone implements [Manifold].
func (o *Oblique) Clone() Manifold { return NewOblique(o.d, o.k) }

// Diameter is the greatest distance between two points.
func (o *Oblique) Diameter() float64 { return math.Pi * math.Sqrt(float64(o.k)) }

// Matrix sets dst to the row-major d×k matrix whose columns are the vectors of x.
func (o *Oblique) Matrix(dst, x []float64) { linalg.Transpose(dst, x, o.k, o.d) }

// Carry leaves vectors as they are, in the space around the manifold.
func (o *Oblique) Carry(_, _ []float64, _ ...[]float64) {}
