package session

import (
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/advice"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/optim/objective"
)

func TestAChangeLeavesThePastAndAltersTheFuture(t *testing.T) {
	onBothProblems(t, func(t *testing.T, exp *experiment.Experiment) {
		config := trace.Config{Passes: 6, Paused: true}
		// The safeguard would hide η1 while it caps every step.
		recipe := lbfgs(exp, optim.Params{"option": 2, "eta1": 0.05, "eta2": 0.05, "R": 2, "M": 4, "safeguard": 0})
		untouched := alone(t, exp, config, recipe)
		for name, value := range map[string]float64{"eta1": 0.02, "eta2": 0.02, "R": 3, "M": 1, "option": 1, "batch": 7, "safeguard": 1} {
			s := start(t, exp, config, recipe)
			at := stepTo(s, 1.5).Now
			must(s.Set(1, name, value))
			steered := finish(s).Runs[0]
			if parts := agreeUntil(untouched, steered); parts <= at.Passes || parts > at.Passes+0.5 {
				t.Errorf("%s changed at pass %g, but the traces part at %g", name, at.Passes, parts)
			}
			want := []trace.Change{{Step: at.Step, Passes: at.Passes, Name: name, From: recipe.Params[name], To: value}}
			if !slices.Equal(steered.Changes, want) {
				t.Errorf("recorded %v, want %v", steered.Changes, want)
			}
			wantSame(t, name+", scheduled", steered, alone(t, exp, config, steered.Recipe()))
		}
	})
}

func TestNumbersIgnoreThreadsPacingAndOtherRuns(t *testing.T) {
	// These are large enough for a mini-batch to be split between threads.
	for _, source := range []experiment.Source{
		{Preset: "karcher-10", Dim: 16, Samples: 100, Seed: 2},
		{Preset: "eig-0.1", Dim: 900, Samples: 1000, Seed: 2},
	} {
		exp := load(t, source)
		var recipes []trace.Recipe
		for _, spec := range optim.Specs() {
			if spec.Suits(exp.Problem) == nil {
				recipes = append(recipes, DefaultRecipe(exp, spec.Name))
			}
		}
		paced := start(t, exp, trace.Config{Passes: 4, Threads: 2, Speed: 40}, recipes...).Wait(nil)
		for i, recipe := range recipes {
			wantSame(t, source.Preset+" "+recipe.Method, paced.Runs[i], alone(t, exp, trace.Config{Passes: 4, Threads: 1}, recipe))
		}
	}
}

func TestPacingKeepsRunsInStep(t *testing.T) {
	exp := load(t, smallEigen)
	s := start(t, exp, trace.Config{Passes: 8, Speed: 30}, DefaultRecipe(exp, "rsvrg"), DefaultRecipe(exp, "vr-pca"))
	s.Wait(func(now study.Snapshot) {
		// The clock leads by a fifth of a second at most, and a full gradient is one step.
		if a, b := now.Runs[0].Now.Passes, now.Runs[1].Now.Passes; math.Abs(a-b) > 0.2*30+1 {
			t.Errorf("one run is at pass %g and the other at %g", a, b)
		}
	})
}

func TestStepTakesOneStepOfEachRun(t *testing.T) {
	exp := load(t, smallKarcher)
	s := start(t, exp, trace.Config{Paused: true}, lbfgs(exp, nil), DefaultRecipe(exp, "rsvrg"))
	for range 3 {
		check(s.Step())
	}
	for _, r := range s.Wait(nil).Runs {
		if r.Now.Step != 3 {
			t.Errorf("%s took %d steps, want 3", r.Method, r.Now.Step)
		}
	}
}

func TestADivergedRunHarmsNoOther(t *testing.T) {
	exp := load(t, smallKarcher)
	config := trace.Config{Passes: 60, Tol: 1e-20}
	healthy := DefaultRecipe(exp, "rsvrg")
	end := start(t, exp, config, lbfgs(exp, nil, trace.Change{Passes: 3.5, Name: "eta2", To: 500}), healthy).Wait(nil)
	if r := end.Runs[0]; r.Status != optim.Diverged || !strings.Contains(advice.Diagnose(r, config.Tol).Hint, "Lower η2") {
		t.Errorf("status %s, hint %q", r.Status, advice.Diagnose(r, config.Tol).Hint)
	}
	wantSame(t, "the healthy run", end.Runs[1], alone(t, exp, config, healthy))
	if order := end.Ranking(); !slices.Equal(order, []int{1, 0}) {
		t.Errorf("ranking %v", order)
	}
}

func TestAPanickingObjectiveFailsItsRun(t *testing.T) {
	broken, target := false, []float64{0.6, 0.8}
	problem := must(objective.NewSum(geometry.NewSphere(2), []float64{1, 0}, 50, func(m geometry.Manifold, grad, x []float64, _ int) float64 {
		if broken {
			panic("boom\x1b[2J")
		}
		m.Log(grad, x, target)
		grad[0], grad[1] = -2*grad[0], -2*grad[1]
		return math.Pow(m.Distance(x, target), 2)
	}))
	exp := must(experiment.Custom(t.Context(), "own", problem, 1, 2, nil))
	s := start(t, exp, trace.Config{Passes: 5, Threads: 2, Paused: true}, trace.Recipe{Method: "rsvrg"})
	broken = true
	if r := finish(s).Runs[0]; r.Status != optim.Failed || !strings.Contains(r.Message, "boom") || strings.Contains(r.Message, "\x1b") {
		t.Errorf("status %s, message %q", r.Status, r.Message)
	}
}

