package dataset

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/dataset/spd"
)

// The solvers square the values and add them up, which needs room on both sides.
const (
	maxMagnitude = 1e140
	minMagnitude = 1e-140
)

// table builds a table from the rows of all inputs.
func (l *loader) table() error {
	views, err := l.alignTables()
	if err != nil {
		return err
	}
	s := newSamples(l.job, "row", views)
	l.announce(fmt.Sprintf("a table of %s and %s", counted(len(s.verdicts), "row"), counted(s.size, "column")))
	if l.Shape == AnyShape && !l.Center {
		if hint := matrixHint(l.inputs[0]); hint != "" {
			l.note(hint)
		}
	}
	if err := s.check(func(*view) func([]float64) spd.Verdict { return l.judgeRow }); err != nil {
		return err
	}
	if err := l.keepValid(s, l.explainRow); err != nil {
		return err
	}
	l.set.Dim, l.set.Columns = s.size, views[0].names()
	if l.set.Values, l.set.block, err = s.collect(nil, l.Center); err != nil {
		return err
	}
	if l.Center {
		if err := l.center(); err != nil {
			return err
		}
		l.note("subtracted each column's mean")
	}
	return l.requireSignal()
}

// alignTables checks that the rows of all inputs can go below one another.
func (l *loader) alignTables() ([]*view, error) {
	views := make([]*view, len(l.inputs))
	first := l.inputs[0]
	for i, in := range l.inputs {
		if in.width() != first.width() {
			return nil, fmt.Errorf("%s has %s but %s has %d; --columns picks the same ones from each",
				first.name, counted(first.width(), "numeric column"), in.name, in.width())
		}
		if in.names() != nil && first.names() != nil && !slices.Equal(in.names(), first.names()) {
			return nil, fmt.Errorf("%s and %s have different column names or orders; --columns picks the same ones from each by name", first.name, in.name)
		}
		views[i] = rows(in)
	}
	return views, nil
}

func unusable(v float64) bool { return !(math.Abs(v) <= maxMagnitude) }

// spoils reports whether a value makes its row invalid.
func (l *loader) spoils(v float64) bool { return unusable(v) && !(l.Missing && math.IsNaN(v)) }

func (l *loader) judgeRow(row []float64) spd.Verdict {
	if floats.Dot(row, row) <= maxMagnitude*maxMagnitude || !slices.ContainsFunc(row, l.spoils) {
		return spd.Exact
	}
	return spd.NotFinite
}

func (l *loader) explainRow(s *samples, b batch) (cause, remedy string) {
	row := make([]float64, s.size)
	b.read(row, b.lo)
	column := slices.IndexFunc(row, l.spoils)
	cause = fmt.Sprintf("%s has %g in column %d", s.place(b), row[column], column+1)
	if flaw := b.flaw(b.lo); flaw != "" {
		if cause = flaw; s.views > 1 {
			cause = b.name + ", " + flaw
		}
	} else if !math.IsNaN(0 * row[column]) {
		cause += fmt.Sprintf(", and the limit is %g", maxMagnitude)
	}
	if s.size > 1 {
		remedy = "--columns picks other columns"
	}
	return cause, remedy
}

// center subtracts the weighted mean row. It works with differences from one row, so that a large offset
// costs no digits and a constant column becomes exactly zero.
func (l *loader) center() error {
	set := l.set
	d, length := set.Dim, runLength(set.Dim)
	pivotRow, total := 0, float64(set.Samples)
	if set.Weights != nil {
		pivotRow, total = floats.MaxIdx(set.Weights), floats.Sum(set.Weights)
	}
	pivot := slices.Clone(set.Values[pivotRow*d:][:d])
	sums := make([][]float64, (len(set.Values)+length-1)/length)
	err := eachRun(l.job.Part(0, 0.5), "centring", set.Values, d, func(k int, run []float64) {
		sums[k] = make([]float64, d)
		for i := range len(run) / d {
			row, weight := run[i*d:][:d], 1.0
			if set.Weights != nil {
				weight = set.Weights[k*length/d+i]
			}
			floats.Sub(row, pivot)
			floats.AddScaled(sums[k], weight/total, row)
		}
	})
	if err != nil {
		return err
	}
	mean := make([]float64, d)
	for _, sum := range sums {
		floats.Add(mean, sum)
	}
	return eachRun(l.job.Part(0.5, 1), "centring", set.Values, d, func(_ int, run []float64) {
		for row := range slices.Chunk(run, d) {
			floats.Sub(row, mean)
		}
	})
}

// requireSignal refuses a table in which no direction leads, because there is nothing in it.
func (l *loader) requireSignal() error {
	set, largest := l.set, 0.0
	for i := range set.Samples {
		if set.Weights == nil || set.Weights[i] > 0 {
			for _, v := range set.Values[i*set.Dim:][:set.Dim] {
				if math.Abs(v) > largest {
					largest = math.Abs(v)
				}
			}
		}
		if largest >= minMagnitude {
			return nil
		}
	}
	cause := "the data is all zero"
	switch {
	case largest > 0:
		return l.fail(fmt.Errorf("the largest value is %g, too small to square; rescale the data to above %g", largest, minMagnitude))
	case l.Center:
		cause = "all rows are equal, so with --center the data is all zero"
	case set.Weights != nil:
		cause = "the rows with positive weight are all zero"
	}
	return l.fail(errors.New(cause + ", and there is nothing to find in it"))
}
