// Package objective has the problems that geotune solves: the Karcher mean,
// the leading eigenvector, principal components, matrix completion, logistic
// regression, and any finite sum of your own.
package objective

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/parallel"
	"github.com/geotune/geotune/optim"
)

// Problem is a problem whose error can be measured.
type Problem interface {
	optim.Problem
	// Gauge prepares a reference solution, certified by its gradient, and
	// returns the measure of error against it.
	Gauge(optim.Options) (Gauge, error)
}

// Gauge returns the error of a point. It is safe for concurrent use.
type Gauge func(x []float64) (float64, error)

// ErrStopped is the error of work cut short by [optim.Options].Stop.
var ErrStopped = errors.New("stopped")

func stopped(options optim.Options) bool {
	select {
	case <-options.Stop:
		return true
	default:
		return false
	}
}

// referencePasses is far more than a reference solution should take.
const referencePasses = 2000

// maxShards bounds the partial sums of a gradient.
const maxShards = parallel.MaxWorkers

// shardsFor splits work into shards that are worth handing to another thread.
func shardsFor(work, worthwhile, most int) int {
	return max(1, min(work/worthwhile, most, maxShards))
}

// terms is the count and the weights of a problem's samples.
type terms struct {
	count   int
	weights []float64
	total   float64
}

func newTerms(values, size int, weights []float64) (terms, error) {
	if size < 1 || values == 0 || values%size != 0 {
		return terms{}, fmt.Errorf("%d values do not make whole samples of %d", values, size)
	}
	t := terms{count: values / size, weights: weights, total: float64(values / size)}
	if weights == nil {
		return t, nil
	}
	t.total = floats.Sum(weights)
	if len(weights) != t.count || !(t.total > 0) || math.IsInf(t.total, 0) || floats.Min(weights) < 0 {
		return terms{}, fmt.Errorf("need %d finite, non-negative weights with a positive sum", t.count)
	}
	return t, nil
}

// Samples implements [optim.Problem].
func (t terms) Samples() int { return t.count }

// Weights implements [optim.Problem].
func (t terms) Weights() []float64 { return t.weights }

func (t terms) weight(i int) float64 {
	if t.weights == nil {
		return 1
	}
	return t.weights[i]
}

// checkRank returns an error unless there are several subspaces of this rank to choose from.
func checkRank(rank, dim int) error {
	switch {
	case dim < 2:
		return errors.New("a table of one column has no subspace to find: it needs at least two")
	case rank < 1 || rank >= dim:
		return fmt.Errorf("the rank must be from 1 to %d, one less than the number of columns, not %d", dim-1, rank)
	}
	return nil
}

// checkMeanSquare returns an error unless arithmetic on the squares of the samples is safe.
func checkMeanSquare(meanSquare float64) error {
	if !(meanSquare > 1e-140 && meanSquare < 1e140) {
		return errors.New("the samples are all zero, or too large or small to square: rescale them")
	}
	return nil
}
