// Package optim has stochastic and full-batch methods that minimise a mean of
// terms over a Riemannian manifold. Each is a state machine that can be
// stepped, adjusted and cloned. A run depends on its seed and parameters, and
// not on the number of threads.
package optim

import "github.com/geotune/geotune/geometry"

// Problem is a weighted mean of terms, one a sample. Runs on several goroutines
// share one Problem.
//
// A problem whose gradients carry the data's units should also have a method
// GradientUnit(objective float64) float64, giving the size of a large gradient.
// [Solver]'s tolerance is then relative to it.
//
// One for which each call for a gradient has a fixed cost, as a call into Python has, should have
// a method CostlyCalls() bool that returns true. rsv-lbfgs and rsv-anchor then take larger batches.
//
// One with sparse samples should have a method SampleCost() float64, giving the work on a sample as a
// share of that on a dense one. The less it is, the larger are the batches and the fewer the pairs.
type Problem interface {
	// Manifold returns the domain, for one goroutine's use.
	Manifold() geometry.Manifold
	// Samples is the number of terms.
	Samples() int
	// Weights holds a non-negative weight for each term, or is nil if they are
	// equal. Mini-batches are drawn in proportion to it.
	Weights() []float64
	// Start returns a new copy of the starting point.
	Start(seed uint64) []float64
	// Scale says how large a step can be.
	Scale() Scale
	// Oracle returns a source of gradients, for one goroutine's use.
	Oracle(Options) Oracle
}

// Scale describes a problem's curvature. Default steps and the safeguard come
// from it, which makes them independent of the data's units.
type Scale struct {
	// Curvature is about the largest eigenvalue of the objective's Hessian.
	Curvature float64
	// TermCurvature is the same for a typical single term.
	TermCurvature float64
}

// Oracle computes Riemannian gradients.
type Oracle interface {
	// Full sets dst to the gradient at x and returns the objective. anchor says
	// that Batch will be asked about x, so that its terms are worth keeping.
	Full(dst, x []float64, anchor bool) float64
	// Batch sets each dst[k] to the plain mean of some terms' gradients at points[k].
	Batch(dst, points [][]float64, batch []int)
	// Close gives back the oracle's memory.
	Close()
}

// MomentOracle is the oracle of a leading eigenvector problem, which minimises
// −zᵀCz on the sphere, C being the second moment of the samples.
type MomentOracle interface {
	Oracle
	// Multiply sets each dst[k] to C·z[k], in one pass.
	Multiply(dst, z [][]float64)
	// Sample returns one sample, which the caller must not change. It is valid until the next call.
	Sample(i int) []float64
}

// changeOracle is an oracle for which a difference of gradients costs less than two.
type changeOracle interface {
	// Changes sets each dst[k] to ∇f_I(points[k]) − Γ∇f_I(x), for one or two points.
	// next is the batch that will probably follow, of the same size.
	Changes(dst [][]float64, x []float64, points [][]float64, batch, next []int)
}

// Options are the settings of a run that are not parameters of its method.
type Options struct {
	// Seed picks the mini-batches, and the starting point if that is random.
	Seed uint64
	// Threads limits the threads of one gradient. Zero means one a core.
	Threads int
	// Stop, once closed, cuts gradients short. The run's state then means nothing.
	Stop <-chan struct{}
}
