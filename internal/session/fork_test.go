package session

import (
	"fmt"
	"testing"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

func TestAnUnchangedForkMatchesItsParent(t *testing.T) {
	onBothProblems(t, func(t *testing.T, exp *experiment.Experiment) {
		recipes := []trace.Recipe{lbfgs(exp, nil, trace.Change{Passes: 1.5, Name: "M", To: 3}, trace.Change{Passes: 5.5, Name: "R", To: 2})}
		for _, spec := range optim.Specs() {
			if spec.Suits(exp.Problem) == nil {
				recipes = append(recipes, DefaultRecipe(exp, spec.Name))
			}
		}
		for _, recipe := range recipes {
			s := start(t, exp, trace.Config{Passes: 8, Paused: true}, recipe)
			stepTo(s, 1.04)
			must(s.Fork(1, ForkPoint{Passes: Now}))
			must(s.Fork(1, ForkPoint{Passes: 0}))
			finish(s)
			for _, passes := range []float64{1.3, 3.7, 6, Now} {
				must(s.Fork(1, ForkPoint{Passes: passes}))
			}
			end := s.Wait(nil)
			for _, fork := range end.Runs[1:] {
				wantSame(t, fmt.Sprintf("%s from pass %g", recipe.Method, fork.ForkedAt), end.Runs[0], fork)
			}
		}
	})
}

func TestAForkFromThePastDiffersOnlyByItsChange(t *testing.T) {
	exp := load(t, smallKarcher)
	config := trace.Config{Passes: 10}
	s := start(t, exp, config, lbfgs(exp, nil))
	s.Wait(nil)
	id := must(s.Fork(1, ForkPoint{Passes: 5.5, Hold: true}))
	must(s.Set(id, "eta2", 0.1))
	check(s.Hold(id, false))
	end := s.Wait(nil)
	fork := runOf(end, id)
	if at := agreeUntil(end.Runs[0], fork); fork.ForkedAt != 5.5 || at <= 5.5 || at > 5.6 {
		t.Errorf("forked at %g, and parts at %g", fork.ForkedAt, at)
	}
	wantSame(t, "scheduled", fork, alone(t, exp, config, lbfgs(exp, nil, trace.Change{Passes: 5.5, Name: "eta2", To: 0.1})))
}

func TestAForkFromTheBestUndoesABlowUp(t *testing.T) {
	exp := load(t, smallKarcher)
	s := start(t, exp, trace.Config{Passes: 60, Tol: 1e-20}, lbfgs(exp, nil, trace.Change{Passes: 3.5, Name: "eta2", To: 500}))
	parent := s.Wait(nil).Runs[0]
	id := must(s.ForkFromBest(1))
	if fork := runOf(s.Wait(nil), id); parent.Status != optim.Diverged || !fork.Held || fork.Now.Error != parent.LastGood().Error {
		t.Fatalf("the parent is %s; the fork is at error %g, want %g and held", parent.Status, fork.Now.Error, parent.LastGood().Error)
	}
	must(s.Set(id, "eta2", 0.3))
	check(s.Hold(id, false))
	if fork := runOf(s.Wait(nil), id); fork.Status != optim.Converged {
		t.Errorf("the fork is %s", fork.Status)
	}
}

func TestChangingAFinishedRunForksIt(t *testing.T) {
	exp := load(t, smallKarcher)
	config := trace.Config{Passes: 60, Tol: 1e-20}
	s := start(t, exp, config, lbfgs(exp, nil))
	before := s.Wait(nil).Runs[0]
	id := must(s.Set(1, "M", 6))
	end := s.Wait(nil)
	wantSame(t, "the parent", before, runOf(end, 1))
	wantSame(t, "the fork", runOf(end, id), alone(t, exp, config, lbfgs(exp, optim.Params{"M": 6})))
}

func TestTuneFromHereRescuesABadStep(t *testing.T) {
	for _, preset := range []string{"karcher-quick", "eig-quick"} {
		for seed := uint64(1); seed <= 2; seed++ {
			exp := load(t, experiment.Source{Preset: preset, Seed: seed})
			config := trace.Config{Passes: exp.Passes, Tol: exp.Tol, Paused: true}
			good := alone(t, exp, config, lbfgs(exp, nil))
			for _, factor := range []float64{0.1, 10} {
				bad := lbfgs(exp, optim.Params{"eta2": factor * good.Initial["eta2"]})
				s := start(t, exp, config, bad)
				stepTo(s, 2)
				check(s.Tune(1))
				race := s.Wait(nil).Race
				id := must(s.EndRace(true))
				check(s.Delete(1))
				end := s.Wait(nil)
				tuned := runOf(end, id)
				if !race.Done || len(end.Runs) != 1 || tuned.TuningCost != race.Cost || race.Cost < racePasses {
					t.Errorf("race %+v left %d runs, at a cost of %g", race, len(end.Runs), tuned.TuningCost)
				}
				if tuned.Status != optim.Converged || tuned.Now.Passes > 2*good.Now.Passes {
					t.Errorf("%s, seed %d, η2 × %g: %s at pass %g with %v, where the preset takes %g",
						preset, seed, factor, tuned.Status, tuned.Now.Passes, tuned.Params, good.Now.Passes)
				}
			}
		}
	}
}

func TestADeclinedRaceLeavesNoTrace(t *testing.T) {
	exp := load(t, smallKarcher)
	config := trace.Config{Passes: 12, Paused: true}
	s := start(t, exp, config, lbfgs(exp, nil))
	stepTo(s, 1.5)
	check(s.Tune(1))
	s.Wait(nil)
	must(s.EndRace(false))
	end := s.Wait(nil)
	if len(end.Runs) != 1 || end.Race != nil {
		t.Fatalf("%d runs and race %v are left", len(end.Runs), end.Race)
	}
	wantSame(t, "the parent", end.Runs[0], alone(t, exp, config, lbfgs(exp, nil)))
}
