package objective

import (
	"errors"
	"fmt"
	"math"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/krylov"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parallel"
	"github.com/geotune/geotune/optim"
)

// Logistic is the problem of the weights w that minimise the mean of
// log(1 + exp(−y·dᵀw)) + (λ/2)‖w‖² over the samples d with labels y. Its error
// is ‖w − w*‖²/‖w*‖².
type Logistic struct {
	terms
	rows    table
	columns int // of the samples, and so the weights that are penalised
	labels  logisticLoss
	l2      float64

	scale    cached[optim.Scale]
	solution cached[logisticSolution]
	trace    cached[float64]
	partials pool[partialSums]
}

// NewLogistic returns the problem for vectors of length dim stored one after
// another, each with a label of +1 or −1. l2 is λ. weights may be nil. No slice is copied.
func NewLogistic(values []float64, dim int, labels []float64, l2 float64, weights []float64) (*Logistic, error) {
	t, err := newTerms(len(values), dim, weights)
	if err != nil {
		return nil, err
	}
	return newLogistic(t, &denseTable{Rows: linalg.Rows{Data: values, Dim: dim}}, labels, l2)
}

// NewSparseLogistic is [NewLogistic] for sparse samples.
func NewSparseLogistic(samples Sparse, labels []float64, l2 float64, weights []float64) (*Logistic, error) {
	t, rows, err := newSparseTable(samples, weights)
	if err != nil {
		return nil, err
	}
	return newLogistic(t, rows, labels, l2)
}

func newLogistic(t terms, rows table, labels []float64, l2 float64) (*Logistic, error) {
	switch {
	case len(labels) != t.count:
		return nil, fmt.Errorf("there are %d labels for %d samples: each sample needs one", len(labels), t.count)
	case !(l2 >= 0) || math.IsInf(l2, 0):
		return nil, fmt.Errorf("the l2 penalty must be 0 or more, and finite, not %g", l2)
	}
	var positive, negative bool
	for i, y := range labels {
		if y != 1 && y != -1 {
			return nil, fmt.Errorf("label %d is %g: each must be +1 or -1", i+1, y)
		}
		positive, negative = positive || y*t.weight(i) > 0, negative || y*t.weight(i) < 0
	}
	if !positive || !negative {
		return nil, errors.New("the samples are all of one class: logistic regression needs two")
	}
	return &Logistic{terms: t, rows: rows, columns: rows.width(), labels: labels, l2: l2}, nil
}

// WithIntercept returns the problem with dᵀw + b in place of dᵀw. The intercept
// b has no penalty, and follows the weights in a point. The samples are shared.
func (l *Logistic) WithIntercept() *Logistic {
	return &Logistic{terms: l.terms, rows: l.rows.withOnes(), columns: l.columns, labels: l.labels, l2: l.l2}
}

// penalty is the λ of one entry of a point.
func (l *Logistic) penalty(j int) float64 {
	if j == l.columns {
		return 0
	}
	return l.l2
}

// Manifold implements [optim.Problem].
func (l *Logistic) Manifold() geometry.Manifold { return geometry.NewEuclidean(l.rows.width()) }

// Start implements [optim.Problem]. It is zero.
func (l *Logistic) Start(uint64) []float64 { return make([]float64, l.rows.width()) }

// Scale implements [optim.Problem]. It holds at the start, where the Hessian is
// greatest: a quarter of the samples' second moment, plus λ.
func (l *Logistic) Scale() optim.Scale {
	scale, err := l.scale.get(optim.Options{}, l.measureScale)
	if err != nil {
		return optim.Scale{Curvature: 1, TermCurvature: 1} // Gauge reports why
	}
	return scale
}

func (l *Logistic) measureScale(options optim.Options) (optim.Scale, error) {
	trace, err := l.trace.get(options, l.measureTrace)
	if err != nil {
		return optim.Scale{}, err
	}
	moment := (&Eigen{terms: l.terms, rows: l.rows}).oracle(options)
	basis, _ := krylov.Leading(l.rows.width(), 1, 1e-2, 20, func(dst, z [][]float64) bool {
		moment.Multiply(dst, z)
		return !stopped(options)
	})
	return optim.Scale{Curvature: basis.Values()[0]/4 + l.l2, TermCurvature: trace/4 + l.l2}, nil
}

func (l *Logistic) measureTrace(options optim.Options) (float64, error) {
	trace := l.meanSquare(parallel.NewTeam(options.Threads, options.Stop), l.rows)
	return trace, checkMeanSquare(trace)
}

// GradientUnit makes a solver's tolerance relative to the samples' length where
// that is below 1. Above, it stays absolute: one large column would loosen it for the others.
func (l *Logistic) GradientUnit(float64) float64 {
	trace, _ := l.trace.get(optim.Options{}, l.measureTrace) // Gauge reports a bad one
	return min(1, math.Sqrt(trace))
}

// SampleCost is described at [optim.Problem].
func (l *Logistic) SampleCost() float64 { return sampleCost(l.rows) }

// Accuracy is the weighted fraction of the samples that w puts in their own
// class. One on the boundary counts as −1.
func (l *Logistic) Accuracy(w []float64) float64 {
	product := l.rows.products(w)
	return l.meanOf(parallel.NewTeam(1, nil), func(i int) float64 {
		if (product(i) > 0) == (l.labels[i] > 0) {
			return 1
		}
		return 0
	})
}
