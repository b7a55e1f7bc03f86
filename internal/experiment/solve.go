package experiment

import (
	"context"
	"fmt"
	"time"

	"github.com/geotune/geotune/internal/problem"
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
	problem.Answer
	// Warnings are reasons to doubt the answer.
	Warnings []string
}

// Solve minimises the objective that the data pose.
func Solve(ctx context.Context, data *problem.Data, o SolveOptions, progress Progress) (Answer, error) {
	const sparePasses = 8
	begin := time.Now()
	p, err := data.Objective()
	if err != nil {
		return Answer{}, err
	}
	if o.Method == "" {
		o.Method, o.Params = data.Kind.Quickest.Method, data.Kind.Quickest.Params
	}
	options := optim.Options{Seed: o.Seed, Threads: o.Threads, Stop: ctx.Done()}
	method, err := optim.New(o.Method, p, o.Params, options)
	if err != nil {
		return Answer{}, err
	}
	defer method.Close()
	solver := optim.NewSolver(method, o.Tol, o.Passes)
	for solver.Next() && ctx.Err() == nil {
		best := solver.Best()
		progress.report(fmt.Sprintf("solving: pass %.0f, gradient norm %.0e", best.Passes, best.Gradient), -1)
	}
	a := Answer{Solution: solver.Best(), Method: o.Method}
	if ctx.Err() != nil {
		return a, ctx.Err()
	}
	if a.Answer, err = data.Answer(a.Solution, options); err != nil {
		return a, err
	}
	if a.Status == optim.Converged {
		before := method.Progress().Passes
		if doubt := data.Doubt(method, min(o.Passes-a.Passes, sparePasses)); doubt != "" {
			a.Warnings = append(a.Warnings, doubt)
		}
		a.Passes += method.Progress().Passes - before
	}
	a.Seconds = time.Since(begin).Seconds()
	return a, ctx.Err()
}
