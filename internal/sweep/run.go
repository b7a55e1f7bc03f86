package sweep

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/source"
	"github.com/geotune/geotune/internal/sysmem"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// Progress is how far a round has got.
type Progress struct {
	Round       int
	Rung        float64 // the passes at which it ends, or +Inf
	Done, Total int     // trials
	Best        string  // the leading setting as the round began, if any
}

func (p Progress) String() string {
	text := fmt.Sprintf("%d of %d trials", p.Done, p.Total)
	switch {
	case !math.IsInf(p.Rung, 1):
		text = fmt.Sprintf("round %d, to pass %g: %s", p.Round, p.Rung, text)
	case p.Round > 1:
		text = fmt.Sprintf("round %d, to the end: %s", p.Round, text)
	}
	if p.Best != "" {
		text += "; leading: " + p.Best
	}
	return text
}

// Run computes what is left of the sweep, on one thread a core if threads is
// zero. It calls watch on this goroutine as each round begins and each trial
// reports; the sweep can be saved then, or after Run returns for any reason.
func (s *Sweep) Run(ctx context.Context, exp *experiment.Experiment, threads int, watch func(Progress)) error {
	r := runner{
		Sweep: s, exp: exp, threads: cmp.Or(threads, runtime.GOMAXPROCS(0)), watch: watch,
		room: float64(sysmem.Available() / 4),
	}
	return r.run(ctx)
}

// runner's fields, and the sweep's trials, belong to the goroutine in Run.
// Workers see only the jobs that it sends them.
type runner struct {
	*Sweep
	exp     *experiment.Experiment
	threads int
	watch   func(Progress)
	// paused holds optimizers between rounds, by trial, in at most room bytes.
	// One that is not there is recomputed from pass 0, to the same numbers.
	paused map[int]source.Source
	room   float64
}

// job is one trial's part of a round.
type job struct {
	index  int
	record Trial
	recipe trace.Recipe
	trial  source.Source // nil until begun
	err    error
}

func (r *runner) run(ctx context.Context) error {
	if dataIdentity(r.Data) != dataIdentity(r.exp.Info) {
		return fmt.Errorf("the data changed since this sweep began: %s holds other values now. Restore it, or start a new sweep", r.exp.Info.Title)
	}
	defer r.closePaused()
	for !r.Finished() {
		r.addKernels(source.Kernel())
		if err := r.round(ctx); err != nil {
			return err
		}
		if r.Halving {
			r.halve()
		}
		if !r.Finished() {
			r.Round++
		}
	}
	return nil
}

func (r *runner) round(ctx context.Context) error {
	todo, progress := r.jobs()
	r.watch(progress)
	jobs, results := make(chan job, len(todo)), make(chan job)
	for _, j := range todo {
		jobs <- j
	}
	close(jobs)
	// Whole trials share the cores best. Only spare threads go inside them.
	workers := min(r.threads, len(todo))
	config := trace.Config{Passes: r.Passes, Tol: r.Tol, Threads: r.threads / max(workers, 1)}
	var group sync.WaitGroup
	for range workers {
		group.Go(func() {
			for j := range jobs {
				if ctx.Err() != nil {
					return
				}
				if j.advance(ctx, r.exp, config, progress.Rung); ctx.Err() == nil {
					results <- j
				}
			}
		})
	}
	go func() {
		group.Wait()
		close(results)
	}()

	var err error
	room, shown := r.room, progress
	for j := range results {
		if j.err != nil {
			err = j.err
			continue
		}
		j.record.Round = r.Round
		r.Trials[j.index] = j.record
		if size := j.bytes(); j.record.unfinished() && size <= room {
			r.paused[j.index], room = j.trial, room-size
		} else if j.trial != nil {
			j.trial.Close()
		}
		shown.Done++
		r.watch(shown)
	}
	return cmp.Or(ctx.Err(), err)
}

func (r *runner) closePaused() {
	for _, trial := range r.paused {
		trial.Close()
	}
}

// jobs lists what the round still needs, and hands over the paused optimizers.
func (r *runner) jobs() ([]job, Progress) {
	var todo []job
	progress, families := Progress{Round: r.Round, Rung: r.rung()}, r.families()
	for i, t := range r.Trials {
		if t.Round == r.Round {
			progress.Done++
		} else if t.unfinished() {
			at := slices.IndexFunc(families, func(f family) bool { return t.Setting < f.first+f.count })
			todo = append(todo, job{index: i, record: t, recipe: families[at].recipe(t.Setting), trial: r.paused[i]})
			delete(r.paused, i)
		}
	}
	r.closePaused()
	r.paused, progress.Total = map[int]source.Source{}, progress.Done+len(todo)
	if ranking := r.ranking(); r.Round > 1 && len(ranking) > 0 {
		progress.Best = ranking[0].flags()
	}
	return todo, progress
}

func (j *job) advance(ctx context.Context, exp *experiment.Experiment, config trace.Config, passes float64) {
	defer func() {
		if p := recover(); p != nil {
			j.record.Status, j.record.Message = optim.Failed, safetext.Line(fmt.Sprint("panic: ", p))
		}
	}()
	if j.trial == nil {
		j.recipe.Seeds = []uint64{j.record.Seed}
		if j.trial, j.err = source.New(ctx, exp, j.recipe, config); j.err != nil {
			return
		}
	}
	run, t := source.AdvanceTo(ctx, j.trial, passes), &j.record
	if j.recipe.Origin.Abilities().Clone || ctx.Err() != nil { // a program waits for the next round, if there is room
		j.trial.Close()
	}
	j.err = exp.Changed() // which is no fault of the setting
	t.Status, t.Message, t.Passes, t.Seconds = run.Status, run.Message, run.Now.Passes, run.Now.Seconds
	if j.recipe.Origin.Abilities().Process() {
		t.Message = cmp.Or(run.Message, run.Warning)
	}
	t.Start, t.Error = trace.Number(run.Trace[0].Error), trace.Number(run.Now.Error)
}

// bytes bounds what a paused optimizer holds: its state and its trace.
func (j *job) bytes() float64 {
	const traceBytesPerPass, programBytes = 4096, 256 << 20
	if j.recipe.Origin.Abilities().Process() {
		return programBytes // a guess
	}
	return 2*float64(source.Bytes(j.trial)) + traceBytesPerPass*j.record.Passes
}
