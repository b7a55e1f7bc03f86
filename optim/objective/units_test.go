package objective

import (
	"slices"
	"testing"

	"github.com/geotune/geotune/datagen"
	"github.com/geotune/geotune/optim"
	"gonum.org/v1/gonum/floats"
)

// With no penalty, a column's units only divide its weight, so the least loss is that of the plain columns.
func TestConvergedMeansSoWhateverAColumnsUnits(t *testing.T) {
	const dim = 4
	plain, labels, err := datagen.TwoClasses(t.Context(), 2, datagen.Options{Samples: 300, Dim: dim, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	solve := func(method string, unit float64) optim.Solution {
		values := slices.Clone(plain)
		for i := 0; i < len(values); i += dim {
			values[i] *= unit
		}
		p, err := NewLogistic(values, dim, labels, 0, nil)
		if err != nil {
			t.Fatal(err)
		}
		m, err := optim.New(method, p, nil, optim.Options{Seed: 1})
		if err != nil {
			t.Fatal(err)
		}
		defer m.Close()
		solver := optim.NewSolver(m, 1e-13, 1000)
		for solver.Next() {
		}
		return solver.Best()
	}
	want := solve("newton", 1)
	for _, unit := range []float64{1e4, 1e6, 1e8, 1e12} {
		for _, method := range []string{"newton", "rlbfgs", "rsv-lbfgs", "rsvrg"} {
			got := solve(method, unit)
			got.Point[0] *= unit
			right := floats.EqualApprox(got.Point, want.Point, 1e-5)
			if got.Status == optim.Converged && !right || method == "newton" && got.Status != optim.Converged {
				t.Errorf("with a column %g times larger, %s is %s at %v, want %v", unit, method, got.Status, got.Point, want.Point)
			}
		}
	}
}
