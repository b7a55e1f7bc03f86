package objective

import (
	"errors"
	"math"
	"slices"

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
	unit := linalg.Norm(best)
	if unit == 0 {
		unit = 1
	}
	return func(w []float64) (float64, error) {
		distance := floats.Distance(w, best, 2) / unit
		return distance * distance, nil
	}, nil
}

// findSolution is Newton's method with backtracking, which the units of the columns do not affect.
func (l *Logistic) findSolution(options optim.Options) ([]float64, error) {
	o, dim := l.oracle(options), l.rows.Dim
	w, grad, step, trial := l.Start(0), l.Start(0), l.Start(0), l.Start(0)
	value, last := o.Full(grad, w, false), math.Inf(1)
	for range 100 {
		if stopped(options) {
			break
		}
		hessian := gram(o.averager.team, l.count, dim, func(sum *linalg.Gram, from, to int) {
			for i := from; i < to; i++ {
				row := l.rows.Row(i)
				sum.Add(math.Sqrt(l.weight(i)/l.total)/(2*math.Cosh(linalg.Dot(row, w)/2)), row)
			}
		})
		for j := range dim {
			hessian[j*dim+j] = hessian[j*dim+j]*(1+1e-12) + l.l2 + 1e-300
		}
		if !linalg.Cholesky(hessian, dim) {
			break
		}
		copy(step, grad)
		linalg.SolveCholesky(hessian, step)
		decrement := linalg.Dot(grad, step)
		if decrement < 1e-30 || decrement < 1e-18 && decrement > last/2 {
			for i := range l.count {
				if l.l2 == 0 && l.weight(i) > 0 && math.Abs(linalg.Dot(l.rows.Row(i), step)) > 0.01 {
					return nil, ErrSeparable
				}
			}
			return w, nil
		}
		last = decrement
		for rate, before := 1.0, value; rate > 1e-9; rate /= 2 {
			floats.AddScaledTo(trial, w, -rate, step)
			if value = o.Full(grad, trial, false); value <= before*(1+1e-12) {
				break
			}
		}
		w = slices.Clone(trial)
	}
	if l.l2 == 0 {
		return nil, ErrSeparable
	}
	return nil, errors.New("no reference solution could be certified: raise l2")
}
