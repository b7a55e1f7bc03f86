package parent

import "github.com/geotune/geotune/optim"

// chooseMethod picks a method from the problem's size alone, so that the choice repeats.
func chooseMethod(p optim.Problem) (name string, params optim.Params) {
	// With fewer samples, the calls for mini-batches take longer than the passes that they save.
	const worthSampling = 20_000
	if p.Samples() < worthSampling {
		return "rlbfgs", nil
	}
	return "rsv-anchor", nil
}
