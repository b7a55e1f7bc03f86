package source

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/program"
	"github.com/geotune/geotune/internal/program/programtest"
	"github.com/geotune/geotune/internal/source/origin"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

func smallKarcher(t *testing.T) *experiment.Experiment {
	t.Helper()
	data := experiment.Source{Preset: "karcher-quick", Dim: 4, Samples: 80, Seed: 1}
	exp, err := experiment.Load(t.Context(), data, 1, nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = exp.Close() })
	return exp
}

func begin(ctx context.Context, t *testing.T, exp *experiment.Experiment, recipe trace.Recipe) Source {
	t.Helper()
	s, err := New(ctx, exp, recipe, trace.Config{Passes: 6, Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

func hosted(t *testing.T) context.Context {
	ctx, host := program.WithHost(t.Context())
	t.Cleanup(func() { host.Close() })
	return ctx
}

var shorterStep = trace.Change{Passes: 3, Name: "step", To: 0.01}

func TestNumbersDoNotDependOnHowARunIsAdvanced(t *testing.T) {
	ctx := t.Context()
	exp := smallKarcher(t)
	recipe := trace.Recipe{Method: "rsvrg", Changes: []trace.Change{shorterStep}}
	whole := AdvanceTo(ctx, begin(ctx, t, exp, recipe), math.Inf(1))
	if whole.Status != optim.Budget || whole.Params["step"] != shorterStep.To {
		t.Fatalf("it is %s with %v", whole.Status, whole.Params)
	}

	stepped := begin(ctx, t, exp, recipe)
	for !Picture(stepped).Finished() {
		stepped.Advance(math.Inf(1), 1, func() bool { return true })
	}
	steered := begin(ctx, t, exp, trace.Recipe{Method: "rsvrg"})
	AdvanceTo(ctx, steered, 2)
	clone := Clone(steered)
	clone.Steer(recipe.Changes, 6)
	repeated := begin(ctx, t, exp, recipe)
	Repeat(ctx, repeated, whole.Record, func(float64) {})
	for name, s := range map[string]Source{"stepped": stepped, "steered": clone, "repeated": repeated} {
		if difference := trace.Difference(whole, AdvanceTo(ctx, s, math.Inf(1))); difference != "" {
			t.Errorf("the %s run %s", name, difference)
		}
	}
	original := AdvanceTo(ctx, steered, math.Inf(1))
	if len(original.Changes) > 0 || original.Now.Error == whole.Now.Error {
		t.Error("steering a clone changed its original")
	}
}

func TestAGroupIsTheMedianOfItsSeedsRunAlone(t *testing.T) {
	ctx := t.Context()
	exp := smallKarcher(t)
	seeds := []uint64{4, 5, 6}
	group := AdvanceTo(ctx, begin(ctx, t, exp, trace.Recipe{Method: "rsvrg", Seeds: seeds}), math.Inf(1))
	var errors []float64
	for i, seed := range seeds {
		alone := AdvanceTo(ctx, begin(ctx, t, exp, trace.Recipe{Method: "rsvrg", Seeds: []uint64{seed}}), math.Inf(1))
		if difference := trace.Difference(alone, group.Seeds[i]); difference != "" {
			t.Errorf("seed %d %s", seed, difference)
		}
		errors = append(errors, alone.Now.Error)
	}
	slices.Sort(errors)
	if group.Now.Error != errors[1] || !group.Can.Clone {
		t.Errorf("the group has error %g of %v, and can %+v", group.Now.Error, errors, group.Can)
	}
}

func TestAProgramForksButDoesNotClone(t *testing.T) {
	ctx := hosted(t)
	command := programtest.Script(t, programtest.Descent)
	recipe := trace.Recipe{Origin: origin.Origin{Program: command}}
	exp := &experiment.Experiment{Info: experiment.Outside("mine", 1)}
	if _, err := New(ctx, exp, recipe, trace.Config{}); err == nil {
		t.Fatal("a command ran without being permitted")
	}
	if err := Permit(ctx, command); err != nil {
		t.Fatal(err)
	}
	s := begin(ctx, t, exp, recipe)
	r := AdvanceTo(ctx, s, math.Inf(1))
	if math.Abs(r.Now.Error-math.Pow(0.9, 6)) > 1e-15 || !r.Can.Fork || !r.Can.Process() || Clone(s) != nil {
		t.Errorf("it has error %g, and can %+v", r.Now.Error, r.Can)
	}
}

func TestBadRecipesAreRefusedBeforeTheyRun(t *testing.T) {
	exp := smallKarcher(t)
	for name, recipe := range map[string]trace.Recipe{
		"an unknown method":     {Method: "newtn"},
		"a value out of range":  {Method: "rsvrg", Params: optim.Params{"step": -1}},
		"a change that is none": {Method: "rsvrg", Changes: []trace.Change{{Passes: 1, Name: "eta2", To: 1}}},
	} {
		if _, err := New(t.Context(), exp, recipe, trace.Config{}); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}
