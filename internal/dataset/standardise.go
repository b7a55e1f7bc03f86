package dataset

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/dataset/job"
)

// standardise centres and scales the table as asked. Means and deviations are weighted.
func (l *loader) standardise() error {
	if l.Missing {
		return nil // completion does both itself, from the cells that it fits, and undoes them
	}
	if l.Center {
		if err := l.center(); err != nil {
			return err
		}
		l.note("subtracted each column's mean")
	}
	if !l.Scale {
		return nil
	}
	variances, err := l.variances()
	if err != nil {
		return err
	}
	scales := l.deviations(variances)
	return l.eachRow(l.job, "scaling", func(row []float64) { floats.Div(row, scales) })
}

// center works with differences from one row, so that a large offset costs no digits and a constant column
// becomes exactly zero.
func (l *loader) center() error {
	pivot := l.pivot()
	mean, err := l.meanRow(l.job.Part(0, 0.5), "centring", func(row, _ []float64) []float64 {
		floats.Sub(row, pivot)
		return row
	})
	if err != nil {
		return err
	}
	return l.eachRow(l.job.Part(0.5, 1), "centring", func(row []float64) { floats.Sub(row, mean) })
}

// variances divides by N, as DᵀD/N does, so that a centred and scaled table gives the correlation matrix.
func (l *loader) variances() ([]float64, error) {
	pivot := l.pivot()
	mean, err := l.meanRow(l.job.Part(0, 0.5), "measuring", func(row, scratch []float64) []float64 { return floats.SubTo(scratch, row, pivot) })
	if err != nil {
		return nil, err
	}
	return l.meanRow(l.job.Part(0.5, 1), "measuring", func(row, scratch []float64) []float64 {
		floats.Sub(floats.SubTo(scratch, row, pivot), mean)
		return floats.MulTo(scratch, scratch, scratch)
	})
}

// deviations turns variances into what --scale divides by, which is 1 for a constant column.
func (l *loader) deviations(variances []float64) []float64 {
	var constant []int
	for j, v := range variances {
		if variances[j] = math.Sqrt(v); !(v > 0) {
			variances[j], constant = 1, append(constant, j)
		}
	}
	note := "divided each column by its standard deviation"
	if constant != nil {
		note += fmt.Sprintf(", except for the constant %s", l.inputs[0].nameColumns(constant))
	}
	l.note(note)
	return variances
}

// pivot returns the heaviest row.
func (l *loader) pivot() []float64 { return slices.Clone(l.set.row(l.set.heaviest())) }

// heaviest returns the first sample with the greatest weight.
func (s *Set) heaviest() int {
	if s.Weights == nil {
		return 0
	}
	return floats.MaxIdx(s.Weights)
}

func (s *Set) totalWeight() float64 {
	if s.Weights == nil {
		return float64(s.Samples)
	}
	return floats.Sum(s.Weights)
}

func (s *Set) row(i int) []float64 { return s.Values[i*s.Dim:][:s.Dim] }

func (s *Set) weight(i int) float64 {
	if s.Weights == nil {
		return 1
	}
	return s.Weights[i]
}

// meanRow returns the weighted mean of what term makes of each row.
func (l *loader) meanRow(j job.Job, stage string, term func(row, scratch []float64) []float64) ([]float64, error) {
	set := l.set
	d, length, total := set.Dim, runLength(set.Dim), set.totalWeight()
	sums := make([][]float64, (len(set.Values)+length-1)/length)
	err := eachRun(j, stage, set.Values, d, func(k int, run []float64) {
		sum, scratch := make([]float64, d), make([]float64, d)
		for i := range len(run) / d {
			values, share := term(run[i*d:][:d], scratch), set.weight(k*length/d+i)/total
			floats.AddScaled(sum, share, values)
		}
		sums[k] = sum
	})
	if err != nil {
		return nil, err
	}
	mean := make([]float64, d)
	for _, sum := range sums {
		floats.Add(mean, sum)
	}
	return mean, nil
}

func (l *loader) eachRow(j job.Job, stage string, change func(row []float64)) error {
	return eachRun(j, stage, l.set.Values, l.set.Dim, func(_ int, run []float64) {
		for row := range slices.Chunk(run, l.set.Dim) {
			change(row)
		}
	})
}
