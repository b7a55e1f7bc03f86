package geometry

import (
	"math"

	"github.com/geotune/geotune/internal/linalg"
)

// Sphere is the set of unit vectors, with the metric of the space around it.
type Sphere struct {
	a, b []float64
}

// NewSphere returns the sphere of unit vectors of length n.
func NewSphere(n int) *Sphere {
	return &Sphere{a: make([]float64, n), b: make([]float64, n)}
}

// Size implements [Manifold].
func (s *Sphere) Size() int { return len(s.a) }

// Dim implements [Manifold].
func (s *Sphere) Dim() int { return len(s.a) - 1 }

// Clone implements [Manifold].
func (s *Sphere) Clone() Manifold { return NewSphere(s.Size()) }

// Diameter is the greatest distance between two points.
func (s *Sphere) Diameter() float64 { return math.Pi }

// Project implements [Manifold].
func (s *Sphere) Project(x, v []float64) { linalg.Axpy(-Inner(x, v), x, v) }

// Exp implements [Manifold].
func (s *Sphere) Exp(dst, x, v []float64) {
	copy(dst, x)
	angle := Norm(v)
	if angle == 0 {
		return
	}
	sin, cos := math.Sincos(angle)
	linalg.Axpby(sin/angle, v, cos, dst)
	linalg.Scale(1/Norm(dst), dst) // rounding would drift off the sphere
}

// toward leaves the part of y orthogonal to x in s.a, and returns its length
// and the angle. Going through y − x and atan2 keeps the digits of small angles.
func (s *Sphere) toward(x, y []float64) (length, angle float64) {
	copy(s.a, y)
	linalg.Axpy(-1, x, s.a)
	s.Project(x, s.a)
	length = Norm(s.a)
	return length, math.Atan2(length, Inner(x, y))
}

// Log implements [Manifold]. It is not defined between opposite points.
func (s *Sphere) Log(dst, x, y []float64) {
	length, angle := s.toward(x, y)
	if length == 0 {
		clear(dst)
		return
	}
	linalg.ScaleTo(dst, angle/length, s.a)
}

// Distance implements [Manifold].
func (s *Sphere) Distance(x, y []float64) float64 {
	_, angle := s.toward(x, y)
	return angle
}

// Transport implements [Manifold]. On tangents it is the reflection in the
// plane orthogonal to from + to.
func (s *Sphere) Transport(from, to []float64, tangents ...[]float64) {
	copy(s.a, from)
	linalg.Axpy(1, to, s.a)
	squares := Inner(s.a, s.a)
	if squares == 0 {
		return // opposite points share their tangent space
	}
	for _, v := range tangents {
		linalg.Axpy(-2*Inner(s.a, v)/squares, s.a, v)
	}
}

// TransportAlong implements [Manifold].
func (s *Sphere) TransportAlong(x, step []float64, tangents ...[]float64) {
	angle := Norm(step)
	if angle < 1e-300 || len(tangents) == 0 {
		return
	}
	heading, turn := s.a, s.b
	sin, cos := math.Sincos(angle)
	linalg.ScaleTo(heading, 1/angle, step)
	copy(turn, x)
	linalg.Axpby(cos-1, heading, -sin, turn)
	last := len(tangents) - 1
	along := Inner(heading, tangents[0])
	for i, v := range tangents[:last] {
		along = linalg.AxpyDot(along, turn, v, heading, tangents[i+1])
	}
	linalg.Axpy(along, turn, tangents[last])
}
