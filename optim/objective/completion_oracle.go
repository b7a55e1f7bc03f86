package objective

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parallel"
	"github.com/geotune/geotune/optim"
)

// Oracle implements [optim.Problem].
func (c *Completion) Oracle(options optim.Options) optim.Oracle { return c.oracle(options) }

func (c *Completion) oracle(options optim.Options) *completionOracle {
	o := &completionOracle{Completion: c, manifold: c.Manifold()}
	o.averager = c.averager(options, o, &c.partials)
	return o
}

func (c *Completion) averager(options optim.Options, s summand, partials *pool[partialSums]) *averager {
	return &averager{
		terms: c.terms, summand: s, team: parallel.NewTeam(options.Threads, options.Stop),
		cost: 4 * c.rank * (c.known.size/c.count + 40), partials: partials,
	}
}

type completionOracle struct {
	*Completion
	averager *averager
	manifold geometry.Manifold
	fits     [parallel.MaxWorkers]*rowFit
}

func (o *completionOracle) Close() {}

func (o *completionOracle) Full(dst, x []float64, _ bool) float64 {
	value := o.averager.full(dst, x)
	o.manifold.Project(x, dst) // a tangent already, but for the rounding in each fit
	return value
}

func (o *completionOracle) Batch(dst, points [][]float64, batch []int) {
	o.averager.mean(dst, points, batch)
}

// add implements summand. A term's gradient is 2·w·rᵀ, r being its residual.
func (o *completionOracle) add(sums, points [][]float64, span linalg.Span, worker int) (value float64) {
	if o.fits[worker] == nil {
		o.fits[worker] = newRowFit(o.known, o.rank)
	}
	fit := o.fits[worker]
	for position := span.From; position < span.To; position++ {
		i, weight := span.At(position)
		if fit.load(i); len(fit.columns) <= o.rank || weight == 0 {
			continue // so few cells are fitted exactly
		}
		for p, x := range points {
			fit.solve(x)
			residual := fit.residual()
			if p == 0 {
				value += weight * linalg.Dot(residual, residual)
			}
			for k, w := range fit.w {
				sum, factor, residual := sums[p][k*o.dim:][:o.dim], 2*weight*w, residual[:len(fit.columns)]
				for n, j := range fit.columns {
					sum[j] += factor * residual[n]
				}
			}
		}
	}
	return value
}

// rowFit is the least-squares fit of one row's known cells to a subspace.
type rowFit struct {
	known   *cells
	columns []int
	w       []float64 // the row's coordinates in the subspace

	// system has a row for each basis vector, and a last one for the table's row,
	// on the known columns. Zeros pad them to stride, a whole number of vectors.
	system       []float64
	stride       int
	normal, miss []float64
	block        linalg.Block
}

func newRowFit(known *cells, rank int) *rowFit {
	return &rowFit{known: known, w: make([]float64, rank), normal: make([]float64, (rank+1)*rank)}
}

func (f *rowFit) basis() []float64  { return f.system[:len(f.w)*f.stride] }
func (f *rowFit) values() []float64 { return f.system[len(f.w)*f.stride:][:f.stride] }

// load reads row i.
func (f *rowFit) load(i int) {
	f.columns = f.known.columns(f.columns, i)
	f.stride = (max(len(f.columns), 1) + 7) &^ 7
	if len(f.miss) < f.stride {
		f.system, f.miss = linalg.Aligned(2*(len(f.w)+1)*f.stride), linalg.Aligned(2*f.stride)
	}
	f.gather(f.values(), f.known.table.Row(i))
}

func (f *rowFit) gather(dst, from []float64) {
	*(*[8]float64)(dst[len(dst)-8:]) = [8]float64{}
	dst = dst[:len(f.columns)]
	for n, j := range f.columns {
		dst[n] = from[j]
	}
}

// solve sets w for the subspace x, by the normal equations where they are well conditioned.
func (f *rowFit) solve(x []float64) {
	rank, dim := len(f.w), f.known.table.Dim
	for k := range rank {
		f.gather(f.system[k*f.stride:][:f.stride], x[k*dim:][:dim])
	}
	f.block.Inners(f.normal, f.system[:(rank+1)*f.stride], f.basis(), f.stride)
	copy(f.w, f.normal[rank*rank:])
	trace := 0.0
	for k := range rank {
		trace += f.normal[k*rank+k]
	}
	sound := len(f.columns) >= rank && linalg.Cholesky(f.normal, rank)
	for k := range rank {
		sound = sound && f.normal[k*rank+k]*f.normal[k*rank+k] > 1e-8*trace
	}
	switch {
	case sound:
		linalg.SolveCholesky(f.normal, f.w)
	case math.IsNaN(trace - trace):
		linalg.Fill(f.w, math.NaN())
	default:
		f.solveLeastNorm()
	}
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
	linalg.ScaleTo(miss, -1, f.values())
	f.block.Combine(miss, 1, f.w, f.basis(), f.stride)
	return miss
}
