package objective

import (
	"math"

	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parallel"
	"github.com/geotune/geotune/optim"
)

// logisticLoss is the labels, as a [linalg.Loss].
type logisticLoss []float64

// At takes the exponential of a negative number only, so nothing overflows.
func (labels logisticLoss) At(row int, product float64) (value, slope float64) {
	margin := labels[row] * product
	small := math.Exp(-math.Abs(margin))
	if margin > 0 {
		return math.Log1p(small), -labels[row] * small / (1 + small)
	}
	return math.Log1p(small) - margin, -labels[row] / (1 + small)
}

// Oracle implements [optim.Problem]. It is an [optim.HessianOracle].
func (l *Logistic) Oracle(options optim.Options) optim.Oracle { return l.oracle(options) }

func (l *Logistic) oracle(options optim.Options) *logisticOracle {
	team := parallel.NewTeam(options.Threads, options.Stop)
	o := &logisticOracle{Logistic: l, sweeps: make([]linalg.Sweep, team.Workers())}
	o.averager = l.newAverager(o, team)
	return o
}

func (l *Logistic) newAverager(s summand, team *parallel.Team) *averager {
	return &averager{terms: l.terms, summand: s, team: team, cost: l.rows.cost() + 200, partials: &l.partials}
}

type logisticOracle struct {
	*Logistic
	averager *averager
	sweeps   []linalg.Sweep // by worker
}

func (o *logisticOracle) Close() {}

func (o *logisticOracle) Full(dst, x []float64, _ bool) float64 {
	value := o.averager.full(dst, x)
	w := x[:o.columns]
	linalg.Axpy(o.l2, w, dst)
	return value + o.l2/2*linalg.Dot(w, w)
}

func (o *logisticOracle) Batch(dst, points [][]float64, batch []int) {
	o.averager.mean(dst, points, batch)
	for k, x := range points {
		linalg.Axpy(o.l2, x[:o.columns], dst[k])
	}
}

// add implements summand.
func (o *logisticOracle) add(sums, points [][]float64, span linalg.Span, worker int) float64 {
	return o.rows.addLosses(&o.sweeps[worker], sums, points, span, &o.labels)
}

// termCurvatures returns the function that gives the weighted second derivative of a sample's loss at w.
func (l *Logistic) termCurvatures(w []float64) func(i int) float64 {
	product := l.rows.products(w)
	return func(i int) float64 {
		cosh := math.Cosh(product(i) / 2)
		return l.weight(i) / (4 * cosh * cosh)
	}
}

// InverseHessian is exact, or inverts the diagonal where there are too many columns.
func (o *logisticOracle) InverseHessian(w []float64) optim.InverseHessian {
	dim := o.rows.width()
	if dim <= maxGramDim {
		factor, _ := o.factorHessian(w)
		// It serves for about as many gradients as it cost.
		stored := min(2*o.rows.cost(), dim) // a sparse row's outer product is slow for its size
		steps := min(1+(stored*o.count+dim*dim)/(64*o.count), 50)
		return optim.InverseHessian{Steps: steps, Apply: func(v []float64) { linalg.SolveCholesky(factor, v) }}
	}
	diagonal := make([]float64, dim)
	o.newAverager(hessianDiagonal{o.Logistic}, o.averager.team).full(diagonal, w)
	// A rare column's own curvature misleads, so on sparse rows the penalty counts
	// for more, as in LIBLINEAR (Hsia, Chiang and Lin 2018).
	damping := 1.0
	if _, ok := o.rows.(*sparseTable); ok {
		damping = 100
	}
	for j, h := range diagonal {
		diagonal[j] = max(h+damping*o.penalty(j), tinyCurvature)
	}
	return optim.InverseHessian{Steps: 100, Apply: func(v []float64) {
		for j, h := range diagonal {
			v[j] /= h
		}
	}}
}

// tinyCurvature stands for that of a column of zeros, whose gradient is zero too.
const tinyCurvature = 1e-300

// factorHessian returns the Cholesky factor of the Hessian at w, and reports
// whether some columns depend on others. The ridge that allows for those is
// relative to each column, so their units do not matter.
func (o *logisticOracle) factorHessian(w []float64) (factor []float64, dependent bool) {
	const ridge = 1e-13
	dim := o.rows.width()
	curvature := o.termCurvatures(w)
	factor = o.rows.gram(o.averager.team, o.count, func(i int) float64 { return curvature(i) / o.total })
	diagonal := make([]float64, dim)
	for j := range diagonal {
		diagonal[j] = max(factor[j*dim+j]+o.penalty(j), tinyCurvature)
		factor[j*dim+j] = diagonal[j] * (1 + ridge)
	}
	if !linalg.Cholesky(factor, dim) {
		clear(factor)
		for j, h := range diagonal {
			factor[j*dim+j] = math.Sqrt(h)
		}
		return factor, true
	}
	for j, h := range diagonal {
		dependent = dependent || factor[j*dim+j]*factor[j*dim+j] < 100*ridge*h
	}
	return factor, dependent
}

// hessianDiagonal sums the diagonals of the losses' Hessians.
type hessianDiagonal struct{ *Logistic }

func (l hessianDiagonal) add(sums, points [][]float64, span linalg.Span, _ int) float64 {
	l.rows.addSquares(sums[0], span.From, span.To, l.termCurvatures(points[0]))
	return 0
}
