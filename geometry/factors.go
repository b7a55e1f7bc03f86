package geometry

import "math"

// factors applies the maps of [Manifold] to each part of a concatenated point.
type factors struct {
	all       []factor
	size, dim int
	list      [][]float64 // passes parts of vectors on without allocating
}

type factor struct {
	Manifold
	from, to int
}

func newFactors(manifolds []Manifold) factors {
	p := factors{all: make([]factor, len(manifolds))}
	for i, m := range manifolds {
		p.all[i] = factor{Manifold: m, from: p.size, to: p.size + m.Size()}
		p.size += m.Size()
		p.dim += m.Dim()
	}
	return p
}

func (f factor) part(x []float64) []float64 { return x[f.from:f.to:f.to] }

// parts returns a factor's part of each vector, in a list that lasts until the next call.
func (p *factors) parts(f factor, vectors [][]float64) [][]float64 {
	p.list = p.list[:0]
	for _, v := range vectors {
		p.list = append(p.list, f.part(v))
	}
	return p.list
}

// Size implements [Manifold].
func (p *factors) Size() int { return p.size }

// Dim implements [Manifold].
func (p *factors) Dim() int { return p.dim }

// Project implements [Manifold].
func (p *factors) Project(x, v []float64) {
	for _, f := range p.all {
		f.Project(f.part(x), f.part(v))
	}
}

// Exp implements [Manifold].
func (p *factors) Exp(dst, x, v []float64) {
	for _, f := range p.all {
		f.Exp(f.part(dst), f.part(x), f.part(v))
	}
}

// Log implements [Manifold].
func (p *factors) Log(dst, x, y []float64) {
	for _, f := range p.all {
		f.Log(f.part(dst), f.part(x), f.part(y))
	}
}

// Distance implements [Manifold].
func (p *factors) Distance(x, y []float64) float64 {
	distance := 0.0
	for _, f := range p.all {
		distance = math.Hypot(distance, f.Distance(f.part(x), f.part(y)))
	}
	return distance
}

// Transport implements [Manifold].
func (p *factors) Transport(from, to []float64, tangents ...[]float64) {
	for _, f := range p.all {
		f.Transport(f.part(from), f.part(to), p.parts(f, tangents)...)
	}
}

// TransportAlong implements [Manifold].
func (p *factors) TransportAlong(x, step []float64, tangents ...[]float64) {
	for _, f := range p.all {
		f.TransportAlong(f.part(x), f.part(step), p.parts(f, tangents)...)
	}
}
