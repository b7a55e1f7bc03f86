package objective

import (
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
// with unknown cells. A row d's term is the least ‖Uw − d‖² on its known cells.
// Minima need not be unique, so the error is the squared norm of the gradient,
// relative to that at the start.
type Completion struct {
	terms
	cellCounts
	dim, rank int
	known     cells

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

// NewCompletion returns the problem for rows of length dim stored one after
// another, with NaN in the unknown cells. weights may be nil. Neither slice is copied.
func NewCompletion(values []float64, dim, rank int, weights []float64) (*Completion, error) {
	t, err := newTerms(len(values), dim, weights)
	if err != nil {
		return nil, err
	}
	if err := checkRank(rank, dim); err != nil {
		return nil, err
	}
	return newCompletion(t, knownCells(linalg.Rows{Data: values, Dim: dim}), dim, rank)
}

// NewSparseCompletion is [NewCompletion] for a table whose known cells are those that it stores.
func NewSparseCompletion(table *sparse.Matrix, rank int, weights []float64) (*Completion, error) {
	t, err := newTerms(table.Rows(), 1, weights)
	if err != nil {
		return nil, err
	}
	if err := checkRank(rank, table.Columns); err != nil {
		return nil, err
	}
	return newCompletion(t, sparseCells{table}, table.Columns, rank)
}

func newCompletion(t terms, known cells, dim, rank int) (*Completion, error) {
	c := &Completion{terms: t, dim: dim, rank: rank, known: known}
	c.perColumn = make([]float64, c.dim)
	var row cellRow
	longest := 0
	for i := range c.count {
		row.read(known, i)
		columns, share, squares := row.columns, c.weight(i)/c.total, 0.0
		for n, j := range columns {
			c.perColumn[j] += share
			squares += row.values[n] * row.values[n]
		}
		c.rowSquares += share * squares
		if longest = max(longest, len(columns)); len(columns) < rank {
			c.shortRows++
		}
	}
	if j := slices.Index(c.perColumn, 0); j >= 0 {
		return nil, &EmptyColumnError{j}
	}
	if longest <= rank {
		return nil, fmt.Errorf("no row has more than %d known cells, so any subspace of rank %d fits them all: lower the rank", longest, rank)
	}
	if err := checkMeanSquare(c.rowSquares); err != nil {
		return nil, err
	}
	return c, nil
}

// Known is the number of known cells.
func (c *Completion) Known() int { return c.known.size() }

// ShortRows is the number of rows with fewer known cells than the rank. They
// have many exact fits, and are filled from the one of least norm.
func (c *Completion) ShortRows() int { return c.shortRows }

// Manifold implements [optim.Problem].
func (c *Completion) Manifold() geometry.Manifold { return geometry.NewGrassmann(c.dim, c.rank) }

// Start implements [optim.Problem]. It is the leading subspace of the table with
// zeros in its unknown cells.
func (c *Completion) Start(uint64) []float64 {
	x, _ := c.start.get(optim.Options{}, c.findStart) // only Stop makes it fail
	return slices.Clone(x)
}

func (c *Completion) findStart(options optim.Options) ([]float64, error) {
	basis, _ := c.residualSpectrum(options, nil, c.rank, 1e-6)
	return basis.Vectors(c.rank), nil
}

// Scale implements [optim.Problem]. It is measured at the start. A term's
// curvature is about 2‖w‖².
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
	c.eachFit(x, func(i int, fit *rowFit) { scale.TermCurvature += 2 * c.weight(i) / c.total * linalg.Dot(fit.w, fit.w) })
	scale.TermCurvature = max(scale.TermCurvature, scale.Curvature)
	return scale, nil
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
