package datagen

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/sysmem"
)

// drops are the multiples of the gap by which the large singular values fall short of 1.
var drops = []float64{0, 1, 1.1, 1.2, 1.3, 1.4}

const reflections = 3

// Eigengap returns Samples vectors of length Dim, one after another. After
// Shamir (2015) they are the columns of √N·USVᵀ, where S is 1, 1−gap, 1−1.1·gap,
// …, 1−1.4·gap, then |g|/Dim for standard normal g. So the leading eigenvalues
// of their second moment are exactly 1, (1−gap)², and so on.
func Eigengap(ctx context.Context, gap float64, o Options) ([]float64, error) {
	if o.Samples < len(drops) || o.Dim < 2 || !(gap > 0 && gap <= 0.5) {
		return nil, fmt.Errorf("eigengap data need at least %d samples, a dimension of at least 2 and a gap "+
			"above 0 and at most 0.5, not %d, %d and %g", len(drops), o.Samples, o.Dim, gap)
	}
	large := make([]float64, min(len(drops), o.Dim))
	for k := range large {
		large[k] = 1 - drops[k]*gap
	}
	return withSpectrum(ctx, o, large, func(rng *rand.Rand, _ int) float64 {
		return math.Abs(rng.NormFloat64()) / float64(o.Dim)
	})
}

// Spiked returns Samples vectors of length Dim whose second moment has rank
// leading eigenvalues log-spaced from 1 to 1/condition, and then one smaller by
// the fraction gap. These are exact. The j-th after that is about 1/(j+1) of it.
func Spiked(ctx context.Context, rank int, condition, gap float64, o Options) ([]float64, error) {
	if rank < 1 || rank >= min(o.Dim, o.Samples) || !(gap > 0 && gap < 1) {
		return nil, fmt.Errorf("spiked data need a rank from 1 to one less than both the samples and the dimension, and a gap "+
			"between 0 and 1, not rank %d of %d×%d and gap %g", rank, o.Samples, o.Dim, gap)
	}
	if err := checkCondition(condition); err != nil {
		return nil, err
	}
	large := logSpaced(rank, math.Sqrt(condition))
	next := large[rank-1] * math.Sqrt(1-gap)
	return withSpectrum(ctx, o, append(large, next), func(_ *rand.Rand, j int) float64 {
		return next / math.Sqrt(float64(j+2))
	})
}

// withSpectrum returns the columns of √N·USVᵀ, where S is the exact singular
// values and then the approximate ones. V's columns for the first are
// orthonormal. The others are orthogonal to those and, being random, nearly so
// to each other. U is a few reflections.
func withSpectrum(ctx context.Context, o Options, exact []float64, approximate func(rng *rand.Rand, j int) float64) ([]float64, error) {
	values, err := sysmem.Floats("the data", o.Samples, o.Dim)
	if err != nil {
		return nil, err
	}
	shared, large := o.stream(-1), len(exact)
	leading := orthonormal(shared, large, o.Samples)
	mirrors := orthonormal(shared, min(reflections, o.Dim-1), o.Dim)
	small := make([]float64, o.Dim-large)
	for j := range small {
		small[j] = approximate(shared, j)
	}
	row := func(i int) []float64 { return values[i*o.Dim:][:o.Dim] }

	// The first sweep draws the small columns and measures their overlap with
	// the leading ones; the second removes it and rotates.
	var overlaps [shards][]float64
	overlap := func(shard, k int) []float64 { return overlaps[shard][k*len(small):][:len(small)] }
	err = o.eachShard(ctx, 1, 0, 0.75, func(shard, _, from, to int) {
		if from == to && shard > 0 {
			return
		}
		overlaps[shard] = make([]float64, large*len(small))
		rng := o.stream(shard)
		for i := from; i < to; i++ {
			tail := row(i)[large:]
			for j, s := range small {
				tail[j] = s * rng.NormFloat64()
			}
			for k, v := range leading {
				linalg.Axpy(v[i], tail, overlap(shard, k))
			}
		}
	})
	if err != nil {
		return nil, err
	}
	for _, part := range overlaps[1:] {
		linalg.Axpy(1, part, overlaps[0])
	}
	root := math.Sqrt(float64(o.Samples))
	err = o.eachShard(ctx, 1, 0.75, 1, func(_, _, from, to int) {
		for i := from; i < to; i++ {
			d := row(i)
			for k, v := range leading {
				d[k] = root * exact[k] * v[i]
				linalg.Axpy(-v[i], overlap(0, k), d[large:])
			}
			for _, u := range mirrors {
				linalg.Axpy(-2*linalg.Dot(u, d), u, d)
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return values, nil
}

// orthonormal returns random orthonormal vectors.
func orthonormal(rng *rand.Rand, count, length int) [][]float64 {
	vectors := make([][]float64, count)
	for k := range vectors {
		v := make([]float64, length)
		for i := range v {
			v[i] = rng.NormFloat64()
		}
		for range 2 {
			for _, u := range vectors[:k] {
				linalg.Axpy(-linalg.Dot(u, v), u, v)
			}
		}
		linalg.Scale(1/linalg.Norm(v), v)
		vectors[k] = v
	}
	return vectors
}
