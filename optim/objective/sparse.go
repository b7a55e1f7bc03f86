package objective

import (
	"errors"
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parallel"
	"github.com/geotune/geotune/internal/sparse"
)

// Sparse is a table of samples in compressed sparse row form, as SciPy's
// csr_array holds one. What it does not store is zero. A problem checks the
// slices once and does not copy them, so they must not change.
type Sparse struct {
	Columns int
	// Row i has the entries from Starts[i] up to Starts[i+1], in rising order of column.
	Starts []int
	// Indices holds each entry's column, from 0.
	Indices []int32
	Values  []float64
	// Means, unless nil, is subtracted from every row. The rows stay sparse. A mean that
	// dwarfs its column's spread costs digits, so subtract that one from Values.
	Means []float64
}

func (s Sparse) check() error {
	switch {
	case s.Columns < 1 || len(s.Starts) < 2:
		return errors.New("a sparse table needs at least one row and one column")
	case s.Starts[0] != 0 || !slices.IsSorted(s.Starts) || s.Starts[len(s.Starts)-1] != len(s.Values):
		return fmt.Errorf("the rows' starts must rise from 0 to %d, the number of values", len(s.Values))
	case len(s.Indices) != len(s.Values):
		return fmt.Errorf("there are %d indices for %d values: each value needs one", len(s.Indices), len(s.Values))
	case s.Means != nil && len(s.Means) != s.Columns:
		return fmt.Errorf("there are %d means for %d columns: each column needs one", len(s.Means), s.Columns)
	}
	for i, end := range s.Starts[1:] {
		last := int32(-1)
		for _, j := range s.Indices[s.Starts[i]:end] {
			if j <= last || int(j) >= s.Columns {
				return fmt.Errorf("the indices of row %d must rise, from 0 to at most %d", i+1, s.Columns-1)
			}
			last = j
		}
	}
	return nil
}

func newSparseTable(s Sparse, weights []float64) (terms, table, error) {
	if err := s.check(); err != nil {
		return terms{}, nil, err
	}
	m := &sparse.Matrix{Columns: s.Columns, Starts: s.Starts, Indices: s.Indices, Values: s.Values}
	t, err := newTerms(m.Rows(), 1, weights)
	return t, &sparseTable{Matrix: m, means: s.Means}, err
}

// sparseTable has the rows s − μ for the stored rows s and the means μ. It
// subtracts μ from sums of rows, and not from each: (S − 1μᵀ)v = Sv − (μᵀv)1.
type sparseTable struct {
	*sparse.Matrix
	means []float64 // nil for zeros
	ones  int       // 1 if there is a last column of ones
}

// entryCost is the work on a stored entry, in multiplications by a vector kernel.
const entryCost = 6

func (t *sparseTable) width() int { return t.Columns + t.ones }

func (t *sparseTable) cost() int { return entryCost * len(t.Values) / t.Rows() }

func (t *sparseTable) withOnes() table { return &sparseTable{t.Matrix, t.means, 1} }

// addCommon adds to sum a multiple of the part that all rows share: −μ, and the one.
func (t *sparseTable) addCommon(multiple float64, sum []float64) {
	if t.means != nil {
		linalg.Axpy(-multiple, t.means, sum)
	}
	if t.ones == 1 {
		sum[t.Columns] += multiple
	}
}

// commonProduct multiplies the part that all rows share by w.
func (t *sparseTable) commonProduct(w []float64) (product float64) {
	if t.means != nil {
		product -= linalg.Dot(t.means, w)
	}
	if t.ones == 1 {
		product += w[t.Columns]
	}
	return product
}

// common returns the part that all rows share.
func (t *sparseTable) common() []float64 {
	common := make([]float64, t.width())
	t.addCommon(1, common)
	return common
}

func (t *sparseTable) row(i int, scratch []float64) []float64 {
	clear(scratch)
	indices, values := t.Row(i)
	linalg.SparseAxpy(1, indices, values, scratch)
	t.addCommon(1, scratch)
	return scratch
}

