package objective

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parallel"
	"github.com/geotune/geotune/optim"
)

// Oracle implements [optim.Problem]. It is an [optim.HessianOracle] and an [optim.WarmStartOracle].
func (c *Completion) Oracle(options optim.Options) optim.Oracle { return c.oracle(options) }

func (c *Completion) oracle(options optim.Options) *completionOracle {
	o := &completionOracle{Completion: c, options: options, manifold: c.Manifold()}
	o.averager = c.newAverager(options, o, &c.partials)
	return o
}

func (c *Completion) newAverager(options optim.Options, s summand, partials *pool[partialSums]) *averager {
	return &averager{
		terms: c.terms, summand: s, team: parallel.NewTeam(options.Threads, options.Stop),
		cost: 4 * c.rank * (c.known.size/c.count + 40), partials: partials,
	}
}

type completionOracle struct {
	*Completion
	options  optim.Options
	averager *averager
	manifold geometry.Manifold
	fits     [parallel.MaxWorkers]*rowFit
}

func (o *completionOracle) Close() {}

func (o *completionOracle) Full(dst, x []float64, _ bool) float64 {
	value := o.averager.full(dst, x)
	o.manifold.Project(x, dst) // without a penalty, this only removes rounding
	return value
}

func (o *completionOracle) Batch(dst, points [][]float64, batch []int) {
	o.averager.mean(dst, points, batch)
	if o.model.L2 > 0 {
		for p, x := range points {
			o.manifold.Project(x, dst[p])
		}
	}
}

func (o *completionOracle) fit(worker int) *rowFit {
	if o.fits[worker] == nil {
		o.fits[worker] = o.newRowFit(o.rank)
	}
	return o.fits[worker]
}

// add implements summand. A term's gradient is 2·w·rᵀ, r being its residual.
func (o *completionOracle) add(sums, points [][]float64, span linalg.Span, worker int) (value float64) {
	fit := o.fit(worker)
	for position := span.From; position < span.To; position++ {
		i, weight := span.At(position)
		if fit.load(i); fit.isExact() || weight == 0 {
			continue
		}
		for p, x := range points {
			fit.solve(x)
			residual := fit.residual()
			if p == 0 {
				value += weight * (linalg.Dot(residual, residual) + fit.penalty())
			}
			fit.addGradient(sums[p], weight, residual)
		}
	}
	return value
}

// InverseHessian inverts the Gauss–Newton matrix that the problem would have if
// each column were known independently of w: V → 2SV·diag(p), where S is the
// second moment of w, and p how often each column is known.
func (o *completionOracle) InverseHessian(x []float64) optim.InverseHessian {
	if o.model.L2 > 0 {
		return o.penalisedInverseHessian(x)
	}
	moment := make([]float64, o.rank*o.rank)
	o.newAverager(o.options, coordinateMoment{o}, new(pool[partialSums])).full(moment, x)
	linalg.Scale(2/floats.Sum(o.perColumn), moment)
	return o.kroneckerInverse(moment, o.perColumn)
}

func traceOf(matrix []float64, order int) (trace float64) {
	for k := range order {
		trace += matrix[k*order+k]
	}
	return trace
}

// kroneckerInverse inverts V → SV·diag(p). It overwrites the moment S with its Cholesky factor.
func (c *Completion) kroneckerInverse(moment, p []float64) optim.InverseHessian {
	linalg.AddIdentity(moment, c.rank, 1e-13*traceOf(moment, c.rank)) // the table's own rank may be lower
	if !linalg.Cholesky(moment, c.rank) {
		linalg.Fill(moment, math.NaN())
	}
	return optim.InverseHessian{Steps: 50, Apply: func(v []float64) {
		column := make([]float64, c.rank)
		for j, known := range p {
			for k := range column {
				column[k] = v[k*c.dim+j] / known
			}
			linalg.SolveCholesky(moment, column)
			for k, entry := range column {
				v[k*c.dim+j] = entry
			}
		}
	}}
}

// penalisedInverseHessian inverts V → 2SV·diag(p + λ). Rows with few cells have
// small coordinates, so p is the share of Σ‖w‖² in the rows that know each column.
func (o *completionOracle) penalisedInverseHessian(x []float64) optim.InverseHessian {
	sums := make([]float64, o.rank*o.rank+o.dim)
	o.newAverager(o.options, penalisedMoment{o}, new(pool[partialSums])).full(sums, x)
	moment, shares := sums[:o.rank*o.rank], sums[o.rank*o.rank:]
	linalg.Scale(2/traceOf(moment, o.rank), shares)
	floats.AddConst(2*o.model.L2, shares)
	return o.kroneckerInverse(moment, shares)
}

// penalisedMoment sums wwᵀ over the rows, and after it ‖w‖² over those that know each column.
type penalisedMoment struct{ *completionOracle }

func (o penalisedMoment) add(sums, points [][]float64, span linalg.Span, worker int) float64 {
	fit := o.fit(worker)
	moment, shares := sums[0][:o.rank*o.rank], sums[0][o.rank*o.rank:]
	for position := span.From; position < span.To; position++ {
		i, weight := span.At(position)
		fit.load(i)
		fit.solve(points[0])
		for k, w := range fit.w {
			linalg.Axpy(weight*w, fit.w, moment[k*o.rank:])
		}
		squares := weight * linalg.Dot(fit.w, fit.w)
		for _, j := range fit.columns {
			shares[j] += squares
		}
	}
	return 0
}

// coordinateMoment sums wwᵀ over the rows, each times its residual's degrees of freedom.
type coordinateMoment struct{ *completionOracle }

func (o coordinateMoment) add(sums, points [][]float64, span linalg.Span, worker int) float64 {
	fit := o.fit(worker)
	for position := span.From; position < span.To; position++ {
		i, weight := span.At(position)
		if fit.load(i); len(fit.columns) > o.rank {
			fit.solve(points[0])
			for k, w := range fit.w {
				linalg.Axpy(weight*float64(len(fit.columns)-o.rank)*w, fit.w, sums[0][k*o.rank:])
			}
		}
	}
	return 0
}
