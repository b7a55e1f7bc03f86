package session

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/program"
	"github.com/geotune/geotune/internal/program/programtest"
	"github.com/geotune/geotune/internal/source/origin"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

var noData = experiment.Source{Outside: "mine", Seed: 7}

func hosted(t *testing.T) context.Context {
	ctx, host := program.WithHost(t.Context())
	t.Cleanup(func() { host.Close() })
	return ctx
}

func startScript(t *testing.T, script string, config trace.Config, changes ...trace.Change) *Session {
	t.Helper()
	t.Parallel()
	ctx, command := hosted(t), programtest.Script(t, script)
	check(program.Permit(ctx, command))
	recipe := trace.Recipe{Origin: origin.Origin{Program: command}, Changes: changes}
	s := must(New(ctx, load(t, noData), config, []trace.Recipe{recipe}))
	t.Cleanup(s.Close)
	return s
}

func TestAScheduledChangeReachesAProgramAtItsStep(t *testing.T) {
	s := startScript(t, programtest.Descent, trace.Config{Passes: 3000}, trace.Change{Passes: 999.5, Name: "step", To: 0.001})
	r := finish(s).Runs[0]
	if want := []trace.Change{{Step: 1000, Passes: 1000, Name: "step", From: 0.1, To: 0.001}}; !slices.Equal(r.Changes, want) {
		t.Errorf("the changes are %v", r.Changes)
	}
	want := 1000*math.Log(0.9) + 2000*math.Log(0.999)
	if r.Status != optim.Budget || r.Now.Step != 3000 || math.Abs(math.Log(r.Now.Error)-want) > 1e-9 {
		t.Errorf("it is %s at %+v", r.Status, r.Now)
	}
}

func TestAProgramIsSteppedSteeredAndForked(t *testing.T) {
	// Its passes repeat, so only the step says where a change was made.
	script := strings.Replace(programtest.Descent, "passes=k", "passes=k // 4", 1)
	s := startScript(t, script, trace.Config{Passes: 10, Paused: true})
	stepTo(s, 1)
	check(s.Step())
	s.Wait(nil)
	must(s.Set(1, "step", 0.5))
	if r := stepTo(s, 2); r.Now.Step != 8 || r.Changes[0].Step != 5 || r.Trace[4].Curves[0] != 0.1 || r.Trace[5].Curves[0] != 0.5 {
		t.Fatalf("at %+v it has made %v", r.Now, r.Changes)
	}
	same, other := must(s.Fork(1, ForkPoint{Passes: Now})), must(s.Fork(1, ForkPoint{Passes: Now}))
	must(s.Set(other, "step", 0.2))
	fresh := must(s.Fork(1, ForkPoint{Fresh: true}))
	end := finish(s)
	wantSame(t, "an untouched fork", end.Runs[0], runOf(end, same))
	if r := runOf(end, other); r.Warning != "" || r.Trace[7].Error != end.Runs[0].Trace[7].Error || r.Trace[8].Curves[0] != 0.2 {
		t.Errorf("the changed fork has %v, and says %q", r.Changes, r.Warning)
	}
	if r := runOf(end, fresh); len(r.Changes) > 0 || r.Now.Curves[1] != end.Runs[0].Now.Curves[1] || r.Seed != 7 {
		t.Errorf("the fork from the start has %v and other random numbers", r.Changes)
	}
}

func TestAForkSaysWhenThePastDoesNotRepeat(t *testing.T) {
	s := startScript(t, "run = geotune.Run()\nwhile run.log(error=random.random()): pass", trace.Config{Passes: 20})
	finish(s)
	fork := must(s.Fork(1, ForkPoint{Passes: 10}))
	if r := runOf(finish(s), fork); !strings.Contains(r.Warning, "did not repeat") || r.Status != optim.Budget {
		t.Errorf("the fork is %s, and says %q", r.Status, r.Warning)
	}
}

func TestTuningAProgram(t *testing.T) {
	s := startScript(t, programtest.Descent, trace.Config{Passes: 50, Paused: true})
	stepTo(s, 2)
	check(s.Tune(1))
	snapshot := s.Wait(nil)
	if best := runOf(snapshot, snapshot.Race.Best); !snapshot.Race.Done || best.Params["step"] != 1 || best.Now.Passes != 2+racePasses {
		t.Errorf("the race is %+v, led by %v at %+v", snapshot.Race, best.Params, best.Now)
	}
}

func TestAProgramsSeedsAreSteeredTogether(t *testing.T) {
	s := startScript(t, programtest.Descent, trace.Config{Passes: 20, Paused: true, Seeds: 2}, trace.Change{Passes: 9, Name: "M", To: 2})
	stepTo(s, 3)
	must(s.Set(1, "step", 0.5))
	fork := must(s.Fork(1, ForkPoint{Passes: Now}))
	end := finish(s)
	wantSame(t, "an untouched fork", end.Runs[0], runOf(end, fork))
	a, b := end.Runs[0].Seeds[0], end.Runs[0].Seeds[1]
	if !slices.Equal(a.Changes, b.Changes) || len(a.Changes) != 2 || len(end.Runs[0].Changes) != 2 || a.Now.Curves[1] == b.Now.Curves[1] || b.Seed != 8 {
		t.Errorf("the seeds made %v and %v, and the group %v", a.Changes, b.Changes, end.Runs[0].Changes)
	}
}

func TestASavedProgramWaitsToBePermitted(t *testing.T) {
	first := startScript(t, programtest.Descent, trace.Config{Passes: 20, Paused: true})
	stepTo(first, 3)
	saved := first.Snapshot()
	saved.Config.Paused = false
	s := Resume(hosted(t), load(t, noData), saved)
	defer s.Close()
	_, forked := s.Fork(1, ForkPoint{})
	_, set := s.Set(1, "step", 1)
	for i, err := range []error{forked, set, s.Tune(1), s.Restart(1), s.Hold(1, false), s.SetSeeds(2)} {
		refusal, ok := errors.AsType[*program.NotPermittedError](err)
		if !ok || refusal.Command != saved.Runs[0].Origin.Program {
			t.Errorf("command %d gave %v", i, err)
		}
	}
	check(s.Step())
	if r := finish(s).Runs[0]; r.Now.Step != 3 || r.Finished() {
		t.Fatalf("it has moved to %+v", r.Now)
	}
	check(s.Permit(saved.Runs[0].Origin.Program))
	wantSame(t, "resumed", finish(first).Runs[0], finish(s).Runs[0])
}
