package session

import (
	"math"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/advice"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

func TestDiagnoseAGeometricDecay(t *testing.T) {
	r := trace.Run{Record: trace.Record{Method: "rsvrg", Status: optim.Running}}
	for i := range 201 {
		r.Now = trace.Sample{Passes: float64(i) / 20, Error: math.Pow(10, -0.5*float64(i)/20)}
		r.Trace = append(r.Trace, r.Now)
	}
	d := advice.Diagnose(r, 1e-15)
	if math.Abs(d.Rate-0.5)+math.Abs(d.Beta-0.1)+math.Abs(d.PassesLeft-20) > 1e-9 || d.Hint != "" {
		t.Errorf("got %+v", d)
	}
}

func TestHintsNameTheCause(t *testing.T) {
	exp := load(t, experiment.Source{Preset: "eig-quick", Seed: 1})
	for want, recipe := range map[string]trace.Recipe{
		"raise step":       {Method: "rsvrg", Params: optim.Params{"step": 1e-5}},
		"ower step":        {Method: "rsvrg", Params: optim.Params{"step": 2}},
		"safeguard on":     lbfgs(exp, optim.Params{"safeguard": 0}),
		"variance reducti": {Method: "rsgd"},
	} {
		if hint := advice.Diagnose(start(t, exp, trace.Config{Passes: 30, Tol: 1e-15}, recipe).Wait(nil).Runs[0], 1e-15).Hint; !strings.Contains(hint, want) {
			t.Errorf("%v: got %q, want %q", recipe, hint, want)
		}
	}
}
