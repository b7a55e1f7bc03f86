package objective

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/optim"
)

// EstimateScale measures a problem's curvature at its start, from the gradients
// of about 60 mini-batches of at most 64 terms. It does not close the oracle.
func EstimateScale(m geometry.Manifold, start []float64, samples int, oracle optim.Oracle) optim.Scale {
	const looks = 8
	rng := rand.New(rand.NewPCG(1, 1))
	curvature := func(batch []int) float64 {
		gradient := func(dst, x []float64) { oracle.Batch([][]float64{dst}, [][]float64{x}, batch) }
		grad := make([]float64, len(start))
		gradient(grad, start)
		return hessianNorm(rng, m, start, grad, 6, gradient)
	}
	batch := make([]int, min(samples, looks*looks))
	for i := range batch {
		batch[i] = i * samples / len(batch)
	}
	scale := optim.Scale{Curvature: curvature(batch)}
	for i := range looks {
		scale.TermCurvature += curvature(batch[i*len(batch)/looks:][:1]) / looks
	}
	if !(scale.Curvature > 0) || math.IsInf(scale.Curvature, 0) {
		scale.Curvature = 1
	}
	if !(scale.TermCurvature > scale.Curvature) {
		scale.TermCurvature = scale.Curvature
	}
	return scale
}

// hessianNorm estimates the norm of the Hessian at x, where the gradient is
// grad, by the power method on differences of gradients.
func hessianNorm(rng *rand.Rand, m geometry.Manifold, x, grad []float64, steps int,
	gradient func(dst, x []float64),
) float64 {
	const reach = 1e-4
	v, near := randomTangent(rng, m, x), slices.Clone(x)
	for range steps {
		if linalg.Norm(v) == 0 {
			break
		}
		linalg.Scale(reach/linalg.Norm(v), v)
		m.Exp(near, x, v)
		gradient(v, near)
		m.Transport(near, x, v)
		linalg.Axpy(-1, grad, v)
	}
	return linalg.Norm(v) / reach
}
