package objective

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/sparse"
	"github.com/geotune/geotune/optim"
)

// Completion is the problem of the subspace U of rank K that best fits a table
// with unknown cells. A row d's term is the least ‖Uw − d‖² on its known cells,
// plus any penalty λ‖w‖².
// Minima need not be unique, so the error is the squared norm of the gradient,
// relative to that at the start.
type Completion struct {
	terms
	cellCounts
	dim, rank int
	known     *cells
	model     CompletionModel
	baseline  *baseline

	start    cached[[]float64]
	scale    cached[optim.Scale]
	partials pool[partialSums]
}

// cellCounts sums up the known cells.
type cellCounts struct {
	perColumn  []float64 // the weighted fraction of the rows that know each column
	rowSquares float64   // the mean of ‖d‖² on the known cells
	shortRows  int
}

// EmptyColumnError is the error of a table with a column that nothing can be said about.
type EmptyColumnError struct {
	Column int // from 0
}

func (e *EmptyColumnError) Error() string {
	return fmt.Sprintf("column %d has no known cell, so nothing can fill it: leave it out", e.Column+1)
}

// ErrTooFewCells is the error of choosing a penalty for a table that has no cells to spare.
var ErrTooFewCells = errors.New("the table has too few known cells to hold any out")

// CompletionModel is what a [Completion] fits beside the subspace. The zero value is nothing.
type CompletionModel struct {
	// L2 is λ in the penalty λ‖w‖² on each row's coordinates.
	L2 float64
	// Center subtracts an offset for each row and each column, and Scale divides
	// each column by its standard deviation. Predictions undo both.
	Center, Scale bool
	// Transposed says that the columns to scale are stored as the rows.
	Transposed bool
	// StagedStart gives every method the start that the method newton finds for
	// itself, which avoids most false minima. A strong penalty does without it.
	StagedStart bool
}

// NewCompletion returns the problem for rows of length dim stored one after
// another, with NaN in the unknown cells. weights may be nil. Neither slice is copied.
func NewCompletion(values []float64, dim, rank int, weights []float64) (*Completion, error) {
	return CompletionModel{}.Dense(values, dim, rank, weights)
}

// Dense is [NewCompletion] for this model.
func (m CompletionModel) Dense(values []float64, dim, rank int, weights []float64) (*Completion, error) {
	t, err := newTerms(len(values), dim, weights)
	if err != nil {
		return nil, err
	}
	return newCompletion(t, knownCells(linalg.Rows{Data: values, Dim: dim}), rank, m)
}

// Sparse is [CompletionModel.Dense] for a table whose known cells are those that it stores.
func (m CompletionModel) Sparse(table Sparse, rank int, weights []float64) (*Completion, error) {
	if err := table.check(); err != nil {
		return nil, err
	}
	if table.Means != nil {
		return nil, errors.New("a table to complete takes no means: set the model's Center")
	}
	stored := &sparse.Matrix{Columns: table.Columns, Starts: table.Starts, Indices: table.Indices, Values: table.Values}
	t, err := newTerms(stored.Rows(), 1, weights)
	if err != nil {
		return nil, err
	}
	return newCompletion(t, storedCells(stored), rank, m)
}

func newCompletion(t terms, known *cells, rank int, model CompletionModel) (*Completion, error) {
	if err := checkRank(rank, known.dim); err != nil {
		return nil, err
	}
	if !(model.L2 >= 0 && model.L2 <= mostL2) {
		return nil, fmt.Errorf("the penalty must be from 0 to %g, not %g", mostL2, model.L2)
	}
	c := &Completion{
		terms: t, dim: known.dim, rank: rank, known: known, model: model, baseline: newBaseline(t, known, model),
	}
	c.perColumn = make([]float64, c.dim)
	longest := 0
	known.each(func(i int, row *cellRow) {
		c.baseline.remove(i, row.columns, row.values)
		share, squares := c.weight(i)/c.total, 0.0
		for n, j := range row.columns {
			c.perColumn[j] += share
			squares += row.values[n] * row.values[n]
		}
		c.rowSquares += share * squares
		if longest = max(longest, len(row.columns)); len(row.columns) < rank {
			c.shortRows++
		}
	})
	if j := slices.Index(c.perColumn, 0); j >= 0 {
		return nil, &EmptyColumnError{j}
	}
	if longest <= rank && model.L2 == 0 {
		return nil, fmt.Errorf("no row has more than %d known cells, so any subspace of rank %d fits them all: "+
			"lower the rank",
			longest, rank)
	}
	if c.rowSquares == 0 && model.Center {
		return nil, errors.New("the offsets alone fit every known cell, as when all are equal, so no subspace is left")
	}
	if err := checkMeanSquare(c.rowSquares); err != nil {
		return nil, err
	}
	return c, nil
}

// mostL2 already leaves the subspace next to nothing to predict. Far more would round the gradient away.
const mostL2 = 1e6

