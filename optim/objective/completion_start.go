package objective

import (
	"math"

	"github.com/geotune/geotune/internal/krylov"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parallel"
	"github.com/geotune/geotune/optim"
)

// The products that a start may take. With a penalty, passes of the method gain more than further products.
const (
	mostProducts  = 30
	roughProducts = 3
)

// WarmStart implements [optim.WarmStartOracle]. A penalty smooths most false minima away, so it needs none.
func (o *completionOracle) WarmStart(x []float64) (passes int) {
	if o.model.L2 > 0 || o.model.StagedStart {
		return 0
	}
	return o.startInStages(x)
}

// startInStages raises the rank in stages. Where the table's singular values differ
// widely, the zeros in its gaps hide the small ones, and the usual start leads to
// a local minimum. They show once the large ones have been fitted and subtracted.
func (o *completionOracle) startInStages(x []float64) (passes int) {
	const stagePasses, mostStages = 7, 8
	var found []float64
	for !stopped(o.options) {
		missing := o.rank - len(found)/o.dim
		basis, cost := o.residualSpectrum(o.options, found, missing, 1e-2, mostProducts)
		passes += cost
		// A stage takes the directions that are nearly as strong as the first.
		count, values := (o.rank+mostStages-1)/mostStages, basis.Values()
		for count < missing && values[count] >= values[0]/2 {
			count++
		}
		found = krylov.Extend(found, basis.Vectors(min(count, missing)), o.dim)
		if count >= missing {
			copy(x, found)
			break
		}
		stage := o.derived()
		stage.rank = len(found) / o.dim
		stage.start.offer(found)
		method, err := optim.New("newton", coldStart{stage}, nil, o.options)
		if err != nil {
			break
		}
		solver := optim.NewSolver(method, 1e-6, stagePasses)
		for solver.Next() {
		}
		found, passes = solver.Best().Point, passes+int(solver.Best().Passes)
	}
	return passes
}

// coldStart is a problem whose oracle has no WarmStart.
type coldStart struct{ *Completion }

func (c coldStart) Oracle(options optim.Options) optim.Oracle {
	return struct{ optim.HessianOracle }{c.oracle(options)}
}

// residualSpectrum finds the leading eigenvectors of the second moment of the
// rows' residuals from the subspace x, which may be empty, with zeros in the
// unknown cells. It also returns the passes that it took.
func (c *Completion) residualSpectrum(
	options optim.Options, x []float64, count int, tolerance float64, products int,
) (basis *krylov.Basis, passes int) {
	r, team := residuals{c, x}, parallel.NewTeam(options.Threads, options.Stop)
	var multiply func(dst, z [][]float64)
	// The Gram matrix takes d² operations a row, but each is hundreds of times cheaper.
	if products == mostProducts && c.dim <= maxGramDim && c.count*c.dim*c.dim <= 500*c.known.size*c.rank {
		moment := gram(team, c.count, c.dim, r.addOuterProducts)
		multiply, passes = func(dst, z [][]float64) { multiplySymmetric(team, moment, dst, z) }, 1
	} else {
		a := c.newAverager(options, r, new(pool[partialSums]))
		multiply = func(dst, z [][]float64) {
			a.mean(dst, z, nil)
			passes++
		}
	}
	basis, _ = krylov.Leading(c.dim, count, tolerance, products, func(dst, z [][]float64) bool {
		multiply(dst, z)
		return !stopped(options)
	})
	return basis, passes
}

// residuals is what is left of the known cells after a fit to the subspace x.
type residuals struct {
	*Completion
	x []float64
}

// each visits the residuals of some rows.
func (r residuals) each(from, to int, visit func(weight float64, columns []int, residual []float64)) {
	fit := r.newRowFit(len(r.x) / r.dim)
	for i := from; i < to; i++ {
		if fit.load(i); len(fit.columns) > len(fit.w) {
			fit.solve(r.x)
			visit(r.weight(i), fit.columns, fit.residual())
		}
	}
}

func (r residuals) addOuterProducts(sum *linalg.Gram, from, to int) {
	filled := make([]float64, r.dim)
	r.each(from, to, func(weight float64, columns []int, residual []float64) {
		clear(filled)
		for n, j := range columns {
			filled[j] = residual[n]
		}
		sum.Add(math.Sqrt(weight), filled)
	})
}

// add implements summand, for products of the second moment with each z.
func (r residuals) add(sums, z [][]float64, span linalg.Span, _ int) float64 {
	r.each(span.From, span.To, func(weight float64, columns []int, residual []float64) {
		for k, sum := range sums {
			product := 0.0
			for n, j := range columns {
				product += residual[n] * z[k][j]
			}
			scatter(sum, weight*product, residual, columns)
		}
	})
	return 0
}
