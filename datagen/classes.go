package datagen

import (
	"context"
	"fmt"
	"math"

	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/sysmem"
)

// logOddsSpread is the standard deviation of the true log-odds. The best
// classifier is then right about 84% of the time.
const logOddsSpread = 3

// TwoClasses returns Samples Gaussian vectors of length Dim, and a label of ±1
// for each, drawn from a logistic model with weights in a random direction. The
// eigenvalues of their covariance follow a power law from 1 to 1/condition, as
// those of real features do; a few reflections turn its axes.
func TwoClasses(ctx context.Context, condition float64, o Options) (values, labels []float64, err error) {
	if o.Samples < 2 || o.Dim < 2 {
		return nil, nil, fmt.Errorf("two classes need at least 2 samples and a dimension of at least 2, not %d and %d", o.Samples, o.Dim)
	}
	if err := checkCondition(condition); err != nil {
		return nil, nil, err
	}
	if values, err = sysmem.Floats("the data", o.Samples, o.Dim); err != nil {
		return nil, nil, err
	}
	shared, exponent := o.stream(-1), math.Log(condition)/math.Log(float64(o.Dim))
	mirrors := orthonormal(shared, min(reflections, o.Dim-1), o.Dim)
	deviations, weights, spread := make([]float64, o.Dim), make([]float64, o.Dim), 0.0
	for j := range weights {
		deviations[j], weights[j] = math.Pow(float64(j+1), -exponent/2), shared.NormFloat64()
		spread = math.Hypot(spread, deviations[j]*weights[j])
	}
	linalg.Scale(logOddsSpread/spread, weights)
	labels = make([]float64, o.Samples)
	err = o.eachShard(ctx, 1, 0, 1, func(shard, _, from, to int) {
		rng := o.stream(shard)
		for i := from; i < to; i++ {
			row := values[i*o.Dim:][:o.Dim]
			for j, s := range deviations {
				row[j] = s * rng.NormFloat64()
			}
			labels[i] = math.Copysign(1, 1/(1+math.Exp(-linalg.Dot(weights, row)))-rng.Float64())
			for _, u := range mirrors {
				linalg.Axpy(-2*linalg.Dot(u, row), u, row)
			}
		}
	})
	if err != nil {
		return nil, nil, err
	}
	return values, labels, nil
}
