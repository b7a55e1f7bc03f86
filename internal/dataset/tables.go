package dataset

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/dataset/spd"
	"github.com/geotune/geotune/internal/remedy"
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
	l.set.Dim, l.set.Columns = len(views[0].offsets), views[0].names()
	if l.Covariance {
		return l.covariance(views)
	}
	s := newSamples(l.job, "row", views)
	l.announce(fmt.Sprintf("a table of %s and %s", counted(len(s.verdicts), "row"), counted(s.size, "column")))
	l.noteOtherReading(views)
	if l.staysSparse() {
		return l.sparseTable(s, views)
	}
	var lengths rowLengths
	if err := s.check(func(*view) func([]float64) spd.Verdict { return l.rowJudge(lengths.part()) }); err != nil {
		return err
	}
	if err := l.keepValid(s, l.explainRow); err != nil {
		return err
	}
	if l.set.Values, l.set.block, err = s.collect(nil, l.Center || l.Scale); err != nil {
		return err
	}
	l.warnOfCounters()
	if err := l.standardise(); err != nil {
		return err
	}
	if err := l.requireSignal(); err != nil {
		return err
	}
	return l.warnOfDominance(s, &lengths)
}

// noteOtherReading says if a table is more likely a covariance matrix, or could be several.
func (l *loader) noteOtherReading(views []*view) {
	switch {
	case l.Missing, l.Labelled, l.inputs[0].likeTriples:
	case len(views) == 1 && looksLikeCovariance(views[0]):
		l.addNote(remedy.Warningf("the table is square and symmetric, like a covariance matrix, "+
			"but its rows were read as samples; %s reads it as the matrix itself", remedy.Flags("--covariance")))
	case l.Shape == AnyShape && !l.Center && !l.Scale && !l.staysSparse():
		if hint := matrixHint(l.inputs[0]); !hint.IsZero() {
			l.addNote(hint)
		}
	}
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

// rowJudge returns a check of rows, which adds the valid ones to lengths.
func (l *loader) rowJudge(lengths *squares) func(row []float64) spd.Verdict {
	return func(row []float64) spd.Verdict {
		square := floats.Dot(row, row)
		if !(square <= maxMagnitude*maxMagnitude) && slices.ContainsFunc(row, l.spoils) {
			return spd.NotFinite
		}
		lengths.add(square, 0)
		return spd.Exact
	}
}

func (l *loader) explainRow(s *samples, b batch) (cause string, advice remedy.Note) {
	row := make([]float64, s.size)
	b.read(row, b.lo)
	column := slices.IndexFunc(row, l.spoils)
	cause = fmt.Sprintf("%s has %g in column %d", s.place(b), row[column], column+1)
	flaw := b.flaw(b.lo)
	if b.sideways != nil {
		flaw = b.sideways.Flaw
	}
	if flaw != "" {
		if cause = flaw; s.views > 1 {
			cause = b.name + ", " + flaw
		}
	} else if !math.IsNaN(0 * row[column]) {
		cause += fmt.Sprintf(", and the limit is %g", maxMagnitude)
	}
	cause += b.missingCause()
	if sparse := l.spoiltColumns(s); len(sparse) > 0 && len(sparse) < s.size && !l.Transpose {
		advice = remedy.Notef("%s leaves out %s, without a number in most rows",
			b.columnsWithout(sparse), b.nameColumns(sparse))
	} else if s.size > 1 {
		advice = remedy.Plain("--columns picks other columns")
	}
	return cause, advice
}

// spoiltColumns returns the columns that spoil most of the rows in the first batch.
func (l *loader) spoiltColumns(s *samples) (columns []int) {
	b := s.batches[0]
	b.hi = min(b.hi, max(batchValues/s.size, 1))
	row, counts := make([]float64, s.size), make([]int, s.size)
	for i := b.lo; i < b.hi; i++ {
		b.read(row, i)
		for j, v := range row {
			if l.spoils(v) {
				counts[j]++
			}
		}
	}
	for j, n := range counts {
		if 2*n > b.hi-b.lo {
			columns = append(columns, j)
		}
	}
	return columns
}

// requireSignal refuses a table in which no direction leads, because there is nothing in it.
func (l *loader) requireSignal() error {
	set, largest := l.set, 0.0
	for i := range set.Samples {
		if set.Weights == nil || set.Weights[i] > 0 {
			for _, v := range set.held(i) {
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
