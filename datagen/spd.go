package datagen

import (
	"context"
	"fmt"

	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parallel"
	"github.com/geotune/geotune/internal/sysmem"
)

// SPD returns Samples matrices of order Dim, one after another, each with the
// given condition number and unit Frobenius norm. After Bini and Iannazzo, each
// is WᵀW, shifted and scaled, where W is the difference of two uniform matrices.
func SPD(ctx context.Context, condition float64, o Options) ([]float64, error) {
	if o.Samples < 1 || o.Dim < 2 || !(condition >= 1 && condition <= 1e14) {
		return nil, fmt.Errorf("SPD data need at least 1 sample, a dimension of at least 2 and a condition number "+
			"from 1 to 1e14, not %d, %d and %g", o.Samples, o.Dim, condition)
	}
	n, lanes := o.Dim, linalg.Lanes()
	values, err := sysmem.Floats("the data", o.Samples, n, n)
	if err != nil {
		return nil, err
	}
	type scratch struct {
		dense        *linalg.Dense
		logs         *linalg.Logs
		w, low, high []float64
	}
	var workers [parallel.MaxWorkers]*scratch
	err = o.eachShard(ctx, lanes, 0, 1, func(_, worker, from, to int) {
		for ; from < to; from += lanes {
			if workers[worker] == nil {
				workers[worker] = &scratch{
					linalg.NewDense(n), linalg.NewLogs(n), make([]float64, n*n), make([]float64, lanes), make([]float64, lanes),
				}
			}
			s, group := workers[worker], make([][]float64, min(lanes, to-from))
			for lane := range group {
				rng := o.stream(from + lane)
				for i := range s.w {
					s.w[i] = rng.Float64() - rng.Float64()
				}
				group[lane] = values[(from+lane)*n*n:][:n*n]
				s.dense.Mul(group[lane], s.w, s.w, linalg.TransposeA|linalg.Symmetric)
			}
			s.logs.Extremes(s.low, s.high, group)
			for lane, x := range group {
				stretch := (1 - 1/condition) / (s.high[lane] - s.low[lane])
				linalg.Scale(stretch, x)
				linalg.AddIdentity(x, n, 1/condition-stretch*s.low[lane])
				linalg.Scale(1/linalg.Norm(x), x)
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return values, nil
}
