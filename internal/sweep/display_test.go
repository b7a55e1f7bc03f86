package sweep

import (
	"slices"
	"testing"

	"github.com/geotune/geotune/optim"
)

func TestASuggestedGridIsValidAndHoldsThePresentValues(t *testing.T) {
	const samples = 30
	for _, spec := range optim.Specs() {
		params := optim.Params{}
		for _, p := range spec.Params {
			params[p.Name] = min(max(map[bool]float64{true: 0.0123, false: 17}[p.Kind == optim.Real], p.Min), p.Max)
		}
		varied := 0
		for name, text := range SuggestGrid(spec, params, samples) {
			axis, err := ParseAxis(name+"="+text, spec.Param)
			p, _ := spec.Param(name)
			if err != nil || !slices.Contains(axis.Values, params[name]) || p.CountsSamples && slices.Max(axis.Values) > samples {
				t.Errorf("%s: %s=%s around %g (%v)", spec.Name, name, text, params[name], err)
			}
			varied += min(len(axis.Values)-1, 1)
		}
		if varied > 2 || varied == 0 && spec.Rate != "" {
			t.Errorf("%s: %d parameters vary", spec.Name, varied)
		}
	}
}
