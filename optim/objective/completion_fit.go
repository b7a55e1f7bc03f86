package objective

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/geotune/geotune/internal/linalg"
)

// rowFit is the least-squares fit of one row's known cells to a subspace.
type rowFit struct {
	known    *cells
	baseline *baseline
	dim      int
	l2       float64
	columns  []int
	w        []float64 // the row's coordinates in the subspace

	// system has a row for each basis vector, and a last one for the table's row,
	// on the known columns. Zeros pad them to stride, a whole number of vectors.
	system       []float64
	stride       int
	normal, miss []float64
	block        linalg.Block

	// isDual says that solveDual found w, and left its own solution in dual.
	isDual bool
	dual   []float64
}

func (c *Completion) newRowFit(rank int) *rowFit {
	return &rowFit{
		known: c.known, baseline: c.baseline, dim: c.dim, l2: c.model.L2,
		w: make([]float64, rank), normal: make([]float64, (rank+1)*rank), dual: make([]float64, rank),
	}
}

// isExact reports whether the row has so few cells that any subspace fits them at no cost.
func (f *rowFit) isExact() bool {
	return len(f.columns) == 0 || f.l2 == 0 && len(f.columns) <= len(f.w)
}

func (f *rowFit) penalty() float64 {
	if f.l2 == 0 {
		return 0
	}
	return f.l2 * linalg.Dot(f.w, f.w)
}

func (f *rowFit) basis() []float64  { return f.system[:len(f.w)*f.stride] }
func (f *rowFit) values() []float64 { return f.system[len(f.w)*f.stride:][:f.stride] }

// load reads row i.
func (f *rowFit) load(i int) {
	f.columns = f.known.places(f.columns, i)
	f.stride = (max(len(f.columns), 1) + 7) &^ 7
	if len(f.miss) < f.stride {
		f.system, f.miss = linalg.Aligned(2*(len(f.w)+1)*f.stride), linalg.Aligned(2*f.stride)
	}
	f.known.fetch(padded(f.values()), i, f.columns)
	if !f.baseline.isZero() {
		f.baseline.remove(i, f.columns, f.values())
	}
}

// padded zeroes the last vector of a row of the system, and returns the row.
func padded(row []float64) []float64 {
	*(*[8]float64)(row[len(row)-8:]) = [8]float64{}
	return row
}

// gather copies some entries to the start of dst. Inlined, its loop would spill
// registers, as would those of scatter.
//
//go:noinline
func gather(dst, from []float64, at []int) {
	dst = dst[:len(at)]
	for n, j := range at {
		dst[n] = from[j]
	}
}

// solve sets w for the subspace x, by the normal equations where they are well conditioned.
func (f *rowFit) solve(x []float64) {
	rank, dim := len(f.w), f.dim
	f.isDual = f.l2 > 0 && len(f.columns) < rank && f.solveDual(x)
	if f.isDual || rank == 0 {
		return
	}
	for k := range rank {
		gather(padded(f.system[k*f.stride:][:f.stride]), x[k*dim:][:dim], f.columns)
	}
	f.block.LowerInners(f.normal, f.system[:(rank+1)*f.stride], f.basis(), f.stride)
	trace := 0.0
	for k := range rank {
		trace += f.normal[k*rank+k]
		f.normal[k*rank+k] += f.l2
	}
	if math.IsNaN(trace - trace) {
		linalg.Fill(f.w, math.NaN())
	} else if len(f.columns) < rank || !solveSmall(f.w, f.normal, f.leastPivot(trace)) {
		f.solveLeastNorm()
	}
}

// leastPivot tells a singular system. A penalty keeps every pivot above itself, unless rounding hides it.
func (f *rowFit) leastPivot(trace float64) float64 {
	if f.l2 > 0 {
		return 1e-12 * trace
	}
	return 1e-8 * trace
}

// solveSmall solves a symmetric system by elimination, unless a pivot is not
// above leastPivot. system is its lower triangle with the right side as a last
// row, and is overwritten. At a few unknowns this beats a Cholesky factor's
// square roots and kernel calls.
func solveSmall(x, system []float64, leastPivot float64) bool {
	n := len(x)
	for k := range n {
		pivot := system[k*n+k]
		if !(pivot > leastPivot) {
			return false
		}
		inverse := 1 / pivot
		for i := k + 1; i <= n; i++ {
			row := system[i*n:][:min(i+1, n)]
			entry := row[k]
			row[k] = entry * inverse
			if i < n {
				x[i] = row[k]
			}
			for j := k + 1; j < len(row); j++ {
				row[j] -= entry * x[j]
			}
		}
	}
	copy(x, system[n*n:])
	for i := n - 1; i > 0; i-- {
		for j, l := range system[i*n:][:i] {
			x[j] -= l * x[i]
		}
	}
	return true
}

func (f *rowFit) solveLeastNorm() {
	var svd mat.SVD
	clear(f.w)
	if !svd.Factorize(mat.NewDense(len(f.w), f.stride, f.basis()).T(), mat.SVDThin) {
		return
	}
	// The basis is orthonormal, so rounding is on the scale of 1, whatever these cells hold.
	if largest := svd.Values(nil)[0]; largest > 1e-12 {
		svd.SolveVecTo(mat.NewVecDense(len(f.w), f.w), mat.NewVecDense(f.stride, f.values()), svd.Rank(1e-12/largest))
	}
}

// residual returns Uw − d on the known cells.
func (f *rowFit) residual() []float64 {
	miss := f.miss[:f.stride]
	if f.isDual {
		for n, v := range f.dual[:len(f.columns)] {
			miss[n] = -f.l2 * v
		}
		return miss[:len(f.columns)]
	}
	linalg.ScaleTo(miss, -1, f.values())
	f.block.Combine(miss, 1, f.w, f.basis(), f.stride)
	return miss
}

// addGradient adds weight·2·w·rᵀ to sum, two basis vectors at a time.
func (f *rowFit) addGradient(sum []float64, weight float64, residual []float64) {
	if f.isDual {
		f.addGradientByCell(sum, weight, residual)
		return
	}
	dim, last := f.dim, len(f.w)-1
	for k := 0; k < last; k += 2 {
		scatterTwo(sum[k*dim:][:dim], sum[(k+1)*dim:][:dim], 2*weight*f.w[k], 2*weight*f.w[k+1], residual, f.columns)
	}
	if last%2 == 0 {
		scatter(sum[last*dim:], 2*weight*f.w[last], residual, f.columns)
	}
}

// scatter adds a·values to some entries of dst.
//
//go:noinline
func scatter(dst []float64, a float64, values []float64, at []int) {
	values = values[:len(at)]
	for n, j := range at {
		dst[j] += a * values[n]
	}
}

//go:noinline
func scatterTwo(first, second []float64, a, b float64, values []float64, at []int) {
	values, second = values[:len(at)], second[:len(first)]
	for n, j := range at {
		first[j] += a * values[n]
		second[j] += b * values[n]
	}
}
