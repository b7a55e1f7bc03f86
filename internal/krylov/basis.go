// Package krylov finds the leading eigenpairs of a symmetric operator by the
// block Lanczos method with full orthogonalisation and thick restarts.
package krylov

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/geotune/geotune/internal/linalg"
)

// A restart keeps minRetained Ritz vectors, or more if more are wanted, and
// comes when the basis would pass three times that.
const minRetained = 16

// Basis is an orthonormal basis of a Krylov space with its images under the
// operator. Vectors never change once added, so a copy of a Basis is a clone.
type Basis struct {
	start           []float64
	retained        int
	vectors, images [][]float64
	projected       [][]float64 // lower triangle of VᵀCV
	values          []float64   // Ritz values, largest first
	mixtures        *mat.Dense  // the columns are Ritz vectors in the basis, smallest first
	rng             rand.PCG
}

// New returns an empty basis that will grow from the unit vector start.
func New(start []float64, seed uint64) Basis {
	return Basis{start: start, retained: minRetained, rng: *rand.NewPCG(seed, 0x6b72796c6f76)}
}

// Values returns the Ritz values, largest first.
func (b *Basis) Values() []float64 { return b.values }

// Vector returns the k-th Ritz vector.
func (b *Basis) Vector(k int) []float64 { return b.mix(b.vectors, k) }

// Residual returns Cv − θv for the k-th Ritz pair.
func (b *Basis) Residual(k int) []float64 {
	r := b.mix(b.images, k)
	linalg.Axpy(-b.values[k], b.Vector(k), r)
	return r
}

func (b *Basis) mix(of [][]float64, k int) []float64 {
	sum := make([]float64, len(b.start))
	for i, v := range of {
		linalg.Axpy(b.mixtures.At(i, len(of)-1-k), v, sum)
	}
	return sum
}

// Grow adds up to block vectors, with one call of multiply. They are the
// leading residuals, which span what the Lanczos recurrence would add.
func (b *Basis) Grow(block int, multiply func(dst, z [][]float64)) { b.growFrom(0, block, multiply) }

// growFrom is Grow by the residuals from that of Ritz pair first on.
func (b *Basis) growFrom(first, block int, multiply func(dst, z [][]float64)) {
	if held := len(b.vectors); held > b.retained && held+block > 3*b.retained {
		b.restart(b.retained)
	} else if held == len(b.start) {
		b.restart(held - 1) // the space is full, and only rounding is left to remove
	}
	vectors, images := slices.Clip(b.vectors), slices.Clip(b.images)
	held := len(vectors)
	for k := range min(block, len(b.start)-held) {
		var next []float64
		switch {
		case first+k < held:
			next = b.Residual(first + k)
		case k == 0:
			next = slices.Clone(b.start)
		}
		for !orthonormalize(next, vectors) {
			next = b.random()
		}
		vectors, images = append(vectors, next), append(images, make([]float64, len(next)))
	}
	multiply(images[held:], vectors[held:])
	b.extend(vectors, images)
}

func (b *Basis) random() []float64 {
	rng, v := rand.New(&b.rng), make([]float64, len(b.start))
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

// orthonormalize makes v a unit vector orthogonal to basis, and reports false
// if nothing of it was outside. Twice is enough (Parlett 1998, §6.9).
func orthonormalize(v []float64, basis [][]float64) bool {
	for round := range 3 {
		norm := linalg.Norm(v)
		if !(norm > 1e-300) || math.IsInf(norm, 0) || round == 2 && norm < 0.5 {
			return false
		}
		linalg.Scale(1/norm, v)
		if round < 2 {
			for _, u := range basis {
				linalg.Axpy(-linalg.Dot(u, v), u, v)
			}
		}
	}
	return true
}

func (b *Basis) restart(keep int) {
	vectors, images := make([][]float64, keep), make([][]float64, keep)
	for k := range keep {
		vectors[k], images[k] = b.mix(b.vectors, k), b.mix(b.images, k)
	}
	b.projected = nil
	b.extend(vectors, images)
}

// extend takes the longer basis and solves the projected problem.
func (b *Basis) extend(vectors, images [][]float64) {
	b.vectors, b.images, b.projected = vectors, images, slices.Clip(b.projected)
	n := len(vectors)
	if n == 0 {
		return
	}
	for i := len(b.projected); i < n; i++ {
		row := make([]float64, i+1)
		for j := range row {
			row[j] = linalg.Dot(vectors[j], images[i])
		}
		b.projected = append(b.projected, row)
	}
	small, finite := mat.NewSymDense(n, nil), true
	for i, row := range b.projected {
		for j, v := range row {
			small.SetSym(j, i, v)
			finite = finite && !math.IsNaN(v-v)
		}
	}
	var eigen mat.EigenSym
	b.values, b.mixtures = make([]float64, n), mat.NewDense(n, n, nil)
	if !finite || !eigen.Factorize(small, true) {
		linalg.Fill(b.values, math.NaN())
		linalg.Fill(b.mixtures.RawMatrix().Data, math.NaN())
		return
	}
	eigen.VectorsTo(b.mixtures)
	slices.Reverse(eigen.Values(b.values))
}
