package objective

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parallel"
	"github.com/geotune/geotune/optim"
)

// Term returns the value of the i-th term of a sum at x, and sets grad to its
// Riemannian gradient there. It is called from several goroutines at once, each
// with its own copy m of the manifold.
type Term func(m geometry.Manifold, grad, x []float64, i int) float64

// Sum is the problem of minimising the mean of your own terms.
type Sum struct {
	// Measure chooses the error. Set it, or Error, before the problem is used.
	Measure Measure
	// Error, unless nil, is your own measure. It should fall to zero at a solution.
	Error Gauge

	terms
	manifold geometry.Manifold
	start    []float64
	term     Term
	scale    func() optim.Scale

	byGradient atomic.Bool // what Gauge chose
}

// NewSum returns the problem with the given number of terms, to be solved from start.
func NewSum(m geometry.Manifold, start []float64, samples int, term Term) (*Sum, error) {
	switch {
	case m == nil || term == nil || samples < 1:
		return nil, errors.New("a sum needs a manifold, a term function and at least one sample")
	case len(start) != m.Size():
		return nil, fmt.Errorf("the start has %d entries, but a point of the manifold has %d", len(start), m.Size())
	}
	s := &Sum{
		terms:    terms{count: samples, total: float64(samples)},
		manifold: m.Clone(), start: slices.Clone(start), term: term,
	}
	s.scale = sync.OnceValue(s.estimateScale)
	return s, nil
}

// Manifold implements [optim.Problem].
func (s *Sum) Manifold() geometry.Manifold { return s.manifold.Clone() }

// Start implements [optim.Problem].
func (s *Sum) Start(uint64) []float64 { return slices.Clone(s.start) }

// Scale implements [optim.Problem]. It is measured at the start.
func (s *Sum) Scale() optim.Scale { return s.scale() }

func (s *Sum) estimateScale() optim.Scale {
	return EstimateScale(s.Manifold(), s.start, s.count, s.Oracle(optim.Options{Threads: 1}))
}

// Oracle implements [optim.Problem].
func (s *Sum) Oracle(options optim.Options) optim.Oracle {
	return &sumOracle{Sum: s, team: parallel.NewTeam(options.Threads, options.Stop)}
}

type sumOracle struct {
	*Sum
	team   *parallel.Team
	parts  []sumShard
	values [maxShards]float64

	// The job in progress. A nil batch is all the samples.
	x            []float64
	batch        []int
	size, shards int
}

type sumShard struct {
	manifold  geometry.Manifold
	sum, grad []float64
}

func (o *sumOracle) Close() {}

func (o *sumOracle) Full(dst, x []float64, _ bool) float64 { return o.mean(dst, x, nil, o.count) }

func (o *sumOracle) Batch(dst, points [][]float64, batch []int) {
	for k, x := range points {
		o.mean(dst[k], x, batch, len(batch))
	}
}

func (o *sumOracle) mean(dst, x []float64, batch []int, size int) float64 {
	o.x, o.batch, o.size, o.shards = x, batch, size, shardsFor(size, 8, 8)
	for len(o.parts) < o.shards {
		o.parts = append(o.parts, sumShard{o.Manifold(), make([]float64, len(x)), make([]float64, len(x))})
	}
	o.team.Run(o, o.shards)
	clear(dst)
	for _, part := range o.parts[:o.shards] {
		linalg.Axpy(1/float64(size), part.sum, dst)
	}
	return floats.Sum(o.values[:o.shards]) / float64(size)
}

// Shard implements [parallel.Job].
func (o *sumOracle) Shard(shard, _ int) {
	part, value := o.parts[shard], 0.0
	clear(part.sum)
	from, to := parallel.Span(shard, o.shards, o.size, 1)
	for position := from; position < to; position++ {
		i := position
		if o.batch != nil {
			i = o.batch[position]
		}
		clear(part.grad)
		value += o.term(part.manifold, part.grad, o.x, i)
		linalg.Axpy(1, part.grad, part.sum)
	}
	o.values[shard] = value
}
