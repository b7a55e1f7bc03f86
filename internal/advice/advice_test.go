package advice

import (
	"math"
	"testing"

	"github.com/geotune/geotune/internal/source/origin"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// descent is a method that has only the general hints.
var descent = optim.Spec{Name: "descent", Rate: "step", Params: []optim.Param{{Name: "step"}}}

// run samples an error four times a pass.
func run(passes int, errorAt func(pass float64) float64) trace.Run {
	r := trace.Run{Record: trace.Record{Declared: &descent, Status: optim.Running, Can: origin.Origin{}.Abilities()}}
	for i := range 4*passes + 1 {
		pass := float64(i) / 4
		r.Now = trace.Sample{Step: int64(i), Passes: pass, Error: errorAt(pass), StepLength: math.NaN()}
		r.Trace = append(r.Trace, r.Now)
	}
	return r
}

// gaining is an error that starts at one, and gains so many decades a pass.
func gaining(decades float64) func(float64) float64 {
	return func(pass float64) float64 { return math.Pow(10, -decades*pass) }
}

// turning gains a decade a pass until pass 3, and then at another rate.
func turning(decades float64) func(float64) float64 {
	return func(pass float64) float64 { return gaining(1)(min(pass, 3)) * gaining(decades)(max(pass-3, 0)) }
}

func noise(pass float64) float64 { return 2 + math.Cos(4*math.Pi*pass) }

func with(r trace.Run, change func(*trace.Run)) trace.Run {
	change(&r)
	return r
}

func ended(status optim.Status, r trace.Run) trace.Run {
	r.Status = status
	return r
}

func same(got, want float64) bool {
	return got == want || math.Abs(got-want) < 1e-9 || math.IsNaN(got) && math.IsNaN(want)
}

func TestTheNumbersOfADiagnosis(t *testing.T) {
	nan := math.NaN()
	never := math.Inf(1)
	cases := []struct {
		name                        string
		run                         trace.Run
		tol, rate, beta, passesLeft float64
	}{
		{"a steady fall", run(10, gaining(0.5)), 1e-15, 0.5, 0.1, 20},
		{"only the last four passes count", run(7, turning(0.5)), 1e-15, 0.5, 0.1, 20},
		{"a turn within them is averaged", run(5, turning(0)), 1e-15, 0.5, 0.1, 24},
		{"a level error", run(10, gaining(0)), 1e-15, 0, 1, never},
		{"a rising error", run(4, gaining(-0.5)), 1e-15, -0.5, 10, never},
		{"no tolerance", run(10, gaining(0.5)), 0, 0.5, 0.1, nan},
		{"past the tolerance", run(10, gaining(0.5)), 1e-3, 0.5, 0.1, 0},
		{"one sample", run(0, gaining(0.5)), 1e-15, nan, nan, nan},
		{"one pass", run(1, gaining(0.5)), 1e-15, nan, nan, nan},
		{"converged too soon for a rate", ended(optim.Converged, run(1, gaining(20))), 1e-15, nan, nan, 0},
		{"an error of zero", run(4, func(pass float64) float64 { return 4 - pass }), 0, nan, nan, nan},
		{"a negative loss", run(4, func(pass float64) float64 { return -1 - pass }), 0, nan, nan, nan},
	}
	for _, c := range cases {
		d := Diagnose(c.run, c.tol)
		if !same(d.Rate, c.rate) || !same(d.Beta, c.beta) || !same(d.PassesLeft, c.passesLeft) {
			t.Errorf("%s: got %+v, and want %g, %g and %g", c.name, d, c.rate, c.beta, c.passesLeft)
		}
	}
}

const (
	creeping = "It has stalled, creeping: raise step."
	jumping  = "It has stalled, jumping about: lower step."
	blewUp   = "It blew up after pass 3.0: the steps were too long. Lower step."
	rounding = "The error is down to rounding: no setting will take it lower."
)

type hintCase struct {
	name string
	run  trace.Run
	hint string
}

func checkHints(t *testing.T, cases []hintCase) {
	t.Helper()
	for _, c := range cases {
		if got := Diagnose(c.run, 0).Hint; got != c.hint {
			t.Errorf("%s: got %q, and want %q", c.name, got, c.hint)
		}
	}
}

func warned(r *trace.Run) { r.Warning = "Take care." }

func TestHintsForAMethod(t *testing.T) {
	changedAt := func(pass float64) func(*trace.Run) {
		return func(r *trace.Run) { r.Changes = []trace.Change{{Passes: pass, Name: "step"}} }
	}
	sublinear := func(r *trace.Run) {
		spec := descent
		spec.Sublinear = true
		r.Declared = &spec
	}
	failed := func(r *trace.Run) {
		r.Status = optim.Failed
		r.Message = "no memory"
	}
	recovering := func(pass float64) float64 {
		if pass <= 1 {
			return gaining(12)(pass)
		}
		return gaining(0.5)(pass)
	}
	checkHints(t, []hintCase{
		{"slow but going", run(20, gaining(0.04)), ""},
		{"a warning on a healthy run", with(run(20, gaining(1)), warned), "Take care."},
		{"a crawl", run(8, gaining(0.02)), creeping},
		{"too soon to call it a crawl", run(7, gaining(0.02)), ""},
		{"a crawl after a good start", run(11, turning(0)), creeping},
		{"too soon after a change", with(run(20, gaining(0)), changedAt(13)), ""},
		{"long enough after a change", with(run(20, gaining(0)), changedAt(12)), creeping},
		{"stalled by its status", ended(optim.Stalled, run(2, gaining(0))), creeping},
		{"converged, however slowly", ended(optim.Converged, run(20, gaining(0.001))), ""},
		{"noise", run(10, noise), jumping},
		{"noise on a good trend", run(10, func(pass float64) float64 { return noise(pass) * gaining(0.1)(pass) }), ""},
		{"a sublinear method", with(run(8, gaining(0.1)), sublinear), creeping},
		{"level at rounding", run(20, func(pass float64) float64 { return max(gaining(10)(pass), 1e-30) }), rounding},
		{"diverged", ended(optim.Diverged, run(4, turning(-1))), blewUp},
		{"far above its best", run(6, turning(-2)), blewUp},
		{"a little above its best", run(6, turning(-1)), ""},
		{"far above its best, but falling again", run(7, recovering), ""},
		{"failed", with(run(1, gaining(1)), failed), "It failed: no memory"},
	})
}

func TestHintsForProgramsAndLogs(t *testing.T) {
	program := func(r *trace.Run) { r.Can = origin.Origin{Program: "mine"}.Abilities() }
	log := func(r *trace.Run) { r.Can = origin.Origin{Log: "metrics.csv"}.Abilities() }
	level := run(20, gaining(0))
	diverged := ended(optim.Diverged, run(4, turning(-1)))
	checkHints(t, []hintCase{
		{"a program's loss may level off", with(level, program), ""},
		{"so may a log's", with(level, log), ""},
		{"a program that geotune found stalled", with(ended(optim.Stalled, level), program), creeping},
		{"a diverged program can be run again", with(diverged, program), blewUp},
		{"its own warning comes first", with(with(diverged, program), warned), "Take care."},
		{"a diverged log cannot", with(diverged, log), ""},
	})
}

func TestAMethodsOwnHintIsToldTheTrouble(t *testing.T) {
	var got optim.Trouble
	r := run(10, noise)
	r.Now.StepLength = 0.5
	r.Params = optim.Params{"step": 2}
	r.Metrics = optim.Metrics{"skipped": 3}
	r.Declared = &optim.Spec{Hint: func(trouble optim.Trouble) string {
		got = trouble
		return "Its own."
	}}
	hint := Diagnose(r, 0).Hint
	described := got.Noisy && !got.BlewUp && got.StepLength == 0.5
	if hint != "Its own." || !described || got.Params["step"] != 2 || got.Metrics["skipped"] != 3 {
		t.Errorf("the hint is %q, from %+v", hint, got)
	}
}
