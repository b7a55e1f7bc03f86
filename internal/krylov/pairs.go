package krylov

import (
	"math"
	"math/rand/v2"

	"github.com/geotune/geotune/internal/linalg"
)

// LeadingByPairs is [Leading] for an operator whose cost grows with the vectors
// multiplied. It takes two at a time, which needs far fewer in all. Two find no
// more than two copies of an eigenvalue, so on finding those it starts again with a full block.
func LeadingByPairs(dim, count int, tolerance float64, limit int, multiply func(dst, z [][]float64) bool,
) (*Basis, float64) {
	if dim <= max(wholeSpace, 6*(count+1)) {
		return Leading(dim, count, tolerance, limit, multiply)
	}
	b, residual := converge(dim, count, 2, tolerance, limit*count, multiply)
	for k := 1; k < count && residual <= 100*tolerance; k++ {
		if b.values[k-1]-b.values[k] <= 1e-8*b.values[0] {
			return converge(dim, count, count+1, tolerance, limit, multiply)
		}
	}
	return b, residual
}

// converge grows a basis by the residuals of the last Ritz pairs that have not converged.
func converge(dim, count, block int, tolerance float64, limit int, multiply func(dst, z [][]float64) bool,
) (*Basis, float64) {
	b := &Basis{start: make([]float64, dim), retained: max(minRetained, 2*(count+1)), rng: *rand.NewPCG(1, 1)}
	residual := math.Inf(1)
	going := true
	last := count - 1
	for allowed := tolerance; limit > 0 && going && residual > allowed; limit-- {
		if residual <= 100*tolerance {
			allowed *= 1.1 // rounding may put the tolerance itself out of reach
		}
		first := max(min(last+2, len(b.values))-block, 0)
		b.growFrom(first, block, func(dst, z [][]float64) { going = multiply(dst, z) })
		if len(b.values) <= count {
			continue
		}
		residual = 0
		for k := count - 1; k >= 0 && residual <= allowed; k-- {
			residual = max(residual, linalg.Norm(b.Residual(k))/b.values[0])
			last = k
		}
	}
	return b, residual
}
