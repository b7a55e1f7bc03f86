package objective

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parallel"
)

// maxGramDim is the longest sample for which a d×d matrix is formed. It and the
// partial sums then take 70 MB.
const maxGramDim = 2048

// meanOf returns the weighted mean of a function of the samples.
func (t terms) meanOf(team *parallel.Team, f func(i int) float64) float64 {
	var sums [maxShards]float64
	team.Run(parallel.Func(func(shard, _ int) {
		sum := 0.0
		from, to := parallel.Span(shard, maxShards, t.count, 1)
		for i := from; i < to; i++ {
			sum += t.weight(i) * f(i)
		}
		sums[shard] = sum
	}), maxShards)
	return floats.Sum(sums[:]) / t.total
}

// meanSquare is the mean of ‖d‖², which is the trace of the second moment.
func (t terms) meanSquare(team *parallel.Team, rows table) float64 {
	return t.meanOf(team, rows.squares())
}

// gramByRows is [table.gram] by the dense kernel.
func gramByRows(team *parallel.Team, rows table, count int, weight func(i int) float64) []float64 {
	return gram(team, count, rows.width(), func(sum *linalg.Gram, from, to int) {
		scratch := make([]float64, rows.width())
		for i := from; i < to; i++ {
			sum.Add(math.Sqrt(weight(i)), rows.row(i, scratch))
		}
	})
}

// gram returns the dim×dim sum of the outer products that add makes for count
// samples. The shards run a few at a time, so that only those hold partial sums,
// and are added in order.
func gram(team *parallel.Team, count, dim int, add func(sum *linalg.Gram, from, to int)) []float64 {
	shards := shardsFor(count*dim*dim, 4e6, count/1024)
	shards -= shards % min(shards, 2) // an odd shard would leave a core idle
	total := linalg.Aligned(dim * dim)
	partials := make([]*linalg.Gram, min(team.Workers(), shards, max(2, count/dim/8)))
	for first := 0; first < shards; first += len(partials) {
		running := min(len(partials), shards-first)
		team.Run(parallel.Func(func(slot, _ int) {
			if partials[slot] == nil {
				partials[slot] = linalg.NewGram(dim)
			}
			from, to := parallel.Span(first+slot, shards, count, 1)
			add(partials[slot], from, to)
			partials[slot].Flush()
		}), running)
		for _, partial := range partials[:running] {
			if partial != nil { // the team was not stopped
				partial.MoveTo(total)
			}
		}
	}
	linalg.Mirror(total, dim)
	return total
}

// multiplySymmetric sets each dst[k] to matrix·z[k].
func multiplySymmetric(team *parallel.Team, matrix []float64, dst, z [][]float64) {
	dim := len(z[0])
	shards := shardsFor(len(z)*dim*dim, 400_000, 4)
	vectors, images := linalg.Aligned(len(z)*dim), make([]float64, dim*len(z))
	for k := range z {
		copy(vectors[k*dim:], z[k])
	}
	team.Run(parallel.Func(func(shard, _ int) {
		from, to := parallel.Span(shard, shards, dim, 4)
		part := images[from*len(z) : to*len(z)]
		new(linalg.Block).Inners(part, vectors, matrix[from*dim:to*dim], dim)
		for k := range dst {
			copy(dst[k][from:to], part[k*(to-from):])
		}
	}), shards)
}

// appendRows adds the rows of a matrix to a list.
func appendRows(list [][]float64, matrix []float64, dim int) [][]float64 {
	for ; len(matrix) > 0; matrix = matrix[dim:] {
		list = append(list, matrix[:dim])
	}
	return list
}
