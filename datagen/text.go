package datagen

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/sysmem"
)

// Documents is labelled sparse rows. Row i has the entries from Starts[i] up to
// Starts[i+1], and Indices holds their columns.
type Documents struct {
	Starts         []int
	Indices        []int32
	Values, Labels []float64
}

// Text returns Samples sparse rows of length Dim, like the TF-IDF vectors of
// documents of so many words. The words' frequencies follow a power law from 1 to
// 1/condition. Each row has unit length, and a label of ±1 from a logistic model.
func Text(ctx context.Context, words int, condition float64, o Options) (Documents, error) {
	if o.Samples < 2 || o.Dim < 2 || o.Dim > math.MaxInt32 || words < 1 {
		return Documents{}, fmt.Errorf("text needs at least 2 samples, 2 columns and 1 word, not %d, %d and %d",
			o.Samples, o.Dim, words)
	}
	if err := checkCondition(condition); err != nil {
		return Documents{}, err
	}
	values, err := sysmem.Floats("the data", o.Samples, words)
	if err != nil {
		return Documents{}, err
	}
	shared := o.stream(-1)
	exponent := math.Log(condition) / math.Log(float64(o.Dim))
	cumulative, weights := make([]float64, o.Dim), make([]float64, o.Dim)
	for j := range weights {
		cumulative[j] = math.Pow(float64(j+1), -exponent)
		weights[j] = logOddsSpread * shared.NormFloat64()
	}
	floats.CumSum(cumulative, cumulative)
	d := Documents{Starts: []int{0}, Indices: make([]int32, 0, len(values)), Values: values[:0]}
	drawn := make([]int32, words)
	for i := 0; i < o.Samples && ctx.Err() == nil; i++ {
		rng := o.stream(i)
		for k := range drawn {
			j, _ := slices.BinarySearch(cumulative, rng.Float64()*cumulative[o.Dim-1])
			drawn[k] = int32(j)
		}
		slices.Sort(drawn)
		for _, j := range slices.Compact(drawn) {
			d.Indices = append(d.Indices, j)
			d.Values = append(d.Values, 1+exponent*math.Log(float64(j+1)))
		}
		indices, row := d.Indices[d.Starts[i]:], d.Values[d.Starts[i]:]
		linalg.Scale(1/linalg.Norm(row), row)
		chance := 1 / (1 + math.Exp(-linalg.SparseDot(indices, row, weights)))
		d.Labels = append(d.Labels, math.Copysign(1, chance-rng.Float64()))
		d.Starts = append(d.Starts, len(d.Values))
	}
	return d, ctx.Err()
}
