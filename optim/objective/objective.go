// Package objective has the problems that geotune solves: the Karcher mean,
// the leading eigenvector, and any finite sum of your own.
package objective

import (
	"errors"
	"fmt"
	"math"
	"sync"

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

// shelf lends out scratch space, so that memory follows the runs that are
// computing and not the runs that exist. Unlike a sync.Pool it survives garbage
// collection, which keeps inner steps from allocating.
type shelf[T any] struct {
	mu   sync.Mutex
	idle []*T
	made int
}

// take returns an idle item, or else a new zero one unless limit exist already.
func (s *shelf[T]) take(limit int) *T {
	s.mu.Lock()
	defer s.mu.Unlock()
	if last := len(s.idle) - 1; last >= 0 {
		item := s.idle[last]
		s.idle = s.idle[:last]
		return item
	}
	if s.made >= limit {
		return nil
	}
	s.made++
	return new(T)
}

func (s *shelf[T]) put(item *T) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.idle = append(s.idle, item)
}
