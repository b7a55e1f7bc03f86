package optim_test

import (
	"testing"

	"github.com/geotune/geotune/datagen"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/optim/objective"
)

type costly struct{ optim.Problem }

func (costly) CostlyCalls() bool { return true }

func TestCostlyCallsAreFewerAndStillConverge(t *testing.T) {
	o := datagen.Options{Samples: 20_000, Dim: 8, Seed: 1}
	features, labels, err := datagen.TwoClasses(t.Context(), 100, o)
	if err != nil {
		t.Fatal(err)
	}
	plain := must(objective.NewLogistic(features, o.Dim, labels, 1e-4, nil))
	for _, method := range []string{"rsv-lbfgs", "rsv-anchor"} {
		steps := func(p optim.Problem) float64 {
			m := must(optim.New(method, p, nil, optim.Options{Seed: 1, Threads: 1}))
			defer m.Close()
			for !(m.Progress().Gradient < 1e-8) {
				m.Step()
				if m.Progress().Passes > 100 {
					t.Fatalf("%s has a gradient of %g after 100 passes", method, m.Progress().Gradient)
				}
			}
			return float64(m.Progress().Steps)
		}
		if few, many := steps(costly{plain}), steps(plain); few > many/2 {
			t.Errorf("%s takes %g steps where calls are costly, and %g where they are not", method, few, many)
		}
	}
}
