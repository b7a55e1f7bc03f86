package session

import (
	"context"
	"errors"
	"fmt"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/source"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// Reload makes or reads the data of a saved session, and checks that it is the
// data that the session ran on.
func Reload(
	ctx context.Context, saved study.Snapshot, threads int, progress experiment.Progress,
) (*experiment.Experiment, error) {
	if saved.Pooled {
		return nil, errors.New("these seeds each ran on data of their own, so they cannot be run again together: resume one of their files, or use --seeds")
	}
	exp, err := experiment.Reopen(ctx, saved.Info, threads, progress)
	if err != nil {
		return nil, err
	}
	was := saved.Info
	is := exp.Info
	if was.Digest == is.Digest && was.Samples == is.Samples && was.Dim == is.Dim {
		return exp, nil
	}
	format := "the data changed since this session was saved: %s holds other values now. "
	if is.IsCustom() {
		format = "the objective changed since this session was saved: %s has another function, data or start now. "
	}
	err = fmt.Errorf(format+"Restore it, or look at the saved curves with 'geotune compare'", is.Title)
	return nil, errors.Join(err, exp.Close())
}

// Resume carries on a saved session, with the settings in saved.Config. The
// curves show at once, while unfinished runs recompute their state.
func Resume(ctx context.Context, exp *experiment.Experiment, saved study.Snapshot) *Session {
	s := newSession(ctx, exp, saved.Config)
	for _, view := range saved.Runs {
		// The cause, such as a data file that changed, may be gone. If not, the run fails again.
		if view.Status == optim.Failed && view.Can.Clone {
			view.Status, view.Message = optim.Running, ""
		}
		s.restore(view, len(s.runners))
	}
	s.goroutines.Go(s.coordinate)
	return s
}

// Replay recomputes a saved session. It returns the new one, and a sentence for
// each run whose numbers are not the saved ones, bit for bit. Runs of
// programs that were not permitted, and of logs, stay as they were saved.
func Replay(
	ctx context.Context, exp *experiment.Experiment, saved study.Snapshot, progress experiment.Progress,
) (study.Snapshot, []string, error) {
	replayed := saved
	replayed.Kernel, replayed.Runs = source.Kernel(), nil
	var differences []string
	for i, label := range saved.Labels() {
		was, config := saved.Runs[i], saved.Config
		if source.CheckPermitted(ctx, was.Recipe()) != nil {
			replayed.Runs = append(replayed.Runs, was)
			continue
		}
		config.Passes = was.Budget
		is, err := replayRun(ctx, exp, was, config, func(fraction float64) {
			if progress != nil {
				progress("replaying "+label, fraction)
			}
		})
		if err != nil {
			return replayed, nil, err
		}
		replayed.Runs = append(replayed.Runs, is)
		if difference := trace.Difference(was, is); difference != "" {
			differences = append(differences, label+" "+difference)
		}
	}
	return replayed, differences, nil
}

// replayRun recomputes a run as far as it had got, each seed by itself.
func replayRun(ctx context.Context, exp *experiment.Experiment, was trace.Run, config trace.Config, progress func(float64)) (trace.Run, error) {
	is, recipe := was, was.Recipe()
	var seeds []trace.Run
	for _, seed := range was.EachSeed() {
		recipe.Seeds = []uint64{seed.Seed}
		if was.Can.Process() {
			recipe.Changes = seed.Plan() // each seed made them at steps of its own
		}
		state, err := source.New(ctx, exp, recipe, config)
		if err != nil {
			return is, err
		}
		source.Repeat(ctx, state, seed.Record, progress)
		source.UpdateDiagnostics(state)
		state.Describe(&seed.Record)
		state.Close()
		seeds = append(seeds, seed)
	}
	if len(was.Seeds) == 0 {
		return seeds[0], ctx.Err()
	}
	is.Trace = nil
	is.SetSeeds(seeds)
	is.SetPlan(was.Plan())
	return is, ctx.Err()
}
