package optim

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/linalg"
)

// pair is a displacement z and the change y of the gradient over it.
type pair struct {
	z, y   []float64
	zy, yy float64 // inner products, which transport preserves
	alpha  float64 // scratch of the two-loop recursion
}

// memory is the L-BFGS estimate of the inverse Hessian: pairs in the current
// tangent space (or near it, on a [carrier]), oldest first. Dropped pairs wait
// in its spare capacity for their storage to be reused.
type memory []pair

// add keeps a copy of a pair, unless its curvature is not positive, and says which.
func (m *memory) add(z, y []float64, depth int) bool {
	zy, yy := geometry.Inner(z, y), geometry.Inner(y, y)
	if !(zy > 0 && yy > 0) || math.IsInf(zy+yy+1/zy, 0) {
		return false
	}
	m.trim(depth - 1)
	*m = slices.Grow(*m, 1)[:len(*m)+1]
	p := &(*m)[len(*m)-1]
	*p = pair{z: append(p.z[:0], z...), y: append(p.y[:0], y...), zy: zy, yy: yy}
	return true
}

// trim drops the oldest pairs beyond depth.
func (m *memory) trim(depth int) {
	for pairs := *m; len(pairs) > depth; pairs = *m {
		oldest := pairs[0]
		copy(pairs, pairs[1:])
		pairs[len(pairs)-1] = oldest
		*m = pairs[:len(pairs)-1]
	}
}

func (m memory) clone() memory {
	clone := make(memory, len(m))
	for i, p := range m {
		p.z, p.y = slices.Clone(p.z), slices.Clone(p.y)
		clone[i] = p
	}
	return clone
}

// appendVectors adds every vector of the memory to a list.
func (m memory) appendVectors(list [][]float64) [][]float64 {
	for _, p := range m {
		list = append(list, p.z, p.y)
	}
	return list
}

// initial is the multiple of the identity that the pairs update.
func (m memory) initial() float64 { return m[len(m)-1].zy / m[len(m)-1].yy }

// apply replaces v by Hv, by the two-loop recursion (Nocedal and Wright 2006,
// Algorithm 7.4). Each update shares a sweep with the next product. The memory
// must not be empty.
func (m memory) apply(v []float64) {
	m.firstLoop(v)
	linalg.Scale(m.initial(), v)
	m.secondLoop(v)
}

func (m memory) firstLoop(v []float64) {
	last := len(m) - 1
	product := geometry.Inner(m[last].z, v)
	for i := last; i > 0; i-- {
		m[i].alpha = product / m[i].zy
		product = linalg.AxpyDot(-m[i].alpha, m[i].y, v, m[i-1].z, v)
	}
	// Fusing across the scaling would round differently, and saved means would not replay.
	m[0].alpha = product / m[0].zy
	linalg.Axpy(-m[0].alpha, m[0].y, v)
}

func (m memory) secondLoop(v []float64) {
	last, product := len(m)-1, geometry.Inner(m[0].y, v)
	for i := range last {
		product = linalg.AxpyDot(m[i].alpha-product/m[i].zy, m[i].z, v, m[i+1].y, v)
	}
	linalg.Axpy(m[last].alpha-product/m[last].zy, m[last].z, v)
}

// extremes returns the least and greatest eigenvalues of H on the tangent space
// at x. H differs from its initial value only on the span of the pairs, so a
// small eigenproblem gives them exactly.
func (m memory) extremes(manifold geometry.Manifold, x []float64) (low, high float64) {
	dim := manifold.Dim()
	_, carried := manifold.(carrier)
	var basis [][]float64
	for _, v := range m.appendVectors(nil) {
		v = slices.Clone(v)
		before := geometry.Norm(v)
		for range 2 {
			if carried {
				manifold.Project(x, v)
			}
			for _, u := range basis {
				linalg.Axpy(-geometry.Inner(u, v), u, v)
			}
		}
		if norm := geometry.Norm(v); norm > 1e-7*before && len(basis) < dim {
			linalg.Scale(1/norm, v)
			basis = append(basis, v)
		}
	}
	if len(basis) == 0 {
		return math.NaN(), math.NaN()
	}
	small := mat.NewSymDense(len(basis), nil)
	for i, u := range basis {
		image := slices.Clone(u)
		m.apply(image)
		for j, v := range basis[:i+1] {
			small.SetSym(j, i, geometry.Inner(v, image))
		}
	}
	var eigen mat.EigenSym
	if total := mat.Sum(small); math.IsNaN(total-total) || !eigen.Factorize(small, false) {
		return math.NaN(), math.NaN()
	}
	values := eigen.Values(nil)
	if len(basis) < dim {
		values = append(values, m.initial())
	}
	return slices.Min(values), slices.Max(values)
}
