package stopping

import (
	"math"
	"testing"
)

// follow judges an error at each whole pass, and returns the first verdict that ends the run.
func follow(r Rule, errorAt func(pass float64) float64) (Verdict, float64) {
	for pass := 1.0; pass <= 1000; pass++ {
		value := errorAt(pass)
		r.Observe(value, pass)
		if verdict := r.Judge(value, pass, pass); verdict != Running {
			return verdict, pass
		}
	}
	return Running, 1000
}

func geometric(factor float64) func(float64) float64 {
	return func(pass float64) float64 { return math.Pow(factor, pass) }
}

func TestWhenAGeometricErrorEnds(t *testing.T) {
	cases := []struct {
		name                string
		factor, tol, budget float64
		verdict             Verdict
		pass                float64
	}{
		{"it converges on reaching the tolerance exactly", 0.5, 1.0 / 1024, 0, Converged, 10},
		{"it uses its budget", 0.5, 1e-12, 7, Budget, 7},
		{"converging on the last pass counts", 0.5, 1.0 / 1024, 10, Converged, 10},
		{"it diverges past 1e8 times its start", 2, 1e-12, 0, Diverged, 27},
		{"diverging on the last pass counts", 2, 1e-12, 27, Diverged, 27},
		{"a level error stalls", 1, 1e-12, 0, Stalled, 40},
		{"the budget comes before a stall", 1, 1e-12, 40, Budget, 40},
		{"a tenth in 41 passes is a stall", math.Pow(0.9, 1/40.5), 1e-12, 0, Stalled, 40},
		{"a tenth in 40 passes is not", math.Pow(0.9, 1/39.5), 1e-12, 0, Running, 1000},
		{"with no tolerance, nothing stalls", 1, 0, 0, Running, 1000},
		{"with no tolerance, even zero has not converged", 0, 0, 5, Budget, 5},
	}
	for _, c := range cases {
		verdict, pass := follow(ForError(c.tol, c.budget, 1), geometric(c.factor))
		if verdict != c.verdict || pass != c.pass {
			t.Errorf("%s: got %s at pass %g, and want %s at %g", c.name, verdict, pass, c.verdict, c.pass)
		}
	}
}

func TestAnErrorThatIsNotFiniteHasDiverged(t *testing.T) {
	r := ForError(1e-9, 10, 1)
	for _, value := range []float64{math.NaN(), math.Inf(1)} {
		if verdict := r.Judge(value, 1, 1); verdict != Diverged {
			t.Errorf("%g is %s", value, verdict)
		}
	}
}

func TestARunThatStartsAtTheSolutionMayMoveAway(t *testing.T) {
	r := ForError(0, 0, 0)
	if verdict := r.Judge(99, 1, 1); verdict != Running {
		t.Errorf("an error of 99 is %s", verdict)
	}
	if verdict := r.Judge(101, 1, 1); verdict != Diverged {
		t.Errorf("an error of 101 is %s", verdict)
	}
}

func TestTheZeroRuleEndsOnlyAtNaN(t *testing.T) {
	var r Rule
	for _, value := range []float64{-1, 0, 1e300} {
		if verdict := r.Judge(value, 1e9, 1e9); verdict != Running {
			t.Errorf("%g is %s", value, verdict)
		}
	}
	if verdict := r.Judge(math.NaN(), 0, 0); verdict != Diverged {
		t.Errorf("NaN is %s", verdict)
	}
}

func TestARestartRenewsPatienceFromAWorseValue(t *testing.T) {
	r := ForError(1e-9, 0, 1)
	r.Restart(100, 30)
	if verdict := r.Judge(100, 69, 69); verdict != Running {
		t.Errorf("39 passes after a restart it is %s", verdict)
	}
	if verdict := r.Judge(100, 70, 70); verdict != Stalled {
		t.Errorf("40 passes after a restart it is %s", verdict)
	}
	r.Observe(50, 60)
	if idle := r.Idle(70); idle != 10 {
		t.Errorf("a gain on the restart's value at 60 leaves it idle for %g at 70", idle)
	}
}

func TestPatienceRunsOnTheClockAndTheBudgetOnPasses(t *testing.T) {
	r := Rule{Budget: 100, Patience: 5}
	if verdict := r.Judge(1, 4, 99); verdict != Running {
		t.Errorf("within both limits it is %s", verdict)
	}
	if verdict := r.Judge(1, 5, 0); verdict != Stalled {
		t.Errorf("at the end of its patience it is %s", verdict)
	}
	if verdict := r.Judge(1, 0, 100); verdict != Budget {
		t.Errorf("at the end of its budget it is %s", verdict)
	}
}
