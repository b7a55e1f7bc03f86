package optim_test

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/optim"
)

func TestRegisterRefusesBadSpecs(t *testing.T) {
	rate := optim.Param{Name: "rate", Max: 1}
	with := func(params ...optim.Param) optim.Spec {
		return optim.Spec{Name: "mine", Params: params, New: func(optim.Base) optim.Method { return nil }}
	}
	for want, spec := range map[string]optim.Spec{
		"must be a letter": {Name: "a:b"},
		"taken":            {Name: "rsvrg"},
		"needs a New":      {Name: "mine"},
		"not one of its":   {Name: "mine", Rate: "rate", New: with().New},
		`name "a=b"`:       with(optim.Param{Name: "a=b"}),
		"twice":            with(rate, rate),
		"Min below":        with(optim.Param{Name: "rate"}),
		"Max of 1 or 2":    with(optim.Param{Name: "mode", Kind: optim.Switch, Max: 3}),
		"needs a Default":  with(optim.StepParam()),
		"another Kind":     with(optim.Param{Name: "M", Max: 1}),
	} {
		if err := optim.Register(spec); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestSpecsAreCopies(t *testing.T) {
	must(optim.Lookup("rsv-lbfgs")).Params[0].Max = 0
	optim.Specs()[0].Params[0].Max = 0
	if err := must(optim.Lookup("rsv-lbfgs")).Check("eta1", 1); err != nil {
		t.Error(err)
	}
	if _, err := json.Marshal(optim.Specs()); err != nil {
		t.Error(err)
	}
}

func TestABareSpecWorks(t *testing.T) {
	spec := optim.Spec{Name: "mine", Params: []optim.Param{{Name: "shift", Min: -1, Max: 1, Default: 0.5}, optim.StepParam()}}
	if _, err := spec.Complete(nil, nil); err == nil || !strings.Contains(err.Error(), "no default for step") {
		t.Errorf("got %v", err)
	}
	params := must(spec.Complete(nil, optim.Params{"step": 2}))
	if params["shift"] != 0.5 || params["step"] != 2 || spec.Remark("step", params) != "" || spec.Vectors(params) < 1 {
		t.Errorf("got %v", params)
	}
	if facts := spec.Facts(params, optim.Metrics{"loss": 0.25}); !slices.Equal(facts, []optim.Fact{{Name: "loss", Value: "0.25"}}) {
		t.Errorf("got %v", facts)
	}
	spec.Rate = "step"
	if hint := spec.Advise(optim.Trouble{Symptom: "It has stalled", StepLength: math.NaN()}); hint != "It has stalled, creeping: raise step." {
		t.Errorf("got %q", hint)
	}
}

// wrapper hides the Base of the method inside it.
type wrapper struct{ optim.Method }

// foreign has no Base at all, even in its clones.
type foreign struct{ optim.Method }

func (f foreign) Clone() optim.Method { return foreign{f.Method.Clone()} }

func TestSolverTakesAnyMethod(t *testing.T) {
	p := problems(t, 1, nil)["karcher"]
	start := func(name string) optim.Method {
		return must(optim.New(name, p, nil, optim.Options{Seed: 1, Threads: 1}))
	}
	solve := func(m optim.Method, tolerance float64) optim.Solution {
		solver := optim.NewSolver(m, tolerance, 100)
		for solver.Next() {
		}
		return solver.Best()
	}
	for _, c := range []struct {
		name      string
		tolerance float64
		hidden    optim.Method
	}{
		{"rlbfgs", 1e-9, wrapper{start("rlbfgs")}},
		{"rsgd", 0.3, wrapper{start("rsgd")}},
		{"rsvrg", 1e-9, foreign{start("rsvrg")}},
	} {
		got, want := solve(c.hidden, c.tolerance), solve(start(c.name), c.tolerance)
		if got.Status != optim.Converged || got.Gradient > c.tolerance || c.name != "rsgd" && !slices.Equal(got.Point, want.Point) {
			t.Errorf("%s: %s with gradient %g, against %g", c.name, got.Status, got.Gradient, want.Gradient)
		}
	}
}
