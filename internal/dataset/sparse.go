package dataset

import (
	"math"
	"runtime/debug"
	"slices"

	"github.com/geotune/geotune/internal/dataset/spd"
	"github.com/geotune/geotune/internal/sparse"
)

const (
	// With at most this many cells to a stored entry, the dense kernels are quicker and take little more memory.
	cellsPerEntry = 3
	// So few cells cost nothing either way.
	fewCells = 1 << 12
	// From this many entries on, what reading left behind is worth returning to the system.
	manyEntries = 1 << 20
)

// chooseStorage makes the sparse inputs dense, unless they are a table that is better held by its entries.
func (l *loader) chooseStorage() error {
	if l.suitsSparse() {
		return nil
	}
	for _, in := range l.inputs {
		if err := in.array.MakeDense(l.job); err != nil {
			return in.fail(err)
		}
	}
	return nil
}

func (l *loader) suitsSparse() bool {
	if l.Dense || l.set.Shape != Table || l.Covariance {
		return false
	}
	var cells, entries float64
	for _, in := range l.inputs {
		cells += float64(in.array.Len())
		switch m := in.array.Stored; {
		case m == nil:
			entries += float64(in.array.Len())
		case in.array.Gaps != l.Missing:
			return false // The zeros that LIBSVM omits are known cells.
		default:
			entries += float64(len(m.Values))
		}
	}
	return l.Saved != nil && l.Saved.Sparse || cells > max(cellsPerEntry*entries, fewCells)
}

func (l *loader) staysSparse() bool {
	return slices.ContainsFunc(l.inputs, func(in *input) bool { return in.array.Stored != nil })
}

// sparseTable is the rest of table, for inputs of which some are sparse.
func (l *loader) sparseTable(s *samples, views []*view) error {
	parts := make([]*sparse.Matrix, len(views))
	verdicts := s.verdicts
	for k, v := range views {
		parts[k] = l.entriesOf(v)
		l.judgeEntries(parts[k], v.storedColumns(), verdicts)
		verdicts = verdicts[v.count():]
	}
	if err := l.keepValid(s, l.explainRow); err != nil {
		return err
	}
	for k, v := range views {
		if columns := v.storedColumns(); columns != nil {
			parts[k].Pick(columns)
		}
	}
	m := sparse.Join(parts)
	m.Rewrite(func(i int, _ []int32, values []float64) int {
		if !s.verdicts[i].Valid() {
			return sparse.DropRow
		}
		return len(values)
	})
	m.Filter(func(_ int32, value float64) bool { return l.worthStoring(value) })
	l.set.Sparse = m
	l.warnOfCounters()
	if err := l.standardiseSparse(); err != nil {
		return err
	}
	if err := l.requireSignal(); err != nil {
		return err
	}
	if len(l.set.Sparse.Values) >= manyEntries {
		defer debug.FreeOSMemory()
	}
	return l.warnOfDominance(s, nil)
}

// worthStoring reports whether a value differs from what a cell is taken to be when it is not stored.
func (l *loader) worthStoring(value float64) bool {
	if l.Missing {
		return !math.IsNaN(value)
	}
	return value != 0
}

// storedColumns returns the columns still to be picked from the view's entries, or nil for all.
func (v *view) storedColumns() []int {
	if v.array.Stored == nil {
		return nil
	}
	return v.columns
}

// entriesOf returns the entries that a view stores, or those of a dense one that are worth storing.
func (l *loader) entriesOf(v *view) *sparse.Matrix {
	if v.array.Stored != nil {
		return v.array.Stored
	}
	row := make([]float64, v.length())
	b := sparse.NewBuilder(v.count(), len(row), 0)
	for i := range v.count() {
		v.read(row, i)
		for j, value := range row {
			if l.worthStoring(value) {
				b.Add(i, j, value)
			}
		}
	}
	return b.Matrix()
}

// judgeEntries gives a verdict on each row, by the picked columns or by all if that is nil.
func (l *loader) judgeEntries(m *sparse.Matrix, picked []int, verdicts []spd.Verdict) {
	counts := slices.Repeat([]bool{picked == nil}, m.Columns)
	for _, j := range picked {
		counts[j] = true
	}
	for i := range m.Rows() {
		verdicts[i] = spd.Exact
		columns, values := m.Row(i)
		for k, value := range values {
			if l.spoils(value) && counts[columns[k]] {
				verdicts[i] = spd.NotFinite
			}
		}
	}
}

// held returns the values that a table holds for a row: all its cells, or only the stored ones.
func (s *Set) held(i int) []float64 {
	if s.Sparse == nil {
		return s.row(i)
	}
	_, values := s.Sparse.Row(i)
	return values
}

// Output returns the samples as an array to write. Gaps says that cells which are not stored are missing.
func (s *Set) Output(gaps bool) Output {
	return Output{Shape: s.Dims(), Values: s.Values, Sparse: s.Sparse, Means: s.Means, Gaps: gaps}
}

// everyStored reports whether a test holds at every stored entry.
func everyStored(m *sparse.Matrix, holds func(i, j int) bool) bool {
	for i := range m.Rows() {
		columns, _ := m.Row(i)
		for _, j := range columns {
			if !holds(i, int(j)) {
				return false
			}
		}
	}
	return true
}
