package dataset

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The leading component is estimated from about this many values, and at least this many rows.
const sketchValues, sketchRows = 1 << 17, 128

// storedRow is the values that a row has. If columns is nil, they are the first ones.
type storedRow struct {
	columns []int32
	values  []float64
}

// stored returns a row without its gaps or the zeros of a sparse table, and before Means are subtracted.
func (s *Set) stored(i int) (r storedRow) {
	if s.Sparse != nil {
		r.columns, r.values = s.Sparse.Row(i)
		return r
	}
	row := s.row(i)
	if !floats.HasNaN(row) {
		return storedRow{values: row}
	}
	for j, v := range row {
		if !math.IsNaN(v) {
			r.columns = append(r.columns, int32(j))
			r.values = append(r.values, v)
		}
	}
	return r
}

func (r storedRow) column(k int) int {
	if r.columns == nil {
		return k
	}
	return int(r.columns[k])
}

func (r storedRow) dot(x []float64) (sum float64) {
	if r.columns == nil {
		return floats.Dot(r.values, x[:len(r.values)])
	}
	for k, j := range r.columns {
		sum += r.values[k] * x[j]
	}
	return sum
}

func (r storedRow) addTo(x []float64, factor float64) {
	if r.columns == nil {
		floats.AddScaled(x[:len(r.values)], factor, r.values)
	}
	for k, j := range r.columns {
		x[j] += factor * r.values[k]
	}
}

// sketch stands for a table by rows spread over it, with weights that make up for the others.
type sketch struct {
	rows    []storedRow
	weights []float64
	dim     int
	means   storedRow // still to be subtracted from each row; empty if none are
}

// newSketch puts the heavy row first, unless that is -1.
func newSketch(set *Set, heavy int) sketch {
	k := sketch{dim: set.Dim, means: storedRow{values: set.Means}}
	add := func(i, standsFor int) {
		k.rows = append(k.rows, set.stored(i))
		k.weights = append(k.weights, float64(standsFor)*set.weight(i))
	}
	if heavy >= 0 {
		add(heavy, 1)
	}
	rowLength := set.Dim
	if set.Sparse != nil {
		rowLength = len(set.Sparse.Values)/set.Samples + 1
	}
	step := max(set.Samples/max(sketchValues/rowLength, sketchRows), 1)
	for i := 0; i < set.Samples; i += step {
		if i != heavy {
			add(i, step)
		}
	}
	floats.Scale(1/floats.Sum(k.weights), k.weights)
	return k
}

// leading estimates the leading component by the power method, and the share of its variance that is due to
// the first row. It starts near guess.
func (k sketch) leading(guess storedRow) (component []float64, share float64) {
	const steps = 12
	component = make([]float64, k.dim)
	next := slices.Clone(component)
	guess.addTo(component, 1/floats.Norm(guess.values, 2))
	// Some of every other direction lets a stronger component take over.
	floats.AddConst(0.3/math.Sqrt(float64(k.dim)), component)
	for range steps {
		clear(next)
		offset := k.means.dot(component)
		var first, all, pull float64
		for i, row := range k.rows {
			score := row.dot(component) - offset
			row.addTo(next, k.weights[i]*score)
			pull += k.weights[i] * score
			if all += k.weights[i] * score * score; i == 0 {
				first = all
			}
		}
		k.means.addTo(next, -pull)
		floats.ScaleTo(component, 1/floats.Norm(next, 2), next)
		share = first / all
	}
	return component, share
}

// centreKnown subtracts from the known cells of each column their mean.
func (k sketch) centreKnown() {
	sums := make([]float64, k.dim)
	counts := make([]float64, k.dim)
	for _, row := range k.rows {
		row.addTo(sums, 1)
		for at := range row.values {
			counts[row.column(at)]++
		}
	}
	for i, row := range k.rows {
		k.rows[i].values = slices.Clone(row.values)
		for at := range row.values {
			k.rows[i].values[at] -= sums[row.column(at)] / counts[row.column(at)]
		}
	}
}

// meanSquares returns each column's mean square; if gaps is true, that of its known cells.
func (k sketch) meanSquares(gaps bool) []float64 {
	sums := make([]float64, k.dim)
	known := make([]float64, k.dim)
	for i, row := range k.rows {
		for at, v := range row.values {
			j := row.column(at)
			if k.means.values != nil {
				v -= k.means.values[j]
			}
			sums[j] += k.weights[i] * v * v
			known[j] += k.weights[i]
		}
	}
	for j, share := range known {
		if gaps && share > 0 {
			sums[j] /= share
		} else if k.means.values != nil {
			sums[j] += (1 - share) * k.means.values[j] * k.means.values[j]
		}
	}
	return sums
}

// decidingColumn finds a column whose mean square is excess times any other's, and that makes up the leading
// component.
func (k sketch) decidingColumn(excess float64, gaps bool) (column int, found bool) {
	sums := k.meanSquares(gaps)
	column = floats.MaxIdx(sums)
	largest := sums[column]
	if sums[column] = 0; !(largest > caution(len(k.rows))*excess*floats.Max(sums)) {
		return 0, false
	}
	component, _ := k.leading(storedRow{[]int32{int32(column)}, []float64{1}})
	return column, component[column]*component[column] >= decidingShare
}
