package objective

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/optim"
)

// ErrSeparable is the error of a [Logistic] with no minimum.
var ErrSeparable = errors.New("a plane separates the classes, or some samples from the other class, " +
	"so with no l2 penalty the weights grow without end: use a positive l2")

// CheckSeparable returns [ErrSeparable] if there is no penalty and the objective
// has no minimum. Finding out takes as long as solving the problem.
func (l *Logistic) CheckSeparable(options optim.Options) error {
	if l.l2 > 0 {
		return nil
	}
	_, err := l.solution.get(options, l.findSolution)
	return err
}

// Gauge implements [Problem].
func (l *Logistic) Gauge(options optim.Options) (Gauge, error) {
	if _, err := l.scale.get(options, l.measureScale); err != nil {
		return nil, err
	}
	best, err := l.solution.get(options, l.findSolution)
	if err != nil {
		return nil, err
	}
	if best.notUnique {
		return nil, errors.New("some columns are combinations of others, so with no l2 penalty " +
			"there is no one best set of weights to measure against: use a positive l2, or leave those columns out")
	}
	unit := linalg.Norm(best.weights)
	if unit == 0 {
		unit = 1
	}
	return func(w []float64) (float64, error) {
		distance := floats.Distance(w, best.weights, 2) / unit
		return distance * distance, nil
	}, nil
}

type logisticSolution struct {
	weights   []float64
	notUnique bool
}

func (l *Logistic) findSolution(options optim.Options) (logisticSolution, error) {
	method, err := optim.New("newton", l, nil, options)
	if err != nil {
		return logisticSolution{}, err
	}
	defer method.Close()
	wide, tolerance := l.rows.width() > maxGramDim, 1e-7
	if wide {
		tolerance = 1e-16 // refine needs the whole Hessian
	}
	solver := optim.NewSolver(method, tolerance, referencePasses)
	for solver.Next() && !stopped(options) {
	}
	best := solver.Best()
	switch {
	case l.l2 == 0 && l.smallestMargin(best.Point) > 0:
		return logisticSolution{}, ErrSeparable
	case !wide:
		return l.oracle(options).refine(best.Point, options)
	case best.Status != optim.Converged:
		return logisticSolution{}, errUncertified(best.Gradient)
	}
	return logisticSolution{weights: best.Point}, nil
}

func errUncertified(gradient float64) error {
	return fmt.Errorf("no reference weights could be certified, as the gradient norm is still %.2g: "+
		"raise l2, or scale the columns", gradient)
}

// smallestMargin is the least y·dᵀw of the samples that have any weight.
func (l *Logistic) smallestMargin(w []float64) float64 {
	least := math.Inf(1)
	product := l.rows.products(w)
	for i, y := range l.labels {
		if l.weight(i) > 0 {
			least = min(least, y*product(i))
		}
	}
	return least
}

// refine takes Newton steps from near the minimum until the decrement gᵀH⁻¹g is
// down to rounding. Unlike the gradient's norm, that does not depend on the units
// of the columns, so the weights of small columns come out accurate too.
func (o *logisticOracle) refine(w []float64, options optim.Options) (logisticSolution, error) {
	grad, step, factor, dependent := o.Start(0), o.Start(0), []float64(nil), false
	newtonStep := func() (decrement float64) {
		linalg.ScaleTo(step, -1, grad)
		linalg.SolveCholesky(factor, step)
		return -linalg.Dot(grad, step)
	}
	for last, steps := math.Inf(1), 0; steps < 100 && !stopped(options); steps++ {
		o.Full(grad, w, false)
		if factor == nil || newtonStep() > max(last/100, 1e-20) { // the last Hessian no longer serves
			factor, dependent = o.factorHessian(w)
		}
		decrement := newtonStep()
		if decrement == 0 || decrement < 1e-20 && decrement > last/4 {
			return logisticSolution{w, dependent && o.l2 == 0}, nil
		}
		// Along a separating direction there is nothing left to gain, and yet
		// each step adds about 1 to some margins.
		if o.l2 == 0 && decrement < 1e-9 && o.separates(step) {
			return logisticSolution{}, ErrSeparable
		}
		linalg.Axpy(1, step, w)
		last = decrement
	}
	return logisticSolution{}, errUncertified(linalg.Norm(grad))
}

// separates reports whether a step widens some margin and, but for rounding and
// the last of the convergence, narrows none.
func (l *Logistic) separates(step []float64) bool {
	widest := -l.smallestMargin(floats.ScaleTo(make([]float64, len(step)), -1, step))
	return widest > 0.1 && l.smallestMargin(step) > -1e-6*widest
}
