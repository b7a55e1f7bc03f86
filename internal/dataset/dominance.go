package dataset

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/dataset/table"
	"github.com/geotune/geotune/internal/remedy"
)

const (
	// A row or a column decides the answer if it makes up this much of the leading component,
	decidingShare = 0.9
	// and its sum of squares is this many times the other rows' mean, or the next column's.
	rowExcess, columnExcess = 20, 10
	// Among fewer rows than this, it must stand out this much more.
	fewRows, fewRowsCaution = 5, 100
	// A classifier's weights make up for a column's units, so there it must stand out more.
	featureExcess = 100
)

// squares sums up the squared lengths of rows.
type squares struct {
	sum, largest float64
	at           int
}

func (s *squares) add(square float64, row int) {
	if s.sum += square; square > s.largest {
		s.largest, s.at = square, row
	}
}

// rowLengths gathers squares from several goroutines.
type rowLengths struct {
	mu    sync.Mutex
	parts []*squares
}

func (r *rowLengths) part() *squares {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.parts = append(r.parts, new(squares))
	return r.parts[len(r.parts)-1]
}

// total returns the squares of all rows.
func (r *rowLengths) total() (all squares) {
	for _, p := range r.parts {
		all.add(p.largest, p.at)
		all.sum += p.sum - p.largest
	}
	return all
}

func caution(rows int) float64 {
	if rows < fewRows {
		return fewRowsCaution
	}
	return 1
}

// pull is how much more a row adds to the table's variance than its own square, by moving the mean.
func (l *loader) pull() float64 {
	if n := float64(l.set.Samples); l.Center {
		return n / (n - 1)
	}
	return 1
}

// standsOut reports whether the longest row is so long that it might decide the answer.
func (l *loader) standsOut(all squares) bool {
	own, n := l.pull()*all.largest, l.set.Samples
	return own > 0.01*all.sum && own*float64(n-1) > caution(n)*rowExcess*(all.sum-own)
}

// warnOfDominance names a row or a column that all but decides the leading component: it is often a header, a
// clock or a slip of units. Checked has the lengths of the rows as they were read. It is nil for a sparse
// table, and so is s for triples.
func (l *loader) warnOfDominance(s *samples, checked *rowLengths) error {
	set := l.set
	if set.Samples < 3 || set.Dim < 2 || l.inputs[0].likeTriples ||
		set.Sparse != nil && set.Dim > len(set.Sparse.Values)+sketchValues { // The sketch would outgrow the data.
		return nil
	}
	heavy := -1
	if checked == nil || l.Missing || l.Center || l.Scale || set.Weights != nil || l.standsOut(checked.total()) {
		all, err := l.measureRows()
		if err != nil {
			return err
		}
		if l.standsOut(all) {
			heavy = all.at
		}
	}
	k := newSketch(set, heavy)
	if heavy >= 0 {
		if _, share := k.leading(k.rows[0]); l.pull()*share >= decidingShare {
			l.addNote(l.rowWarning(s, heavy))
			return nil
		}
	}
	// Completion scales and centres the columns itself, after this.
	if l.Missing && l.Scale {
		return nil
	}
	if l.Missing && (l.Center || l.Triples && !l.NoCenter) {
		k.centreKnown()
	}
	excess := float64(columnExcess)
	if l.Labelled {
		excess = featureExcess
	}
	column, found := k.decidingColumn(excess, l.Missing)
	if found && !slices.Contains(l.counters, column) {
		l.addNote(l.columnWarning(column))
	}
	return nil
}

// measureRows returns the weighted squares of the rows as the problem gets them, without their gaps.
func (l *loader) measureRows() (squares, error) {
	set := l.set
	batch := max(batchValues/set.Dim, 64)
	offset := floats.Dot(set.Means, set.Means)
	var lengths rowLengths
	err := l.job.Quiet().Each("", (set.Samples+batch-1)/batch, func(k int) error {
		part := lengths.part()
		for i := k * batch; i < min((k+1)*batch, set.Samples); i++ {
			part.add(set.weight(i)*(set.square(i)+offset), i)
		}
		return nil
	})
	return lengths.total(), err
}

// square returns the squared length of a row without its gaps, less that of any Means.
func (s *Set) square(i int) (sum float64) {
	if s.Sparse != nil {
		row := s.stored(i)
		if s.Means != nil {
			sum = -2 * row.dot(s.Means)
		}
		return sum + floats.Dot(row.values, row.values)
	}
	row := s.row(i)
	if all := floats.Dot(row, row); !math.IsNaN(all) {
		return all
	}
	for _, v := range row {
		if !math.IsNaN(v) {
			sum += v * v
		}
	}
	return sum
}

func (l *loader) rowWarning(s *samples, row int) remedy.Note {
	if l.Triples {
		return remedy.Warningf("row %.40q all but decides the answer, being far larger than the other rows; "+
			"check its values", l.set.RowNames[row])
	}
	place := s.place(s.valid(row))
	if l.Labelled {
		return remedy.Warningf("%s is far larger than the other rows, and may sway the weights by itself; "+
			"remove it if it is not a sample", place)
	}
	return remedy.Warningf("%s all but decides the answer, being far larger than the other rows; "+
		"remove it if it is not a sample", place)
}

func (l *loader) columnWarning(column int) remedy.Note {
	flags := remedy.Flags("--center", "--scale")
	if l.Center || l.Labelled || l.Triples {
		flags = remedy.Flags("--scale")
	}
	advice := remedy.Notef("%s gives all columns equal weight", flags)
	in := l.inputs[0]
	var name string
	switch {
	case l.Triples:
		name = table.NameColumns([]int{column}, l.set.Columns)
	case l.Transpose:
		name = in.nameColumns([]int{column})
	default:
		name = in.nameColumns([]int{column})
		advice = remedy.Notef("%s leaves it out, and %s", in.columnsWithout([]int{column}), advice)
	}
	if l.Labelled {
		return remedy.Warningf("%s is far larger than the other columns, as an identifier or other units would be, "+
			"so it slows the fit and escapes the penalty; %s", name, advice)
	}
	return remedy.Warningf("%s all but decides the answer, being far larger than the other columns; %s", name, advice)
}

// valid returns the sample that has the given index among the valid ones, as a batch of one.
func (s *samples) valid(index int) batch {
	for _, b := range s.batches {
		for i, v := range s.verdictsOf(b) {
			if !v.Valid() {
				continue
			}
			if index--; index < 0 {
				return batch{view: b.view, lo: b.lo + i, first: b.first + i}
			}
		}
	}
	return batch{}
}
