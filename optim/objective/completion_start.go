package objective

import (
	"math"
	"slices"

	"github.com/geotune/geotune/internal/krylov"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parallel"
	"github.com/geotune/geotune/optim"
)

// knownShare is the fraction of the cells that are known. A penalty of that size about halves a row's coordinates.
func (c *Completion) knownShare() float64 {
	return float64(c.known.size) / float64(c.count) / float64(c.dim)
}

// isSmooth reports whether the penalty is strong enough to smooth most false minima away.
func (c *Completion) isSmooth() bool { return c.model.L2 >= c.knownShare()/10 }

// roughStart takes a few products towards the leading subspace of the table with zeros in
// its gaps. On a smooth problem, a method's passes gain more than further products would.
func (c *Completion) roughStart(options optim.Options) []float64 {
	const products = 3
	a := c.newAverager(options, momentProduct{c}, new(pool[partialSums]))
	basis, _ := krylov.Leading(c.dim, c.rank, 0, products, func(dst, z [][]float64) bool {
		packed := make([]float64, len(z)*c.dim)
		product := make([]float64, len(packed))
		linalg.Transpose(packed, slices.Concat(z...), len(z), c.dim)
		a.partials = new(pool[partialSums]) // the block's width may change
		a.full(product, packed)
		linalg.Transpose(packed, product, c.dim, len(z))
		for k := range dst {
			copy(dst[k], packed[k*c.dim:])
		}
		return !stopped(options)
	})
	return basis.Vectors(c.rank)
}

// momentProduct sums ddᵀZ over the rows d. Z has a row for each of the table's columns.
type momentProduct struct{ *Completion }

func (m momentProduct) add(sums, points [][]float64, span linalg.Span, _ int) float64 {
	z := linalg.Rows{Data: points[0], Dim: len(points[0]) / m.dim}
	sum := linalg.Rows{Data: sums[0], Dim: z.Dim}
	scores := make([]float64, z.Dim)
	var row cellRow
	for i := span.From; i < span.To; i++ {
		row.read(m.known, i)
		m.baseline.remove(i, row.columns, row.values)
		clear(scores)
		for n, j := range row.columns {
			linalg.Axpy(row.values[n], z.Row(j), scores)
		}
		for n, j := range row.columns {
			linalg.Axpy(m.weight(i)*row.values[n], scores, sum.Row(j))
		}
	}
	return 0
}

// WarmStart implements [optim.WarmStartOracle].
func (o *completionOracle) WarmStart(x []float64) (passes int) {
	if o.isSmooth() || o.model.StagedStart {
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
		basis, cost := o.residualSpectrum(o.options, found, missing, 1e-2)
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
	options optim.Options, x []float64, count int, tolerance float64,
) (basis *krylov.Basis, passes int) {
	const mostProducts = 30
	r, team := residuals{c, x}, parallel.NewTeam(options.Threads, options.Stop)
	var multiply func(dst, z [][]float64)
	// The Gram matrix takes d² operations a row, but each is hundreds of times cheaper.
	if c.dim <= maxGramDim && c.count*c.dim*c.dim <= 500*c.known.size*c.rank {
		moment := gram(team, c.count, c.dim, r.addOuterProducts)
		multiply, passes = func(dst, z [][]float64) { multiplySymmetric(team, moment, dst, z) }, 1
	} else {
		a := c.newAverager(options, r, new(pool[partialSums]))
		multiply = func(dst, z [][]float64) {
			a.mean(dst, z, nil)
			passes++
		}
	}
	basis, _ = krylov.Leading(c.dim, count, tolerance, mostProducts, func(dst, z [][]float64) bool {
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
