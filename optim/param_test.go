package optim

import (
	"slices"
	"strings"
	"testing"
)

func TestNudge(t *testing.T) {
	option, _ := rsvLBFGSSpec.Param("option")
	for _, c := range []struct {
		p     Param
		from  float64
		up    bool
		visit []float64
	}{
		{stepParam, 0.06, true, []float64{0.07, 0.1, 0.15, 0.2, 0.3}},
		{stepParam, 1e-26, false, []float64{7e-27, 5e-27}},
		{depthParam, 3, true, []float64{4, 5, 7, 10, 15}},
		{depthParam, 3, false, []float64{2, 1, 1}},
		{depthParam, 70, true, []float64{100, 100}},
		{option, 1, true, []float64{2, 1}},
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
