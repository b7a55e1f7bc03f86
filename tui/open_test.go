package tui

import (
	"math"
	"testing"
)

func TestOptionsThatMakeNoSenseAreRefused(t *testing.T) {
	for _, options := range []Options{{Passes: -1}, {Tol: math.NaN()}, {Tol: math.Inf(1)}, {Speed: -2}, {Threads: -1}} {
		if _, err := options.plan(); err == nil {
			t.Errorf("%+v is accepted", options)
		}
	}
	if Open("nothing", nil, Options{}) == nil {
		t.Error("a nil problem is accepted")
	}
}

func TestZeroIsTheDefaultAndInfinityNoLimit(t *testing.T) {
	plan, err := Options{Passes: math.Inf(1), Speed: 3, Methods: []string{"rsgd"}}.plan()
	if err != nil || *plan.Passes != 0 || plan.Tol != nil || *plan.Speed != 3 || plan.Methods[0].Method != "rsgd" {
		t.Errorf("plan %+v, error %v", plan, err)
	}
}
