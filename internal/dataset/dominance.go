package dataset

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/remedy"
)

const (
	// A row or a column decides the answer if it makes up this much of the leading component,
	decidingShare = 0.9
	// and its sum of squares is this many times the other rows' mean, or the next column's.
	rowExcess, columnExcess = 20, 10
	// Among fewer rows than this, it must stand out this much more.
	fewRows, fewRowsCaution = 5, 100
	// The leading component is estimated from about this many values, and at least this many rows.
	sketchValues, sketchRows = 1 << 17, 128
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
// clock or a slip of units. Checked has the lengths of the rows as they were read.
func (l *loader) warnOfDominance(s *samples, checked *rowLengths) error {
	set := l.set
	if l.Missing || set.Labels != nil || set.Samples < 3 || set.Dim < 2 {
		return nil
	}
	heavy := -1
	if set.Sparse != nil || l.standsOut(checked.total()) || l.Center || l.Scale || set.Weights != nil {
		lengths, err := l.rowLengths()
		if err != nil {
			return err
		}
		if all := lengths.total(); l.standsOut(all) {
			heavy = all.at
		}
	}
	k := newSketch(set, heavy)
	if heavy >= 0 {
		if _, share := k.leading(set.cells(heavy)); l.pull()*share >= decidingShare {
			l.addNote(remedy.Warningf("%s all but decides the answer, being far larger than the other rows; "+
				"remove it if it is not a sample", s.place(s.valid(heavy))))
			return nil
		}
	}
	if column, found := k.decidingColumn(); found {
		l.addNote(remedy.Warningf("%s all but decides the answer, being far larger than the other columns; %s",
			l.inputs[0].nameColumns([]int{column}), l.columnRemedy(column)))
	}
	return nil
}

// rowLengths measures the weighted rows as they are now.
func (l *loader) rowLengths() (*rowLengths, error) {
	set := l.set
	lengths := new(rowLengths)
	if set.Sparse != nil {
		part := lengths.part()
		offset := floats.Dot(set.Means, set.Means)
		for i := range set.Samples {
			square := offset + floats.Dot(set.held(i), set.held(i))
			if set.Means != nil {
				square -= 2 * set.dot(i, set.Means)
			}
			part.add(set.weight(i)*square, i)
		}
		return lengths, nil
	}
	return lengths, eachRun(l.job.Quiet(), "", set.Values, set.Dim, func(k int, run []float64) {
		part, i := lengths.part(), k*runLength(set.Dim)/set.Dim
		for row := range slices.Chunk(run, set.Dim) {
			part.add(set.weight(i)*floats.Dot(row, row), i)
			i++
		}
	})
}

func (l *loader) columnRemedy(column int) remedy.Note {
	flags := remedy.Flags("--center", "--scale")
	if l.Center {
		flags = remedy.Flags("--scale")
	}
	advice := remedy.Notef("%s gives all columns equal weight", flags)
	if l.Transpose {
		return advice
	}
	return remedy.Notef("%s leaves it out, and %s", l.inputs[0].columnsWithout([]int{column}), advice)
}

// sketch stands for a table by rows spread over it, with weights that make up for the others.
type sketch struct {
	set     *Set
	rows    []int
	weights []float64
}

// newSketch puts the heavy row first, unless that is -1.
func newSketch(set *Set, heavy int) (k sketch) {
	if k.set = set; heavy >= 0 {
		k = sketch{set, []int{heavy}, []float64{set.weight(heavy)}}
	}
	step := max(set.Samples/max(sketchValues/set.Dim, sketchRows), 1)
	if set.Sparse != nil {
		step = 1 // A few rows say little about columns that few rows store.
	}
	for i := 0; i < set.Samples; i += step {
		if i != heavy {
			k.rows, k.weights = append(k.rows, i), append(k.weights, float64(step)*set.weight(i))
		}
	}
	floats.Scale(1/floats.Sum(k.weights), k.weights)
	return k
}

// leading estimates the leading component by the power method, and the share of its variance that is due to
// the first row. It starts near guess.
func (k sketch) leading(guess []float64) (component []float64, share float64) {
	const steps = 12
	component, next := slices.Clone(guess), make([]float64, len(guess))
	floats.Scale(1/floats.Norm(component, 2), component)
	// Some of every other direction lets a stronger component take over.
	floats.AddConst(0.3/math.Sqrt(float64(len(guess))), component)
	for range steps {
		clear(next)
		var first, all, offset, pulled float64
		means := k.set.Means
		if means != nil {
			offset = floats.Dot(means, component)
		}
		for i, row := range k.rows {
			score := k.set.dot(row, component) - offset
			k.set.addRow(next, k.weights[i]*score, row)
			pulled += k.weights[i] * score
			if all += k.weights[i] * score * score; i == 0 {
				first = all
			}
		}
		if means != nil {
			floats.AddScaled(next, -pulled, means)
		}
		floats.ScaleTo(component, 1/floats.Norm(next, 2), next)
		share = first / all
	}
	return component, share
}

// columnSquares returns the mean square of each column.
func (k sketch) columnSquares() []float64 {
	set := k.set
	if set.Sparse != nil {
		return set.columnMeans(func(j int, v float64) float64 {
			if set.Means != nil {
				v -= set.Means[j]
			}
			return v * v
		})
	}
	sums := make([]float64, set.Dim)
	for i, row := range k.rows {
		for j, v := range set.row(row) {
			sums[j] += k.weights[i] * v * v
		}
	}
	return sums
}

func (k sketch) decidingColumn() (column int, found bool) {
	sums := k.columnSquares()
	column = floats.MaxIdx(sums)
	largest := sums[column]
	if sums[column] = 0; !(largest > caution(len(k.rows))*columnExcess*floats.Max(sums)) {
		return 0, false
	}
	clear(sums)
	sums[column] = 1
	component, _ := k.leading(sums)
	return column, component[column]*component[column] >= decidingShare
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
