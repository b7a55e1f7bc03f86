package sweep

import (
	"slices"
	"testing"

	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

func TestParseAxis(t *testing.T) {
	for text, want := range map[string][]float64{
		"eta2=0.1, 0.01,0.1": {0.01, 0.1},
		"eta2=1e-3..1:4":     {0.001, 0.01, 0.1, 1},
		"eta2=1..0.1":        {0.1, 0.316, 1},
		"eta2=0.1..1:2,5":    {0.1, 1, 5},
		"eta2=1..1.002:3":    {1, 1.001, 1.002},
		"M=1..4:9":           {1, 2, 3, 4},
		"safeguard=on,off":   {0, 1},
	} {
		if axis, err := ParseAxis(text, findParam); err != nil || !slices.Equal(axis.Values, want) {
			t.Errorf("%s gives %v, %v; want %v", text, axis.Values, err, want)
		}
	}
	for text, words := range map[string]string{
		"eta2": "NAME=VALUES", "eta3=1": "no parameter", "eta2=": "must be", "eta2=0..1": "positive", "eta2=NaN": "positive",
		"eta2=0.1:1:5": "FROM..TO:COUNT", "eta2=1...5": "three dots", "eta2=1..5:1": "count", "eta2=1..5:9999": "count",
		"M=2.5": "whole number", "M=1..1000": "whole number", "safeguard=off..on": "list the values",
	} {
		_, err := ParseAxis(text, findParam)
		wantError(t, err, words)
	}
}

func TestSetupRefusesWhatCannotRun(t *testing.T) {
	exp, zero := load(t, smallKarcher), 0.0
	eta2, eta1 := must(ParseAxis("eta2=0.01..1:1000", findParam)), must(ParseAxis("eta1=0.01..1:1000", findParam))
	for words, c := range map[string]struct {
		Request
		session.Plan
	}{
		"say what to search": {},
		"on the grid twice":  {Request: Request{Grid: []Axis{eta2, eta2}}},
		"both fixed and":     {Request{Grid: []Axis{eta2}}, session.Plan{Params: optim.Params{"eta2": 1}}},
		"needs a budget":     {Request{Grid: []Axis{eta2}}, session.Plan{Passes: &zero}},
		"no run has":         {Request{Grid: []Axis{eta2}}, session.Plan{Methods: []trace.Recipe{{Method: "rsvrg"}}}},
		"one process":        {Request: Request{Grid: []Axis{eta2}, Halving: true}},
		"1000000 trials":     {Request: Request{Grid: []Axis{eta1, eta2}}},
	} {
		c.Request.Seeds, c.Shard = 1, Shard{1, 2}
		_, err := c.Setup(exp, c.Plan)
		wantError(t, err, words)
	}
}

func TestEachMethodGetsOnlyItsOwnAxes(t *testing.T) {
	exp := load(t, smallKarcher)
	report := finish(t, New(plan(exp, Request{}, "eta2=0.1,0.3", "step=0.03,0.1,0.2", "batch=5,10")), exp, 2).Report()
	counts := map[string]int{}
	for i, entry := range report.Leaderboard {
		counts[entry.Method]++
		p := entry.Params
		if slices.ContainsFunc(report.Leaderboard[:i], func(e Entry) bool {
			return e.Params["eta2"] == p["eta2"] && e.Params["step"] == p["step"] && e.Params["batch"] == p["batch"]
		}) {
			t.Errorf("%v was run twice", p)
		}
	}
	if counts["rsv-lbfgs"] != 4 || counts["rsvrg"] != 6 {
		t.Errorf("settings by method: %v", counts)
	}
}
