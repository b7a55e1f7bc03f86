package session

import (
	"math"
	"testing"

	"go.uber.org/goleak"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/source"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var (
	smallKarcher = experiment.Source{Preset: "karcher-quick", Dim: 6, Samples: 120, Seed: 1}
	smallEigen   = experiment.Source{Preset: "eig-quick", Dim: 12, Samples: 4000, Seed: 1}
)

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func load(t *testing.T, source experiment.Source) *experiment.Experiment {
	t.Helper()
	exp := must(experiment.Load(t.Context(), source, 0, nil))
	t.Cleanup(func() { check(exp.Close()) })
	return exp
}

func onBothProblems(t *testing.T, test func(*testing.T, *experiment.Experiment)) {
	for _, source := range []experiment.Source{smallKarcher, smallEigen} {
		t.Run(source.Preset, func(t *testing.T) { test(t, load(t, source)) })
	}
}

func start(t *testing.T, exp *experiment.Experiment, config trace.Config, recipes ...trace.Recipe) *Session {
	t.Helper()
	s := must(New(t.Context(), exp, config, recipes))
	t.Cleanup(s.Close)
	return s
}

// alone computes a run with no session around it.
func alone(t *testing.T, exp *experiment.Experiment, config trace.Config, recipe trace.Recipe) trace.Run {
	t.Helper()
	return source.AdvanceTo(t.Context(), must(source.New(t.Context(), exp, recipe, config)), math.Inf(1))
}

func lbfgs(exp *experiment.Experiment, params optim.Params, changes ...trace.Change) trace.Recipe {
	recipe := DefaultRecipe(exp, "rsv-lbfgs")
	for name, value := range params {
		recipe.Params[name] = value
	}
	recipe.Changes = changes
	return recipe
}

// stepTo single-steps a session until its first run has made so many passes.
func stepTo(s *Session, passes float64) trace.Run {
	for {
		if r := s.Wait(nil).Runs[0]; r.Now.Passes >= passes || r.Finished() {
			return r
		}
		check(s.Step())
	}
}

// finish lets every run that is not held go to its end.
func finish(s *Session) study.Snapshot {
	check(s.Pause(false))
	return s.Wait(nil)
}

func runOf(s study.Snapshot, id int) trace.Run {
	r, found := s.Run(id)
	if !found {
		panic("no such run")
	}
	return r
}

// agreeUntil returns the passes of the first sample in which two runs differ, or +Inf.
func agreeUntil(a, b trace.Run) float64 {
	for i := range max(len(a.Trace), len(b.Trace)) {
		if i >= len(a.Trace) || i >= len(b.Trace) {
			return a.Trace[i-1].Passes
		}
		x, y := a.Trace[i], b.Trace[i]
		if x.Step != y.Step || x.Passes != y.Passes || math.Float64bits(x.Error) != math.Float64bits(y.Error) {
			return min(x.Passes, y.Passes)
		}
	}
	return math.Inf(1)
}

func wantSame(t *testing.T, what string, a, b trace.Run) {
	t.Helper()
	if at := agreeUntil(a, b); !math.IsInf(at, 1) || a.Status != b.Status || len(a.Trace) < 2 {
		t.Errorf("%s: the runs part at pass %g, and end %s and %s", what, at, a.Status, b.Status)
	}
}
