package session

import (
	"math"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/optim"
)

func TestDiagnoseAGeometricDecay(t *testing.T) {
	r := Run{Method: "rsvrg", Status: optim.Running}
	for i := range 201 {
		r.Now = Sample{Passes: float64(i) / 20, Error: math.Pow(10, -0.5*float64(i)/20)}
		r.Trace = append(r.Trace, r.Now)
	}
	d := Diagnose(r, 1e-15)
	if math.Abs(d.Rate-0.5)+math.Abs(d.Beta-0.1)+math.Abs(d.PassesLeft-20) > 1e-9 || d.Hint != "" {
		t.Errorf("got %+v", d)
	}
}

func TestHintsNameTheCause(t *testing.T) {
	exp := load(t, experiment.Source{Preset: "eig-quick", Seed: 1})
	for want, recipe := range map[string]Recipe{
		"raise step":       {Method: "rsvrg", Params: optim.Params{"step": 1e-5}},
		"ower step":        {Method: "rsvrg", Params: optim.Params{"step": 2}},
		"safeguard on":     lbfgs(exp, optim.Params{"safeguard": 0}),
		"variance reducti": {Method: "rsgd"},
	} {
		if hint := Diagnose(start(t, exp, Config{Passes: 30, Tol: 1e-15}, recipe).Wait(nil).Runs[0], 1e-15).Hint; !strings.Contains(hint, want) {
			t.Errorf("%v: got %q, want %q", recipe, hint, want)
		}
	}
}

func TestThinningBoundsATraceAndKeepsItsSpikes(t *testing.T) {
	const samples, spike, dip = 200_000, 12_345, 54_321
	var trace []Sample
	for i := range samples {
		s := Sample{Step: int64(i), Passes: float64(i) / 20, Error: 1 + 0.1*math.Sin(float64(i)), Gradient: math.NaN()}
		switch i {
		case spike:
			s.Error = 1e6
		case dip:
			s.Error = 1e-6
		}
		if trace = append(trace, s); len(trace) > maxTrace {
			trace = thin(trace)
		}
	}
	kept := map[int64]bool{}
	for i, s := range trace {
		if kept[s.Step] = true; i > 0 && s.Step <= trace[i-1].Step {
			t.Fatalf("sample %d is out of order", i)
		}
	}
	if len(trace) > maxTrace || !kept[0] || !kept[spike] || !kept[dip] || !kept[samples-1] {
		t.Errorf("%d samples; spike %v, dip %v", len(trace), kept[spike], kept[dip])
	}
}
