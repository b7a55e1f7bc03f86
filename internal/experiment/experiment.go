package experiment

import (
	"cmp"
	"context"
	"errors"
	"runtime/debug"
	"slices"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/optim/objective"
	"github.com/geotune/geotune/presets"
)

// Experiment is a problem in memory. Any number of runs share it.
type Experiment struct {
	Info    Info
	Problem objective.Problem
	Gauge   objective.Gauge
	// CostlyGauge says that measuring an error takes a pass, so that runs should seldom do it.
	CostlyGauge bool
	// Notes say what was read, what was left out, and what is doubtful about the solution.
	Notes []remedy.Note

	// The defaults: which runs to compare, their budget and tolerance, and the
	// pace of the screen.
	Runs               []presets.Run
	Passes, Tol, Speed float64

	data *problem.Data // nil if a Go program defined the problem
}

// Load makes or reads the data and prepares the reference solution. The
// experiment stops working when ctx is done.
func Load(ctx context.Context, source Source, threads int, progress Progress) (*Experiment, error) {
	return Reopen(ctx, Info{Source: source}, threads, progress)
}

// Reopen is [Load] for the data of a saved session or sweep. It reads the files
// as they were read then. The caller checks that the digest is still the same.
func Reopen(ctx context.Context, saved Info, threads int, progress Progress) (*Experiment, error) {
	source := saved.Source
	if source.Outside != "" {
		return &Experiment{Info: Outside(source.Outside, source.Seed)}, nil
	}
	if source.Objective != "" {
		return fromScript(ctx, source, threads, progress)
	}
	// The experiment keeps the source without the reading, which would not suit other flags.
	asBefore := source
	asBefore.Read.Saved = saved.Reading
	asBefore.Read.Dense = saved.Digest != "" && (saved.Reading == nil || !saved.Reading.Sparse)
	if saved.Reading == nil && saved.Digest != "" {
		asBefore.Read.Saved = new(dataset.Reading)
	}
	data, err := asBefore.Data(ctx, threads, progress)
	if err != nil {
		return nil, err
	}
	if saved.Problem != "" {
		data.Choices = saved.Choices
	}
	var e *Experiment
	err = data.Guard(func() (err error) {
		e, err = fromData(ctx, source, data, threads, progress)
		return err
	})
	if err != nil {
		return nil, errors.Join(err, data.Close())
	}
	return e, nil
}

func fromData(ctx context.Context, source Source, data *problem.Data, threads int, progress Progress) (*Experiment, error) {
	if data.Classes() != nil {
		return nil, errors.New("with --labels each class is a problem of its own, and only 'geotune solve' takes several: leave out --labels to run on all the samples")
	}
	p, err := data.Objective(optim.Options{Threads: threads, Stop: ctx.Done()})
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	e := withDefaults(p, source.Describe(data))
	e.data = data
	e.Info.Samples, e.Info.Dim = data.Sides()
	e.Info.Choices = data.Choices
	e.Notes = slices.Clone(data.Notes)
	if preset, err := presets.Find(source.Preset); err == nil {
		e.Runs, e.Passes, e.Tol, e.Speed = preset.Runs, preset.Passes, preset.Tol, preset.Speed
	} else {
		e.Runs, e.Tol, e.Info.Digest = slices.Clone(data.Kind.Runs), data.Kind.Tol, data.Digest()
		e.Info.Reading = data.Reading
	}
	if err := e.prepare(ctx, threads, progress); err != nil {
		return nil, err
	}
	if !data.Generated {
		e.Notes = append(e.Notes, e.referenceWarnings(ctx, threads)...)
	}
	p.Scale() // The first call reads the data, and later ones are not all guarded.
	return e, nil
}

// referenceWarnings are those that the solve command would give, if the gauge has found the solution.
func (e *Experiment) referenceWarnings(ctx context.Context, threads int) []remedy.Note {
	solved, ok := e.Problem.(interface {
		Reference(optim.Options) ([]float64, error)
	})
	if !ok {
		return nil
	}
	point, err := solved.Reference(optim.Options{Threads: threads, Stop: ctx.Done()})
	if err != nil {
		return nil // the gauge has reported it
	}
	answer, _ := e.answerAt(ctx, point, threads) // the runs can do without
	return answer.Warnings
}

// Custom prepares a problem that a Go program defined.
func Custom(ctx context.Context, title string, p objective.Problem, seed uint64, threads int, progress Progress) (*Experiment, error) {
	e := withDefaults(p, Info{
		Source: Source{Seed: seed}, Title: title, Problem: custom, Samples: p.Samples(), Dim: p.Manifold().Dim(),
	})
	return e, e.prepare(ctx, threads, progress)
}

func withDefaults(p objective.Problem, info Info) *Experiment {
	return &Experiment{
		Info: info, Problem: p, Passes: 200, Tol: 1e-20, Speed: 1,
		Runs: []presets.Run{{Method: "rsv-lbfgs"}, {Method: "rsvrg"}},
	}
}

func (e *Experiment) prepare(ctx context.Context, threads int, progress Progress) (err error) {
	progress.report("finding the reference solution", -1)
	e.Gauge, err = e.Problem.Gauge(optim.Options{Threads: threads, Stop: ctx.Done()})
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if own, ok := e.Problem.(interface{ ErrorFormula() string }); ok && e.Info.IsCustom() {
		e.Info.Formula = own.ErrorFormula()
	}
	return err
}

// Data returns the samples, or nil if a Go program defined the problem. They are valid until Close.
func (e *Experiment) Data() *problem.Data { return e.data }

// Close releases the data, and reports if it changed under the runs. No run may be computing.
func (e *Experiment) Close() error {
	data := e.data
	e.Problem, e.Gauge, e.data = nil, nil, nil
	if data == nil {
		return nil
	}
	err := errors.Join(data.Changed(), data.Close())
	debug.FreeOSMemory()
	return err
}
