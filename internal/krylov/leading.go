package krylov

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geotune/geotune/internal/linalg"
)

// wholeSpace is the dimension up to which one full eigendecomposition costs less than iterating.
const wholeSpace = 64

// Leading iterates until the count leading Ritz pairs have residuals of at most
// tolerance times the first value, or until multiply has been called limit times
// or returns false. It returns the basis and the largest such relative residual.
//
// The block is one wider than count, so that a next eigenvalue equal to the last
// one wanted is found as soon as that is.
func Leading(dim, count int, tolerance float64, limit int, multiply func(dst, z [][]float64) bool) (*Basis, float64) {
	block := count + 1
	b := &Basis{start: make([]float64, dim), retained: max(minRetained, block+block/2), rng: *rand.NewPCG(1, 1)}
	if dim <= max(wholeSpace, 3*b.retained) {
		block = dim
	}
	residual, going := math.Inf(1), true
	for ; limit > 0 && going && residual > tolerance; limit-- {
		b.Grow(block, func(dst, z [][]float64) { going = multiply(dst, z) })
		residual = 0
		for k := count - 1; k >= 0 && (residual <= tolerance || limit == 1); k-- { // the last converges last
			residual = max(residual, linalg.Norm(b.Residual(k))/b.values[0])
		}
	}
	return b, residual
}

// Vectors returns the leading Ritz vectors, one after another.
func (b *Basis) Vectors(count int) []float64 {
	vectors := make([]float64, 0, count*len(b.start))
	for k := range count {
		vectors = append(vectors, b.Vector(k)...)
	}
	return vectors
}

// RandomFrame returns count random orthonormal vectors of length dim, one after another.
func RandomFrame(dim, count int, seed uint64) []float64 {
	return extend(nil, make([]float64, count*dim), dim, seed)
}

// Extend appends more vectors to an orthonormal frame, by the Gram–Schmidt
// process. Both hold vectors of length dim, one after another.
func Extend(frame, more []float64, dim int) []float64 { return extend(frame, more, dim, 1) }

// extend takes a random vector in place of one that adds nothing to the span.
func extend(frame, more []float64, dim int, seed uint64) []float64 {
	b := New(make([]float64, dim), seed)
	b.vectors = slices.Collect(slices.Chunk(frame, dim))
	for v := range slices.Chunk(slices.Clone(more), dim) {
		for !orthonormalize(v, b.vectors) {
			v = b.random()
		}
		b.vectors = append(b.vectors, v)
	}
	return slices.Concat(b.vectors...)
}