func TestRestartKeepsTheParametersAndDropsTheChanges(t *testing.T) {
	exp := load(t, smallKarcher)
	config := trace.Config{Passes: 5}
	s := start(t, exp, config, lbfgs(exp, nil, trace.Change{Passes: 2, Name: "M", To: 5}))
	s.Wait(nil)
	check(s.Restart(1))
	wantSame(t, "restart", s.Wait(nil).Runs[0], alone(t, exp, config, lbfgs(exp, optim.Params{"M": 5})))
}

func TestStylesAndLabelsStayWithTheirRuns(t *testing.T) {
	exp := load(t, smallKarcher)
	s := start(t, exp, trace.Config{Paused: true}, DefaultRecipe(exp, "rsvrg"), lbfgs(exp, optim.Params{"M": 2}), lbfgs(exp, optim.Params{"M": 7}))
	check(s.Raise(2))
	check(s.Delete(1))
	must(s.Add(trace.Recipe{Method: "rlbfgs"}))
	check(s.Rename(4, "mine\n"))
	now := s.Wait(nil)
	var styles []int
	for _, r := range now.Runs {
		styles = append(styles, r.Style)
	}
	if labels := now.Labels(); !slices.Equal(styles, []int{2, 1, 0}) ||
		labels[0] != "rSV-LBFGS M=7" || labels[1] != "rSV-LBFGS M=2" || !strings.HasPrefix(labels[2], "mine") || strings.Contains(labels[2], "\n") {
		t.Errorf("styles %v, labels %q", styles, labels)
	}
}

func TestBadCommandsAreRefused(t *testing.T) {
	exp := load(t, smallKarcher)
	s := start(t, exp, trace.Config{Paused: true}, lbfgs(exp, nil))
	second := func(_ int, err error) error { return err }
	for want, err := range map[string]error{
		"no run 9":     second(s.Set(9, "M", 3)),
		"from 1 to":    second(s.Set(1, "M", 0)),
		"no parameter": second(s.Set(1, "step", 1)),
		"eigenvectors": second(s.Add(trace.Recipe{Method: "vr-pca"})),
		"only run":     s.Delete(1),
		"no race":      second(s.EndRace(true)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	s.Close()
	if err := s.Step(); !errors.Is(err, ErrClosed) || len(s.Snapshot().Runs) != 1 {
		t.Errorf("after Close: %v", err)
	}
}

// Commands land in the middle of turns here, at steps that no test can choose.
func TestAnySteeringReplaysExactly(t *testing.T) {
	onBothProblems(t, func(t *testing.T, exp *experiment.Experiment) {
		for seed := range uint64(6) {
			rng := rand.New(rand.NewPCG(seed, 1))
			s := start(t, exp, trace.Config{Passes: 12, Tol: 1e-14}, lbfgs(exp, nil), DefaultRecipe(exp, "rsvrg"))
			for range 60 {
				steerAtRandom(s, rng)
				if rng.IntN(3) == 0 && !s.Snapshot().Idle {
					<-s.Updates()
				}
			}
			check(s.Pause(true))
			saved := reopen(t, s.Wait(nil))
			if _, differences, err := Replay(t.Context(), exp, saved, nil); err != nil || differences != nil {
				t.Errorf("seed %d: %v %q", seed, err, differences)
			}
		}
	})
}

// steerAtRandom ignores errors, as some of its commands are rightly refused.
func steerAtRandom(s *Session, rng *rand.Rand) {
	runs := s.Snapshot().Runs
	r := runs[rng.IntN(len(runs))]
	switch choice := rng.IntN(14); {
	case len(runs) > 8 || choice == 0:
		_ = s.Delete(r.ID)
	case choice == 1:
		_, _ = s.Fork(r.ID, ForkPoint{Passes: Now, Hold: rng.IntN(2) == 0})
	case choice == 2:
		_, _ = s.Fork(r.ID, ForkPoint{Passes: rng.Float64() * r.Now.Passes, Fresh: rng.IntN(2) == 0})
	case choice == 3:
		_, _ = s.ForkFromBest(r.ID)
	case choice == 4:
		_ = s.Restart(r.ID)
	case choice == 5:
		_ = s.Hold(r.ID, !r.Held)
	case choice == 6:
		_ = s.Step()
	case choice == 7:
		_ = s.Tune(r.ID)
	case choice == 8:
		_, _ = s.EndRace(rng.IntN(2) == 0)
	case choice <= 10:
		_ = s.Pause(false)
	default:
		names := slices.Sorted(maps.Keys(r.Params))
		name := names[rng.IntN(len(names))]
		_, _ = s.Set(r.ID, name, r.Params[name]*[]float64{0.5, 2, 1000}[rng.IntN(3)])
	}
}
