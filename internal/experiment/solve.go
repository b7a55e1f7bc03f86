package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/optim"
)

// SolveOptions are the settings of [Solve].
type SolveOptions struct {
	// Method and Params override the choice of method.
	Method string
	Params optim.Params
	// Tol bounds the gradient norm, in the problem's own unit.
	Tol float64
	// KeepTol stops a problem that needs less accuracy from replacing Tol by its own.
	KeepTol bool
	Passes  float64
	Seed    uint64
	Threads int
	// LastStep takes the step that the converged gradient calls for, which gains a digit or more for no pass.
	// The objective and gradient norm that are reported are then those from before the step.
	LastStep bool
}

// DefaultSolve returns the settings of the solve command.
func DefaultSolve() SolveOptions { return SolveOptions{Tol: 1e-13, Passes: 2000, Seed: 1} }

// Answer is a solved problem.
type Answer struct {
	optim.Solution
	Method  string
	Seconds float64
	problem.Answer
}

// Solve minimises the objective that the data pose, or that of each class.
func Solve(ctx context.Context, data *problem.Data, o SolveOptions, progress Progress) (a Answer, err error) {
	begin := time.Now()
	if o.Method == "" {
		o.Method, o.Params = data.Kind.Quickest.Method, data.Kind.Quickest.Params
	}
	err = data.Guard(func() (err error) {
		if classes := data.Classes(); classes != nil {
			a, err = solveClasses(ctx, data, classes, o, progress)
		} else {
			a, err = solveOne(ctx, data, o, progress)
		}
		return err
	})
	a.Method, a.Seconds = o.Method, time.Since(begin).Seconds()
	return a, cmp.Or(ctx.Err(), err)
}

func solveOne(ctx context.Context, data *problem.Data, o SolveOptions, progress Progress) (Answer, error) {
	const sparePasses = 8
	options := optim.Options{Seed: o.Seed, Threads: o.Threads, Stop: ctx.Done()}
	p, err := data.Objective(options)
	if err != nil {
		return Answer{}, err
	}
	method, err := optim.New(o.Method, p, o.Params, options)
	if err != nil {
		return Answer{}, err
	}
	defer method.Close()
	if !o.KeepTol {
		o.Tol = cmp.Or(data.SolveTol(), o.Tol)
	}
	solver := optim.NewSolver(method, o.Tol, o.Passes)
	for solver.Next() && ctx.Err() == nil && data.Check() == nil {
		best := solver.Best()
		progress.report(fmt.Sprintf("solving: pass %.0f, gradient norm %.0e", best.Passes, best.Gradient), -1)
	}
	best := solver.Best()
	// A step longer than the gradient belongs to a line search, and does not refine the best point.
	if o.LastStep && best.Status == optim.Converged && method.Progress().StepLength <= best.Gradient {
		best.Point = slices.Clone(method.Point())
	}
	a := Answer{Solution: data.Rescale(best)}
	if ctx.Err() != nil {
		return a, ctx.Err()
	}
	if a.Answer, err = data.Answer(a.Solution, options); err != nil || a.Status != optim.Converged {
		return a, err
	}
	before := method.Progress().Passes
	if doubt := data.Doubt(method, min(o.Passes-a.Passes, sparePasses)); doubt != "" {
		a.Warnings = append(a.Warnings, remedy.Plain(doubt))
	}
	a.Passes += method.Progress().Passes - before
	return a, nil
}

// solveClasses reports the mean objective over all samples, and the worst
// class's passes, gradient and status.
func solveClasses(ctx context.Context, data *problem.Data, classes []problem.Class, o SolveOptions, progress Progress) (Answer, error) {
	all := Answer{Solution: optim.Solution{Status: optim.Converged}}
	var answers []problem.Answer
	for i, class := range classes {
		progress.report("solving each class", float64(i)/float64(len(classes)))
		var a Answer
		members, err := data.Select(class)
		if err == nil {
			a, err = solveOne(ctx, members, o, nil)
		}
		if err != nil {
			return all, fmt.Errorf("class %q: %w", class.Label, err)
		}
		answers = append(answers, a.Answer)
		all.Objective += class.Weight * a.Objective
		all.Passes, all.Gradient = max(all.Passes, a.Passes), max(all.Gradient, a.Gradient)
		if a.Status != optim.Converged {
			all.Status = a.Status
		}
	}
	all.Answer = problem.JoinClasses(classes, answers)
	return all, nil
}

// ErrNoAnswer is the error of asking for the answer of a Go program's problem.
var ErrNoAnswer = errors.New("only the Go program that defined this problem knows what its points mean")

// Solve solves the experiment as the solve command would. Runs may go on meanwhile.
func (e *Experiment) Solve(ctx context.Context, threads int, progress Progress) (Answer, error) {
	if e.data == nil {
		return Answer{}, ErrNoAnswer
	}
	o := DefaultSolve()
	o.Seed, o.Threads = e.Info.Source.Seed, threads
	return Solve(ctx, e.data, o, progress)
}

// AnswerAt reads the answer off a run's point, in a pass or two over the data. Runs may go on meanwhile.
func (e *Experiment) AnswerAt(ctx context.Context, point []float64, threads int) (a problem.Answer, err error) {
	if e.data == nil {
		return a, ErrNoAnswer
	}
	err = e.Guard(func() (err error) {
		a, err = e.answerAt(ctx, point, threads)
		return err
	})
	return a, err
}

func (e *Experiment) answerAt(ctx context.Context, point []float64, threads int) (problem.Answer, error) {
	options := optim.Options{Threads: threads, Stop: ctx.Done()}
	oracle := e.Problem.Oracle(options)
	value := oracle.Full(make([]float64, len(point)), point, false)
	oracle.Close()
	if math.IsNaN(0 * value) {
		return problem.Answer{}, cmp.Or(ctx.Err(), errors.New("this run has diverged, so it has no answer"))
	}
	a, err := e.data.Answer(e.data.Rescale(optim.Solution{Point: point, Objective: value}), options)
	return a, cmp.Or(ctx.Err(), err)
}
