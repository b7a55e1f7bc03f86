package optim

import "math"

// defaultBatch follows the paper: a twentieth of 100 or 1000 matrices, and 100
// of 100,000 vectors.
func defaultBatch(p Problem) float64 {
	n := float64(p.Samples())
	if isMoment(p) {
		return max(math.Ceil(math.Sqrt(n/10)), sparseBatch(p, 4))
	}
	return max(largeBatch(n), sparseBatch(p, 4))
}

// sampleCost is the work on one sample, in sweeps over a point. It is 1 unless the samples are sparse.
func sampleCost(p Problem) float64 {
	if sparse, ok := p.(interface{ SampleCost() float64 }); ok {
		return sparse.SampleCost()
	}
	return 1
}

// sparseBatch is the number of sparse samples that cost as much as so many sweeps over a point, which a
// step makes whatever its batch. It leaves an epoch at least 20 steps, and is zero for dense samples.
func sparseBatch(p Problem, sweeps float64) float64 {
	if cost := sampleCost(p); cost < 1 {
		return math.Ceil(min(sweeps/cost, float64(p.Samples())/20))
	}
	return 0
}

// affordableDepth lowers a number of pairs until a step's work on them does not dwarf that on its sparse samples.
func affordableDepth(p Problem, depth, samples float64) float64 {
	const fewest = 5
	if cost := sampleCost(p); cost < 1 {
		return min(depth, max(math.Floor(samples*cost/2), fewest))
	}
	return depth
}

// fullBatchDefaults are those of rlbfgs and newton.
func fullBatchDefaults(p Problem) Params {
	return Params{"M": affordableDepth(p, 30, float64(p.Samples())/4)}
}

// largeBatch leaves an epoch at least 20 steps.
func largeBatch(samples float64) float64 { return math.Ceil(min(samples/20, math.Sqrt(2.5*samples))) }

// hasCostlyCalls reports whether each call for a gradient has a fixed cost worth hundreds of samples.
func hasCostlyCalls(p Problem) bool {
	costly, ok := p.(interface{ CostlyCalls() bool })
	return ok && costly.CostlyCalls()
}

// quasiNewtonBatch is larger where calls are costly: a quarter of the calls takes about a tenth more passes.
func quasiNewtonBatch(p Problem) float64 {
	samples := float64(p.Samples())
	if hasCostlyCalls(p) {
		return min(4*largeBatch(samples), math.Ceil(samples/20))
	}
	return max(largeBatch(samples), sparseBatch(p, 32))
}

// innerLoopLimits returns the most samples that an inner loop of rsv-anchor reads, and its least batch.
func innerLoopLimits(p Problem) (samples, batch float64) {
	n := float64(p.Samples())
	if hasCostlyCalls(p) {
		return 0.1 * n, largeBatch(n) / 2
	}
	return 0.2 * n, max(4, sparseBatch(p, 4)/2)
}

// defaultStep is a step for variance-reduced gradients. It is the smaller of
// what the curvature allows and what the noise of a whole epoch allows.
func defaultStep(p Problem) float64 {
	scale := p.Scale()
	noise := math.Sqrt(scale.Curvature) * math.Sqrt(scale.TermCurvature)
	return min(0.4/scale.Curvature, 0.7*defaultBatch(p)/(noise*math.Sqrt(float64(p.Samples()))))
}

// SVRGDefaults returns a "step" and a "batch" that suit variance-reduced gradients on the problem.
func SVRGDefaults(p Problem) Params {
	return Params{"step": tidy(defaultStep(p)), "batch": defaultBatch(p)}
}
