package objective

import (
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parallel"
)

// table is the samples as the rows of a matrix, however they are stored. It is
// safe for concurrent use.
type table interface {
	// width is the length of a row.
	width() int
	// withOnes returns the table with a last column of ones. It copies nothing.
	withOnes() table
	// row returns a row, which the caller must not change. It may use scratch, which has its length.
	row(i int, scratch []float64) []float64
	// products returns the function that multiplies a row by w.
	products(w []float64) func(i int) float64
	// squares returns the function that gives a row's squared norm.
	squares() func(i int) float64
	// addLosses is [linalg.Sweep.Losses] on these rows.
	addLosses(sweep *linalg.Sweep, sums, points [][]float64, span linalg.Span, loss linalg.Loss) float64
	// addSquares adds to sum the squares of the entries of some rows, each row's times its weight.
	addSquares(sum []float64, from, to int, weight func(i int) float64)
	// gram returns the sum of the outer products of the count rows, each times its weight.
	gram(team *parallel.Team, count int, weight func(i int) float64) []float64
	// cost is the work on a typical row, in multiplications by a vector kernel.
	cost() int
}

// sampleCost is the work on a row, as a share of that on a dense one.
func sampleCost(rows table) float64 { return min(1, float64(rows.cost()+1)/float64(rows.width())) }

// squareLoss makes [table.addLosses] multiply by the second moment.
type squareLoss struct{}

func (squareLoss) At(_ int, product float64) (value, slope float64) {
	return product * product / 2, product
}

// denseTable stores every entry, but for the column of ones.
type denseTable struct {
	linalg.Rows
	ones int // 1 if there is that column
}

func (t *denseTable) width() int { return t.Dim + t.ones }

func (t *denseTable) cost() int { return t.Dim }

func (t *denseTable) withOnes() table { return &denseTable{t.Rows, 1} }

func (t *denseTable) row(i int, scratch []float64) []float64 {
	if t.ones == 0 {
		return t.Row(i)
	}
	return append(append(scratch[:0], t.Row(i)...), 1)
}

func (t *denseTable) products(w []float64) func(i int) float64 {
	if t.ones == 0 {
		return func(i int) float64 { return linalg.Dot(t.Row(i), w) }
	}
	return func(i int) float64 { return linalg.Dot(t.Row(i), w) + w[t.Dim] }
}

func (t *denseTable) squares() func(i int) float64 {
	return func(i int) float64 { return linalg.Dot(t.Row(i), t.Row(i)) + float64(t.ones) }
}

func (t *denseTable) addLosses(sweep *linalg.Sweep, sums, points [][]float64, span linalg.Span, loss linalg.Loss,
) float64 {
	span.Rows = t.Rows
	return sweep.Losses(sums, points, span, loss)
}

func (t *denseTable) addSquares(sum []float64, from, to int, weight func(i int) float64) {
	scratch := make([]float64, t.width())
	for i := from; i < to; i++ {
		w := weight(i)
		for j, v := range t.row(i, scratch) {
			sum[j] += w * v * v
		}
	}
}

func (t *denseTable) gram(team *parallel.Team, count int, weight func(i int) float64) []float64 {
	return gramByRows(team, t, count, weight)
}
