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
		for _, c := range []struct {
			name    string
			was, is float64
		}{
			{"error", old.Error, s.Error},
			{"gradient norm", old.Gradient, s.Gradient},
			{"step length", old.StepLength, s.StepLength},
			{"count of steps", float64(old.Step), float64(s.Step)},
			{"count of passes", old.Passes, s.Passes},
			{"count of evaluations", float64(old.Evaluations), float64(s.Evaluations)},
		} {
			if !same(c.was, c.is) {
				return fmt.Sprintf("differs from pass %g: the %s was %v and is %v", old.Passes, c.name, c.was, c.is)
			}
		}
	}
	if len(was.Trace) != len(is.Trace) || was.Status != is.Status {
		return fmt.Sprintf("was %s at pass %g and is %s at pass %g", was.Status, was.Now.Passes, is.Status, is.Now.Passes)
	}
	return ""
}
