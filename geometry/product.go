package geometry

import "math"

// Product is several manifolds at once. A point is a point of each factor, one
// after another, and so is a tangent.
type Product struct{ factors }

// NewProduct returns the product of some manifolds, which may be products. It clones them.
func NewProduct(manifolds ...Manifold) *Product {
	var clones []Manifold
	for _, m := range manifolds {
		if inner, ok := m.(*Product); ok {
			for _, f := range inner.all {
				clones = append(clones, f.Clone())
			}
		} else {
			clones = append(clones, m.Clone())
		}
	}
	return &Product{newFactors(clones)}
}

// Clone implements [Manifold].
func (p *Product) Clone() Manifold { return NewProduct(p) }

// Diameter is the greatest distance between two points: infinite, unless every factor is bounded.
func (p *Product) Diameter() float64 {
	diameter := 0.0
	for _, f := range p.all {
		diameter = math.Hypot(diameter, f.diameter())
	}
	return diameter
}

// DiameterAlong is the length of the step in the direction v at which some
// factor first moves by its own diameter.
func (p *Product) DiameterAlong(v []float64) float64 {
	length, least := Norm(v), math.Inf(1)
	for _, f := range p.all {
		if part := Norm(f.part(v)); part > 0 {
			least = min(least, f.diameter()*(length/part))
		}
	}
	return least
}

func (f factor) diameter() float64 {
	if bounded, ok := f.Manifold.(interface{ Diameter() float64 }); ok {
		return bounded.Diameter()
	}
	return math.Inf(1)
}

// flat is a manifold with no unit of length of its own.
type flat interface{ Magnitude(x []float64) float64 }

// Magnitude is the size of a point's flat factors, and at least 1 if any factor is curved.
func (p *Product) Magnitude(x []float64) float64 {
	var size, least float64
	for _, f := range p.all {
		if m, ok := f.Manifold.(flat); ok {
			size = math.Hypot(size, m.Magnitude(f.part(x)))
		} else {
			least = 1
		}
	}
	return max(size, least)
}

// CurvedNorm is the length of a tangent in the factors that have no Magnitude.
func (p *Product) CurvedNorm(v []float64) float64 {
	norm := 0.0
	for _, f := range p.all {
		if _, ok := f.Manifold.(flat); !ok {
			norm = math.Hypot(norm, Norm(f.part(v)))
		}
	}
	return norm
}

// ParallelFrame reports whether TransportAlong changes nothing in any factor.
func (p *Product) ParallelFrame() bool {
	for _, f := range p.all {
		if m, ok := f.Manifold.(interface{ ParallelFrame() bool }); !ok || !m.ParallelFrame() {
			return false
		}
	}
	return true
}

// Carry moves stored vectors along a step, by each factor's Carry, or else its TransportAlong.
func (p *Product) Carry(x, step []float64, vectors ...[]float64) {
	type carrier interface {
		Carry(x, step []float64, vectors ...[]float64)
	}
	for _, f := range p.all {
		if m, ok := f.Manifold.(carrier); ok {
			m.Carry(f.part(x), f.part(step), p.parts(f, vectors)...)
		} else {
			f.TransportAlong(f.part(x), f.part(step), p.parts(f, vectors)...)
		}
	}
}
