package objective

import (
	"fmt"
	"math"
	"sync"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/optim"
)

// accuracy is the share of a measured distance that may be the reference's own error.
const accuracy = 1e-3

// ladder is a full-batch solve of a Karcher problem, carried only as far as
// measurements need, so that runs start without waiting for all of it. A point
// is measured against the first rung that is provably close enough to the
// mean; the result does not depend on how far the ladder has been climbed.
type ladder struct {
	problem *Karcher
	options optim.Options

	mu         sync.Mutex
	spd        *geometry.SPD
	method     optim.Method
	solver     *optim.Solver
	rungs      []rung
	w, between []float64
}

type rung struct {
	w     []float64
	norm  float64
	doubt float64 // bounds ‖w − W*‖_F; zero on the last rung
}

// Gauge implements [Problem].
func (k *Karcher) Gauge(options optim.Options) (Gauge, error) {
	method, err := optim.New("rlbfgs", k, nil, options)
	if err != nil {
		return nil, err
	}
	l := &ladder{
		problem: k, options: options, spd: geometry.NewSPD(k.n),
		method: method, solver: optim.NewSolver(method, 0, referencePasses),
		w: make([]float64, k.n*k.n), between: make([]float64, k.n*k.n),
	}
	_, err = l.measure(k.Start(0))
	return l.measure, err
}

func (l *ladder) measure(x []float64) (float64, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.spd.Matrix(l.w, x)
	for i := 0; ; i++ {
		if i == len(l.rungs) {
			if err := l.climb(); err != nil {
				return math.NaN(), err
			}
		}
		r := l.rungs[i]
		copy(l.between, l.w)
		linalg.Axpy(-1, r.w, l.between)
		distance := linalg.Norm(l.between)
		if r.doubt > accuracy*distance {
			continue
		}
		if l.problem.Relative {
			distance /= r.norm
		}
		return distance * distance, nil
	}
}

// climb adds a rung that is twice as sure as the last, or is the solution.
func (l *ladder) climb() error {
	for {
		more := l.solver.Next()
		best := l.solver.Best()
		switch {
		case stopped(l.options):
			return ErrStopped
		case !more && best.Status != optim.Converged:
			return fmt.Errorf("no reference mean could be certified (%s, with gradient norm %.2g): "+
				"the matrices are too near singular, so shrink them", best.Status, best.Gradient)
		}
		r := rung{w: make([]float64, len(l.w))}
		l.spd.Matrix(r.w, best.Point)
		r.norm = linalg.Norm(r.w)
		if !more {
			l.rungs = append(l.rungs, r)
			l.method.Close()
			return nil
		}
		// The objective is 2-strongly convex, so the mean is within half the
		// gradient's norm, in the manifold's distance.
		r.doubt = min(r.norm, largestRowSum(r.w, l.problem.n)) * math.Expm1(best.Gradient/2)
		if r.doubt < accuracy*r.norm && (len(l.rungs) == 0 || r.doubt < l.rungs[len(l.rungs)-1].doubt/2) {
			l.rungs = append(l.rungs, r)
			return nil
		}
	}
}

// largestRowSum bounds a symmetric matrix's spectral norm.
func largestRowSum(w []float64, n int) float64 {
	largest := 0.0
	for i := range n {
		sum := 0.0
		for _, v := range w[i*n:][:n] {
			sum += math.Abs(v)
		}
		largest = max(largest, sum)
	}
	return largest
}
