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
