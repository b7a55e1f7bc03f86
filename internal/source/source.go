// Package source computes runs, with no goroutine of its own. Sessions, sweeps
// and replays all compute through it, so they get the same numbers.
package source

import (
	"context"
	"math"
	"runtime"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/program"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/internal/watch"
)

// Source makes the samples of one run. It belongs to one goroutine at a time,
// and reports its faults as a failed run.
type Source interface {
	// Advance computes until the run ends, has made so many passes in all, has
	// taken so many more steps, or yield says to stop.
	Advance(passes float64, steps int64, yield func() bool)
	// Steer replaces the budget and the changes, which begin with those already made.
	Steer(plan []trace.Change, budget float64)
	// Describe brings a record up to date: what the run is, what it can do, and how it has gone.
	Describe(r *trace.Record)
	// Close gives back what the source holds while it computes. One that is
	// advanced again takes it again, unless it is [Independent].
	Close()
}

// Cloner is a source that can be copied. Any other is forked by starting it
// again and repeating its past.
type Cloner interface {
	// Clone returns a source in the same state, or nil if it cannot.
	Clone() Source
	// Bytes is about the memory that a clone holds.
	Bytes() int
}

// Inspector is a source with numbers that cost too much to compute at every sample.
type Inspector interface {
	// UpdateDiagnostics recomputes them.
	UpdateDiagnostics()
}

// New starts a run. Once ctx is done, gradients are cut short and the run's numbers are invalid.
func New(ctx context.Context, exp *experiment.Experiment, recipe trace.Recipe, config trace.Config) (Source, error) {
	if recipe.Origin.Log != "" {
		if s := watch.Open(ctx, recipe); s != nil {
			return s, nil
		}
		s, err := program.Watch(ctx, recipe)
		if err != nil {
			return nil, err
		}
		return s, nil
	}
	seeds := recipe.Seeds
	if len(seeds) == 0 {
		seeds = Seeds(exp, config.Seeds)
	}
	if len(seeds) > 1 && recipe.Origin.Program != "" {
		recipe.Changes = byPasses(recipe.Changes)
	}
	sources := make([]Source, len(seeds))
	for i, seed := range seeds {
		err := exp.Guard(func() (err error) {
			sources[i], err = newOne(ctx, exp, recipe, seed, config)
			return err
		})
		if err != nil {
			for _, started := range sources[:i] {
				started.Close()
			}
			return nil, err
		}
	}
	if len(sources) == 1 {
		return sources[0], nil
	}
	if recipe.Origin.Program != "" {
		return programGroup{newGroup(sources)}, nil
	}
	return newGroup(sources), nil
}

// Seeds returns so many consecutive seeds from the experiment's, and at least that one.
func Seeds(exp *experiment.Experiment, count int) []uint64 {
	seeds := make([]uint64, max(count, 1))
	for i := range seeds {
		seeds[i] = exp.Info.Source.Seed + uint64(i)
	}
	return seeds
}

// AdvanceTo computes until the run ends, has made so many passes, or ctx is
// done, and returns a picture of it.
func AdvanceTo(ctx context.Context, s Source, passes float64) trace.Run {
	done := ctx.Done()
	for {
		s.Advance(passes, math.MaxInt64, func() bool { return closed(done) })
		if r := Picture(s); r.Finished() || r.Now.Passes >= passes || closed(done) {
			return r
		}
	}
}

// Repeat computes until the run has got as far as an earlier record of it, or
// ctx is done. Progress hears of the fraction done, where that is known.
func Repeat(ctx context.Context, s Source, was trace.Record, progress func(fraction float64)) {
	if _, independent := s.(Independent); independent {
		// A program's passes may repeat, so it is followed by its steps.
		steps := was.Now.Step
		if was.Finished() {
			steps++ // so that it can come to its own end
		}
		s.Advance(math.Inf(1), steps, func() bool { return ctx.Err() != nil })
		return
	}
	for now := Picture(s); !now.Finished() && now.Now.Passes < was.Now.Passes && ctx.Err() == nil; {
		progress(now.Now.Passes / was.Now.Passes)
		now = AdvanceTo(ctx, s, min(now.Now.Passes+1, was.Now.Passes))
	}
}

// Picture returns the run as it stands.
func Picture(s Source) trace.Run {
	var r trace.Run
	s.Describe(&r.Record)
	return r
}

// Clone returns a copy of a source, or nil if it cannot be copied.
func Clone(s Source) Source {
	if cloner, ok := s.(Cloner); ok {
		return cloner.Clone()
	}
	return nil
}

// Bytes is about the memory of a source's clone, or zero if it cannot be copied.
func Bytes(s Source) int {
	if cloner, ok := s.(Cloner); ok {
		return cloner.Bytes()
	}
	return 0
}

// UpdateDiagnostics has an [Inspector] recompute its numbers.
func UpdateDiagnostics(s Source) {
	if inspector, ok := s.(Inspector); ok {
		inspector.UpdateDiagnostics()
	}
}

func closed(done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	default:
		return false
	}
}

// Kernel names the arithmetic of this process, as [study.Snapshot] records it.
func Kernel() string { return runtime.GOARCH + "/" + linalg.Path() + "/" + arithmeticRevision }

// arithmeticRevision must rise with any change that makes a run round
// differently, so that replay can say why an older session differs.
const arithmeticRevision = "2"
