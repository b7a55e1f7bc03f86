package optim_test

import (
	"slices"
	"testing"

	"github.com/geotune/geotune/optim"
)

func TestNoDecayIsAConstantStep(t *testing.T) {
	for name, p := range problems(t, 1, nil) {
		after := func(decay float64) []float64 {
			m := must(optim.New("rsgd", p, optim.Params{"decay": decay}, optim.Options{Seed: 1, Threads: 1}))
			for range 5 {
				m.Step()
			}
			return m.Point()
		}
		// 1 + 1e-100 × passes is exactly 1.
		if constant := after(0); !slices.Equal(constant, after(1e-100)) || slices.Equal(constant, after(1)) {
			t.Errorf("on %s, the step is not constant", name)
		}
	}
}
