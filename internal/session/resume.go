package session

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/optim"
)

// Reload makes or reads the data of a saved session, and checks that it is the
// data that the session ran on.
func Reload(ctx context.Context, saved Snapshot, threads int, progress experiment.Progress) (*experiment.Experiment, error) {
	exp, err := experiment.Load(ctx, saved.Info.Source, threads, progress)
	if err != nil {
		return nil, err
	}
	if was, is := saved.Info, exp.Info; was.Digest != is.Digest || was.Samples != is.Samples || was.Dim != is.Dim {
		return nil, errors.Join(fmt.Errorf("the data changed since this session was saved: %s holds other values now. "+
			"Restore it, or look at the saved curves with 'geotune compare'", is.Title), exp.Close())
	}
	return exp, nil
}

// Resume carries on a saved session, with the settings in saved.Config. The
// curves show at once, while unfinished runs recompute their state.
func Resume(ctx context.Context, exp *experiment.Experiment, saved Snapshot) *Session {
	s := newSession(ctx, exp, saved.Config)
	for _, view := range saved.Runs {
		s.lastID = max(s.lastID, view.ID)
		if r := s.start(view); !view.Finished() {
			s.rebuild(r, nil)
		}
	}
	s.goroutines.Go(s.coordinate)
	return s
}

// Replay recomputes a saved session. It returns the new one, and a sentence for
// each run whose numbers are not the saved ones, bit for bit.
func Replay(ctx context.Context, exp *experiment.Experiment, saved Snapshot, progress experiment.Progress) (Snapshot, []string, error) {
	replayed := saved
	replayed.Kernel, replayed.Runs = Kernel(), nil
	var differences []string
	for i, was := range saved.Runs {
		config, label := saved.Config, saved.Labels()[i]
		config.Passes = was.Budget
		trial, err := NewTrial(ctx, exp, was.Recipe(), config)
		if err != nil {
			return replayed, nil, err
		}
		for trial.status == optim.Running && trial.now.Passes < was.Now.Passes && ctx.Err() == nil {
			if progress != nil {
				progress("replaying "+label, trial.now.Passes/was.Now.Passes)
			}
			trial.Advance(min(trial.now.Passes+1, was.Now.Passes))
		}
		if ctx.Err() != nil {
			return replayed, nil, ctx.Err()
		}
		trial.inspect()
		trial.Close()
		is := was
		trial.fill(&is)
		replayed.Runs = append(replayed.Runs, is)
		if difference := firstDifference(was, is); difference != "" {
			differences = append(differences, label+" "+difference)
		}
	}
	return replayed, differences, nil
}

func firstDifference(was, is Run) string {
	same := func(a, b float64) bool { return a == b || math.IsNaN(a-a) && math.IsNaN(b-b) }
	for i, old := range was.Trace[:min(len(was.Trace), len(is.Trace))] {
		s := is.Trace[i]
		if s.Step != old.Step || s.Passes != old.Passes || s.Evaluations != old.Evaluations ||
			!same(s.Error, old.Error) || !same(s.Gradient, old.Gradient) || !same(s.StepLength, old.StepLength) {
			return fmt.Sprintf("differs from pass %g: the error was %v and is %v", old.Passes, old.Error, s.Error)
		}
	}
	if len(was.Trace) != len(is.Trace) || was.Status != is.Status {
		return fmt.Sprintf("was %s at pass %g and is %s at pass %g", was.Status, was.Now.Passes, is.Status, is.Now.Passes)
	}
	return ""
}