// derived returns a problem with the same cells and model, and nothing cached.
func (c *Completion) derived() *Completion {
	return &Completion{
		terms: c.terms, cellCounts: c.cellCounts, dim: c.dim, rank: c.rank,
		known: c.known, model: c.model, baseline: c.baseline,
	}
}

// WithL2 returns the problem with another penalty.
func (c *Completion) WithL2(l2 float64) *Completion {
	other := c.derived()
	other.model.L2 = l2
	return other
}

// L2 is the weight of the penalty.
func (c *Completion) L2() float64 { return c.model.L2 }

// Known is the number of known cells.
func (c *Completion) Known() int { return c.known.size }

// ShortRows is the number of rows with fewer known cells than the rank. They
// have many exact fits, and are filled from the one of least norm.
func (c *Completion) ShortRows() int { return c.shortRows }

// Manifold implements [optim.Problem].
func (c *Completion) Manifold() geometry.Manifold { return geometry.NewGrassmann(c.dim, c.rank) }

// Start implements [optim.Problem]. It is the leading subspace of the table with
// zeros in its unknown cells, unless the model asks for a staged start.
func (c *Completion) Start(uint64) []float64 {
	x, _ := c.start.get(optim.Options{}, c.findStart) // only Stop makes it fail
	return slices.Clone(x)
}

func (c *Completion) findStart(options optim.Options) ([]float64, error) {
	if c.isSmooth() {
		return c.roughStart(options), nil
	}
	if c.model.StagedStart {
		x := make([]float64, c.rank*c.dim)
		c.oracle(options).startInStages(x)
		return x, nil
	}
	basis, _ := c.residualSpectrum(options, nil, c.rank, 1e-6)
	return basis.Vectors(c.rank), nil
}

// Scale implements [optim.Problem]. It is measured at the start.
func (c *Completion) Scale() optim.Scale {
	scale, _ := c.scale.get(optim.Options{}, c.measureScale) // only Stop makes it fail
	return scale
}

func (c *Completion) measureScale(options optim.Options) (optim.Scale, error) {
	x, err := c.start.get(options, c.findStart)
	if err != nil {
		return optim.Scale{}, err
	}
	oracle, grad := c.oracle(options), make([]float64, len(x))
	oracle.Full(grad, x, false)
	scale := optim.Scale{Curvature: hessianNorm(rand.New(rand.NewPCG(1, 1)), c.Manifold(), x, grad, 10, func(dst, x []float64) {
		oracle.Full(dst, x, false)
	})}
	if !(scale.Curvature > 0) {
		scale.Curvature = 2 * c.rowSquares
	}
	scale.TermCurvature = max(c.termCurvature(x), scale.Curvature)
	return scale, nil
}

// termCurvature is about 2‖w‖² where a row fits well. Tables that need a penalty leave large
// residuals r, which add about 2‖r‖²/(λ + the share of the row that is known). Their rows differ
// widely in length, and the longest make the noise, so there it is the root mean square.
func (c *Completion) termCurvature(x []float64) (mean float64) {
	if c.model.L2 == 0 {
		c.eachFit(x, func(i int, fit *rowFit) { mean += 2 * c.weight(i) / c.total * linalg.Dot(fit.w, fit.w) })
		return mean
	}
	c.eachFit(x, func(i int, fit *rowFit) {
		residual := fit.residual()
		known := float64(len(fit.columns)) / float64(c.dim)
		curvature := 2*linalg.Dot(fit.w, fit.w) + 2*linalg.Dot(residual, residual)/(c.model.L2+known)
		mean += c.weight(i) / c.total * curvature * curvature
	})
	return math.Sqrt(mean)
}

// GradientUnit makes a solver's tolerance relative to the mean ‖d‖² on the known cells.
func (c *Completion) GradientUnit(float64) float64 { return c.rowSquares }

// Gauge implements [Problem]. It needs no reference solution, but takes a pass for each point.
func (c *Completion) Gauge(options optim.Options) (Gauge, error) {
	if _, err := c.scale.get(options, c.measureScale); err != nil { // here, where it can be stopped
		return nil, err
	}
	var oracles pool[*completionOracle]
	gradientNorm := func(x []float64) float64 {
		oracle, grad := oracles.take(math.MaxInt), make([]float64, len(x))
		defer oracles.put(oracle)
		if *oracle == nil {
			*oracle = c.oracle(optim.Options{Threads: options.Threads})
		}
		(*oracle).Full(grad, x, false)
		return linalg.Norm(grad)
	}
	// A table with no gaps starts at its solution, where the gradient is mere rounding.
	first := max(gradientNorm(c.Start(0)), 1e-4*c.rowSquares)
	return func(x []float64) (float64, error) {
		ratio := gradientNorm(x) / first
		return ratio * ratio, nil
	}, nil
}
