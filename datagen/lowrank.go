package datagen

import (
	"context"
	"fmt"
	"math"

	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/sysmem"
)

// mostKnown leaves a small table something to complete.
const mostKnown = 0.8

// LowRank returns a Samples×Dim table of the given rank, with NaN in its unknown
// cells: the usual benchmark of matrix completion. Its factors are Gaussian, its
// singular values are log-spaced with about the given condition number, and its
// cells have a mean square of about 1, before noise of the given standard deviation.
//
// Cells are known independently, oversampling of them for each of the table's
// rank·(Samples + Dim − rank) degrees of freedom, but no more than four in five.
// Each column has at least one.
func LowRank(ctx context.Context, rank int, condition, oversampling, noise float64, o Options) ([]float64, error) {
	if rank < 1 || rank >= min(o.Dim, o.Samples) {
		return nil, fmt.Errorf("a low-rank table needs a rank from 1 to one less than both its sides, not rank %d of %d×%d",
			rank, o.Samples, o.Dim)
	}
	if !(oversampling > 0 && noise >= 0) || math.IsInf(noise, 0) {
		return nil, fmt.Errorf("a low-rank table needs a positive oversampling and a noise of 0 or more, not %g and %g", oversampling, noise)
	}
	if err := checkCondition(condition); err != nil {
		return nil, err
	}
	values, err := sysmem.Floats("the data", o.Samples, o.Dim)
	if err != nil {
		return nil, err
	}
	basis, singular := orthonormal(o.stream(-1), rank, o.Dim), logSpaced(rank, condition)
	linalg.Scale(math.Sqrt(float64(o.Dim))/linalg.Norm(singular), singular)
	known := min(oversampling*float64(rank)*float64(o.Samples+o.Dim-rank)/float64(len(values)), mostKnown)
	err = o.eachShard(ctx, 1, 0, 1, func(shard, _, from, to int) {
		rng := o.stream(shard)
		for i := from; i < to; i++ {
			row := values[i*o.Dim:][:o.Dim]
			for k, u := range basis {
				linalg.Axpy(singular[k]*rng.NormFloat64(), u, row)
			}
			for j := range row {
				if rng.Float64() < known || j%o.Samples == i {
					row[j] += noise * rng.NormFloat64()
				} else {
					row[j] = math.NaN()
				}
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return values, nil
}