func (t *sparseTable) products(w []float64) func(i int) float64 {
	common := t.commonProduct(w)
	return func(i int) float64 {
		indices, values := t.Row(i)
		return linalg.SparseDot(indices, values, w) + common
	}
}

func (t *sparseTable) squares() func(i int) float64 {
	common := t.common()
	commonSquare := linalg.Dot(common, common)
	return func(i int) float64 {
		indices, values := t.Row(i)
		return linalg.Dot(values, values) + 2*linalg.SparseDot(indices, values, common) + commonSquare
	}
}

func (t *sparseTable) addLosses(_ *linalg.Sweep, sums, points [][]float64, span linalg.Span, loss linalg.Loss,
) (first float64) {
	// One point at a time, since a wide point takes more of the cache than the rows' traffic is worth.
	for k, w := range points {
		common := t.commonProduct(w)
		var total, slopes float64
		// The point and the sum take turns in the cache, for many rows at a time.
		var multiples [2048]float64
		for from := span.From; from < span.To; from += len(multiples) {
			block := multiples[:min(len(multiples), span.To-from)]
			for n := range block {
				i, weight := span.At(from + n)
				indices, values := t.Row(i)
				value, slope := loss.At(i, linalg.SparseDot(indices, values, w)+common)
				block[n] = weight * slope
				total += weight * value
				slopes += weight * slope
			}
			for n, multiple := range block {
				i, _ := span.At(from + n)
				indices, values := t.Row(i)
				linalg.SparseAxpy(multiple, indices, values, sums[k])
			}
		}
		t.addCommon(slopes, sums[k])
		if k == 0 {
			first = total
		}
	}
	return first
}

func (t *sparseTable) addSquares(sum []float64, from, to int, weight func(i int) float64) {
	common := t.common()
	total := 0.0
	for i := from; i < to; i++ {
		w := weight(i)
		total += w
		indices, values := t.Row(i)
		for k, j := range indices {
			sum[j] += w * values[k] * (values[k] + 2*common[j])
		}
	}
	for j, c := range common {
		sum[j] += total * c * c
	}
}

func (t *sparseTable) gram(team *parallel.Team, count int, weight func(i int) float64) []float64 {
	dim := t.width()
	if t.cost() > dim { // the dense kernel is quicker
		return gramByRows(team, t, count, weight)
	}
	// Each shard holds a matrix, with Σws and Σw in a further row and cell.
	shards := shardsFor(len(t.Values), 20_000+dim*dim, min(4, maxGramDim*maxGramDim/(dim*dim)))
	shards -= shards % min(shards, 2) // an odd shard would leave a core idle
	partials := make([][]float64, shards)
	for s := range partials {
		partials[s] = linalg.Aligned(dim*dim + dim + 1)
	}
	team.Run(parallel.Func(func(shard, _ int) {
		partial := partials[shard]
		from, to := parallel.Span(shard, shards, count, 1)
		for i := from; i < to; i++ {
			w := weight(i)
			indices, values := t.Row(i)
			for k, j := range indices {
				linalg.SparseAxpy(w*values[k], indices[:k+1], values, partial[int(j)*dim:][:dim])
				partial[dim*dim+int(j)] += w * values[k]
			}
			partial[dim*dim+dim] += w
		}
	}), shards)
	for _, partial := range partials[1:] {
		linalg.Axpy(1, partial, partials[0])
	}
	product, sum, total := partials[0][:dim*dim], partials[0][dim*dim:], partials[0][dim*dim+dim]
	// With c the common part, Σw(s + c)(s + c)ᵀ = Σwssᵀ + (Σws + cΣw)cᵀ + c(Σws)ᵀ.
	common := t.common()
	for j, c := range common {
		lower := product[j*dim:][:j+1]
		linalg.Axpy(sum[j]+total*c, common[:j+1], lower)
		linalg.Axpy(c, sum[:j+1], lower)
	}
	linalg.Mirror(product, dim)
	return product
}
