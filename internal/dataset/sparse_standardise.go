package dataset

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/sparse"
)

// maxOffset is how many times its variance the square of a column's mean may be, for the mean to be subtracted
// implicitly. That loses up to this factor in accuracy. Only a column that is nearly full can exceed it.
const maxOffset = 16

// standardiseSparse is standardise for stored entries. Completion centres and scales the known cells itself.
func (l *loader) standardiseSparse() error {
	set := l.set
	if l.Missing || !l.Center && !l.Scale {
		return nil
	}
	c := set.measureColumns()
	if l.Center {
		if err := set.centerSparse(c); err != nil {
			return l.fail(err)
		}
		l.note("subtracted each column's mean")
	}
	if !l.Scale {
		return nil
	}
	scales := l.deviations(c.variances)
	for k, j := range set.Sparse.Indices {
		set.Sparse.Values[k] /= scales[j]
	}
	if set.Means != nil {
		floats.Div(set.Means, scales)
	}
	return nil
}

// columnMoments has the weighted mean and variance of each column. A mean is held as its distance from the heaviest
// row, so that a large offset costs no digits and a constant column has no variance at all.
type columnMoments struct {
	pivot, shifts, variances []float64
}

func (s *Set) measureColumns() columnMoments {
	c := columnMoments{pivot: make([]float64, s.Dim)}
	s.Sparse.Expand(c.pivot, s.heaviest(), 0)
	c.shifts = s.columnMeans(func(j int, value float64) float64 { return value - c.pivot[j] })
	c.variances = s.columnMeans(func(j int, value float64) float64 {
		deviation := c.centred(j, value)
		return deviation * deviation
	})
	return c
}

func (c columnMoments) centred(j int, value float64) float64 { return value - c.pivot[j] - c.shifts[j] }

// columnMeans returns, for each column, the weighted mean of what term makes of its cells, stored or not.
func (s *Set) columnMeans(term func(j int, value float64) float64) []float64 {
	total := s.totalWeight()
	means := make([]float64, s.Dim)
	// Both sums of weights take the same order, so that they are exactly equal in a full column.
	stored := make([]float64, s.Dim)
	all := 0.0
	for i := range s.Samples {
		weight := s.weight(i)
		all += weight
		columns, values := s.Sparse.Row(i)
		for k, j := range columns {
			means[j] += weight / total * term(int(j), values[k])
			stored[j] += weight
		}
	}
	for j := range means {
		means[j] += (all - stored[j]) / total * term(j, 0)
	}
	return means
}

// centerSparse sets Means. From a column whose mean dwarfs its spread it subtracts the mean now, in every row.
func (s *Set) centerSparse(c columnMoments) error {
	s.Means = floats.AddTo(make([]float64, s.Dim), c.pivot, c.shifts)
	var offset []int
	for j, mean := range s.Means {
		if mean*mean > maxOffset*c.variances[j] {
			offset = append(offset, j)
			s.Means[j] = 0
		}
	}
	if offset == nil {
		return nil
	}
	old := s.Sparse
	room := len(old.Values) + s.Samples*len(offset)
	if err := (array.Sparse{Rows: s.Samples, Columns: s.Dim, Entries: room}).Check(); err != nil {
		return fmt.Errorf("with --center, %w", err)
	}
	m := &sparse.Matrix{
		Columns: s.Dim, Starts: make([]int, 1, s.Samples+1),
		Indices: make([]int32, 0, room), Values: make([]float64, 0, room),
	}
	for i := range s.Samples {
		columns, values := old.Row(i)
		for _, j := range offset {
			before, found := slices.BinarySearch(columns, int32(j))
			m.Indices = append(append(m.Indices, columns[:before]...), int32(j))
			m.Values = append(m.Values, values[:before]...)
			value := 0.0
			if found {
				value = values[before]
				before++
			}
			m.Values = append(m.Values, c.centred(j, value))
			columns = columns[before:]
			values = values[before:]
		}
		m.Indices = append(m.Indices, columns...)
		m.Values = append(m.Values, values...)
		m.Starts = append(m.Starts, len(m.Values))
	}
	old.Discard()
	s.Sparse = m
	return nil
}
