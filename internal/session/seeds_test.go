package session

import (
	"math"
	"testing"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// wantSeedsAsAlone checks each seed against a run of its own with the same changes.
func wantSeedsAsAlone(t *testing.T, exp *experiment.Experiment, config trace.Config, r trace.Run, count int) {
	t.Helper()
	if len(r.EachSeed()) != count {
		t.Fatalf("run %d has %d seeds", r.ID, len(r.EachSeed()))
	}
	for i, seed := range r.EachSeed() {
		recipe := r.Recipe()
		recipe.Seeds = []uint64{exp.Info.Source.Seed + uint64(i)}
		wantSame(t, "a seed", seed, alone(t, exp, config, recipe))
	}
}

func TestChangesAndForksApplyToEverySeed(t *testing.T) {
	exp := load(t, smallEigen)
	// rsv-anchor's seeds take steps of different lengths.
	for method, change := range map[string]trace.Change{"rsv-lbfgs": {Name: "eta2", To: 0.05}, "rsv-anchor": {Name: "M", To: 1}} {
		config := trace.Config{Passes: 8, Seeds: 3, Paused: true}
		s := start(t, exp, config, DefaultRecipe(exp, method))
		stepTo(s, 3.3)
		must(s.Set(1, change.Name, change.To))
		stepTo(s, 5)
		must(s.Fork(1, ForkPoint{Passes: 2.2, Fresh: true}))
		saved := reopen(t, s.Wait(nil))
		final := finish(s)
		if len(final.Runs[0].Changes) != 1 || len(final.Runs[1].Changes) != 0 {
			t.Fatalf("%s has the changes %v, and its fork %v", method, final.Runs[0].Changes, final.Runs[1].Changes)
		}
		resumed := Resume(t.Context(), exp, saved)
		defer resumed.Close()
		for _, r := range append(resumed.Wait(nil).Runs, final.Runs...) {
			if wantSeedsAsAlone(t, exp, config, r, 3); r.Warning != "" {
				t.Errorf("%s: %s", method, r.Warning)
			}
		}
		if _, differences, err := Replay(t.Context(), exp, reopen(t, final), nil); err != nil || differences != nil {
			t.Errorf("%s: %v %q", method, err, differences)
		}
	}
}

func TestSetSeedsKeepsTheChanges(t *testing.T) {
	exp, config := load(t, smallKarcher), trace.Config{Passes: 6}
	s := start(t, exp, config, lbfgs(exp, nil, trace.Change{Passes: 2.5, Name: "eta2", To: 0.05}))
	s.Wait(nil)
	for _, count := range []int{4, 1} {
		check(s.SetSeeds(count))
		r := s.Wait(nil).Runs[0]
		if wantSeedsAsAlone(t, exp, config, r, count); len(r.Changes) != 1 {
			t.Errorf("with %d seeds the changes are %v", count, r.Changes)
		}
	}
}

func TestATwinIsTheRunWithoutItsLatestChange(t *testing.T) {
	exp, config := load(t, smallKarcher), trace.Config{Passes: 10, Twins: true, Paused: true}
	s := start(t, exp, config, lbfgs(exp, nil))
	stepTo(s, 1.5)
	must(s.Set(1, "eta2", 0.05))
	first := stepTo(s, 5.5).Changes[0]
	must(s.Set(1, "eta2", 0.1))
	stepTo(s, 5.7)
	must(s.Set(1, "eta2", 0.2)) // part of the same burst
	final := finish(s)
	if len(final.Runs) != 1 || final.Runs[0].Twin == nil {
		t.Fatalf("there are %d runs, and the twin is %v", len(final.Runs), final.Runs[0].Twin)
	}
	want := alone(t, exp, config, lbfgs(exp, nil, first))
	wantSame(t, "the twin", *final.Runs[0].Twin, want)
	wantSame(t, "the saved twin", *reopen(t, final).Runs[0].Twin, want)
	if math.IsInf(agreeUntil(final.Runs[0], want), 1) {
		t.Error("the change did nothing")
	}
	check(s.SetTwins(false))
	if s.Wait(nil).Runs[0].Twin != nil {
		t.Error("the twin outlives its setting")
	}
}

func TestRestoreUndoesRestartAndDelete(t *testing.T) {
	exp, config := load(t, smallKarcher), trace.Config{Passes: 6, Paused: true}
	s := start(t, exp, config, lbfgs(exp, nil), DefaultRecipe(exp, "rsvrg"))
	stepTo(s, 1.5)
	must(s.Set(1, "eta2", 0.05))
	stepTo(s, 3.5)
	before := s.Wait(nil).Runs
	check(s.Restart(1))
	check(s.Delete(2))
	check(s.Restore(before...))
	for _, was := range before {
		wantSame(t, "restored", runOf(s.Wait(nil), was.ID), was)
	}
	final := finish(s)
	for _, was := range before {
		wantSame(t, "carried on", runOf(final, was.ID), alone(t, exp, config, was.Recipe()))
	}
}

func TestAPastThatDoesNotRepeatIsReported(t *testing.T) {
	exp := load(t, smallKarcher)
	s := start(t, exp, trace.Config{Passes: 6, Paused: true}, lbfgs(exp, nil))
	stepTo(s, 2)
	saved := reopen(t, s.Wait(nil))
	saved.Runs[0].Trace[3].Error *= 2
	resumed := Resume(t.Context(), exp, saved)
	defer resumed.Close()
	if resumed.Wait(nil).Runs[0].Warning == "" {
		t.Error("there is no warning")
	}
}

func TestResumeTriesAFailedRunAgain(t *testing.T) {
	exp, config := load(t, smallKarcher), trace.Config{Passes: 6, Paused: true}
	s := start(t, exp, config, lbfgs(exp, nil))
	stepTo(s, 2)
	saved := reopen(t, s.Wait(nil))
	saved.Runs[0].Status, saved.Runs[0].Message = optim.Failed, "the file changed"
	resumed := Resume(t.Context(), exp, saved)
	defer resumed.Close()
	wantSame(t, "resumed", resumed.Wait(nil).Runs[0], alone(t, exp, config, lbfgs(exp, nil)))
}
