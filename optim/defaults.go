package optim

import "math"

// defaultBatch follows the paper: a twentieth of 100 or 1000 matrices, and 100
// of 100,000 vectors.
func defaultBatch(p Problem) float64 {
	n := float64(p.Samples())
	if isMoment(p) {
		return math.Ceil(math.Sqrt(n / 10))
	}
	return largeBatch(n)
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
	return largeBatch(samples)
}

// innerLoopLimits returns the most samples that an inner loop of rsv-anchor reads, and its least batch.
func innerLoopLimits(p Problem) (samples, batch float64) {
	n := float64(p.Samples())
	if hasCostlyCalls(p) {
		return 0.1 * n, largeBatch(n) / 2
	}
	return 0.2 * n, 4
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
