package objective

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parallel"
)

// summand is the part of an oracle that knows its terms.
type summand interface {
	// add adds the gradients at each point, over a span of the samples, to sums.
	// It returns the sum of the values at the first point.
	add(sums, points [][]float64, span linalg.Span, worker int) float64
}

// partialSums holds, for each shard but the first, a sum for each point.
type partialSums [maxShards][][]float64

// averager takes means over the samples on several threads, in an order that
// does not depend on how many.
type averager struct {
	terms    terms
	summand  summand
	team     *parallel.Team
	cost     int // of one term, in multiplications by a vector kernel
	partials *pool[partialSums]

	// The job in progress.
	work        *partialSums
	dst, points [][]float64
	span        linalg.Span
	shards      int
	values      [maxShards]float64
	single      [2][]float64
}

// full sets dst to the weighted mean gradient at x, and returns the mean value.
func (a *averager) full(dst, x []float64) float64 {
	a.single = [2][]float64{dst, x}
	return a.mean(a.single[:1], a.single[1:], nil)
}

// mean is full for several points, or the plain mean of a batch if that is not nil.
func (a *averager) mean(dst, points [][]float64, batch []int) float64 {
	a.work = a.partials.take(math.MaxInt)
	defer a.partials.put(a.work)
	total := a.terms.total
	a.dst, a.points, a.span = dst, points, linalg.Span{To: a.terms.count, Weights: a.terms.weights}
	if batch != nil {
		a.span, total = linalg.Span{Pick: batch, To: len(batch)}, float64(len(batch))
	}
	// A shard must also repay the clearing and adding of its partial sums.
	a.shards = shardsFor(a.span.To*a.cost, 40_000+16*len(dst[0]), a.span.To/4)
	for s := 1; s < a.shards; s++ {
		for len(a.work[s]) < len(dst) {
			a.work[s] = append(a.work[s], linalg.Aligned(len(dst[0])))
		}
	}
	a.team.Run(a, a.shards)
	for k, sum := range dst {
		for _, partial := range a.work[1:a.shards] {
			linalg.Axpy(1, partial[k], sum)
		}
		linalg.Scale(1/total, sum)
	}
	return floats.Sum(a.values[:a.shards]) / total
}

// Shard implements [parallel.Job].
func (a *averager) Shard(shard, worker int) {
	sums, span := a.dst, a.span
	if shard > 0 {
		sums = a.work[shard][:len(sums)]
	}
	for _, sum := range sums {
		clear(sum)
	}
	span.From, span.To = parallel.Span(shard, a.shards, span.To, 4)
	a.values[shard] = a.summand.add(sums, a.points, span, worker)
}
