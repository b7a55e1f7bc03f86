package experiment

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/optim"
)

// SolveOptions are the settings of [Solve].
type SolveOptions struct {
	// Method and Params override the choice of method.
	Method string
	Params optim.Params
	// Tol bounds the gradient norm, relative to the eigenvalue for that problem.
	Tol     float64
	Passes  float64
	Seed    uint64
	Threads int
}

// Answer is a solved problem.
type Answer struct {
	optim.Solution
	Method  string
	Seconds float64
	// Values is the mean, or the eigenvector with its largest entry positive.
	Values []float64
	Shape  []int
	// Repeated says that the leading eigenvalue is not simple.
	Repeated bool
}

// Solve finds the mean or the leading eigenvector of a data set.
func Solve(ctx context.Context, set *dataset.Set, o SolveOptions, progress Progress) (Answer, error) {
	begin := time.Now()
	problem, err := NewProblem(set)
	if err != nil {
		return Answer{}, err
	}
	if o.Method == "" {
		o.Method, o.Params = fastest(set)
	}
	method, err := optim.New(o.Method, problem, o.Params, optim.Options{Seed: o.Seed, Threads: o.Threads, Stop: ctx.Done()})
	if err != nil {
		return Answer{}, err
	}
	defer method.Close()
	solver := optim.NewSolver(method, o.Tol, o.Passes)
	for solver.Next() && ctx.Err() == nil {
		best := solver.Best()
		progress.report(fmt.Sprintf("solving: pass %.0f, gradient norm %.0e", best.Passes, best.Gradient), -1)
	}
	a := Answer{Solution: solver.Best(), Method: o.Method, Seconds: time.Since(begin).Seconds()}
	if ctx.Err() != nil {
		return a, ctx.Err()
	}
	if a.Status == optim.Failed {
		if set.Problem == dataset.Karcher {
			return a, errors.New("the matrices are too near singular to take logarithms of: try --shrink 0.001")
		}
		return a, errors.New("the values are too large to square: rescale them")
	}
	if spd, ok := problem.Manifold().(*geometry.SPD); ok {
		a.Values, a.Shape = make([]float64, len(a.Point)), []int{set.Dim, set.Dim}
		spd.Matrix(a.Values, a.Point)
		return a, nil
	}
	if a.Objective == 0 {
		return a, errors.New("the samples are all zero, or too small to square, so there is no leading eigenvector: check or rescale them")
	}
	a.Values, a.Shape = a.Point, []int{set.Dim}
	fixSign(a.Values)
	if a.Status == optim.Converged {
		before := method.Progress().Passes
		a.Repeated = repeated(method, min(o.Passes-a.Passes, 8))
		a.Passes, a.Seconds = a.Passes+method.Progress().Passes-before, time.Since(begin).Seconds()
	}
	return a, ctx.Err()
}

// repeated reports whether Lanczos finds the leading eigenvalue twice. The first
// copy can converge before the second shows, so it may use some spare passes.
func repeated(method optim.Method, spare float64) bool {
	const equal, settled = 1e-10, 1e-3
	for p := method.Progress(); spare >= 1 && p.Gap >= equal && p.GapDoubt > settled*p.Gap; p = method.Progress() {
		method.Step()
		spare--
	}
	return method.Progress().Gap < equal
}

// fastest chooses the method. docs/performance.md has the measurements.
func fastest(set *dataset.Set) (string, optim.Params) {
	if set.Problem == dataset.Eigen {
		// A second vector rides on the same read of the data, and shows a repeated eigenvalue.
		return "lanczos", optim.Params{"block": 2}
	}
	return "rlbfgs", nil
}

// fixSign makes the largest entry positive, or the first of several that only
// rounding tells apart.
func fixSign(v []float64) {
	largest := 0
	for i := range v {
		if math.Abs(v[i]) > math.Abs(v[largest])*(1+1e-9) {
			largest = i
		}
	}
	linalg.Scale(math.Copysign(1, v[largest]), v)
}
