package optim

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestNudge(t *testing.T) {
	option, _ := rsvLBFGSSpec.Param("option")
	safeguard, _ := rsvLBFGSSpec.Param("safeguard")
	signed, share := Param{Min: math.Inf(-1), Max: math.Inf(1)}, Param{Max: 1}
	for _, c := range []struct {
		p     Param
		from  float64
		up    bool
		visit []float64
	}{
		{StepParam(), 0.06, true, []float64{0.07, 0.1, 0.15, 0.2, 0.3}},
		{StepParam(), 1e-26, false, []float64{7e-27, 5e-27}},
		{depthParam, 3, true, []float64{4, 5, 7, 10, 15}},
		{depthParam, 3, false, []float64{2, 1, 1}},
		{depthParam, 70, true, []float64{100, 100}},
		{option, 1, true, []float64{2, 1}},
		{safeguard, 2, true, []float64{1, 0, 2}},
		{safeguard, 2, false, []float64{0, 1, 2}},
		{signed, 0.0015, false, []float64{0.001, 0, -0.001, -0.0015}},
		{signed, -7, false, []float64{-10, -15}},
		{signed, 2e-9, false, []float64{1.5e-9, 1e-9}},
		{share, 0.5, true, []float64{0.7, 0.8, 0.9, 0.95, 0.99, 0.999, 1, 1}},
		{Param{Min: 0.42, Max: 0.48}, 0.45, false, []float64{0.42, 0.42}},
		{Param{Kind: Integer, Min: -3, Max: 6}, -2, true, []float64{-1, 0, 1, 2, 3, 4, 5, 6, 6}},
	} {
		var got []float64
		for value := c.from; len(got) < len(c.visit); {
			value = c.p.Nudge(value, c.up)
			got = append(got, value)
		}
		if !slices.Equal(got, c.visit) {
			t.Errorf("%s from %v: %v", c.p.Name, c.from, got)
		}
	}
}

func TestParse(t *testing.T) {
	for _, spec := range Specs() {
		for _, p := range spec.Params {
			for _, value := range []float64{p.Min, p.Max} {
				if got, err := p.Parse(p.Format(value)); got != value || err != nil {
					t.Errorf("%s: %v came back as %v, %v", p.Name, value, got, err)
				}
			}
			for _, text := range []string{"", "x", "-1", "NaN", "Inf", "1e200"} {
				if _, err := p.Parse(text); err == nil || !strings.Contains(err.Error(), p.Range()) {
					t.Errorf("%s=%s: got %v", p.Name, text, err)
				}
			}
		}
	}
}
