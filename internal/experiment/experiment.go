package experiment

import (
	"context"
	"errors"
	"runtime/debug"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/optim/objective"
	"github.com/geotune/geotune/presets"
)

// Experiment is a problem in memory. Any number of runs share it.
type Experiment struct {
	Info    Info
	Problem objective.Problem
	Gauge   objective.Gauge
	// Notes say what was read and what was left out.
	Notes []string

	// The defaults: which runs to compare, their budget and tolerance, and the
	// pace of the screen.
	Runs               []presets.Run
	Passes, Tol, Speed float64

	set *dataset.Set
}

// Load makes or reads the data and prepares the reference solution. The
// experiment stops working when ctx is done.
func Load(ctx context.Context, source Source, threads int, progress Progress) (*Experiment, error) {
	set, err := source.Data(ctx, threads, progress)
	if err != nil {
		return nil, err
	}
	problem, err := NewProblem(set)
	if err != nil {
		return nil, errors.Join(err, set.Close())
	}
	e := withDefaults(problem, Info{
		Source: source, Title: source.Title(), Problem: set.Problem, Samples: set.Samples, Dim: set.Dim,
	})
	e.set, e.Notes = set, set.Notes
	if p, err := presets.Find(source.Preset); err == nil {
		e.Runs, e.Passes, e.Tol, e.Speed = p.Runs, p.Passes, p.Tol, p.Speed
	} else {
		e.Info.Digest = set.Digest()
		if karcher, ok := problem.(*objective.Karcher); ok {
			karcher.Relative = true
		}
	}
	limitGarbage()
	if err := e.prepare(ctx, threads, progress); err != nil {
		return nil, errors.Join(err, e.Close())
	}
	return e, nil
}

// Custom prepares a problem that a Go program defined.
func Custom(ctx context.Context, title string, p objective.Problem, seed uint64, threads int, progress Progress) (*Experiment, error) {
	e := withDefaults(p, Info{
		Source: Source{Seed: seed}, Title: title, Problem: "custom", Samples: p.Samples(), Dim: p.Manifold().Dim(),
	})
	return e, e.prepare(ctx, threads, progress)
}

// NewProblem returns the problem that a data set poses.
func NewProblem(set *dataset.Set) (objective.Problem, error) {
	if set.Problem == dataset.Karcher {
		return objective.NewKarcher(set.Values, set.Dim, set.Weights)
	}
	return objective.NewEigen(set.Values, set.Dim, set.Weights)
}

func withDefaults(p objective.Problem, info Info) *Experiment {
	e := &Experiment{
		Info: info, Problem: p, Passes: 200, Tol: 1e-20, Speed: 1,
		Runs: []presets.Run{{Method: "rsv-lbfgs"}, {Method: "rsvrg"}},
	}
	if info.Problem == presets.Eigen {
		e.Runs, e.Tol = append(e.Runs, presets.Run{Method: "vr-pca"}), 1e-15
	}
	return e
}

func (e *Experiment) prepare(ctx context.Context, threads int, progress Progress) (err error) {
	progress.report("finding the reference solution", -1)
	e.Gauge, err = e.Problem.Gauge(optim.Options{Threads: threads, Stop: ctx.Done()})
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}

// Close releases the data. No run may be computing.
func (e *Experiment) Close() error {
	set := e.set
	e.Problem, e.Gauge, e.set = nil, nil, nil
	if set == nil {
		return nil
	}
	err := set.Close()
	set.Values = nil
	debug.FreeOSMemory()
	return err
}
