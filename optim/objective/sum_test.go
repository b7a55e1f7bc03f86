package objective

import (
	"math"
	"testing"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/optim"
)

func TestSumChoosesItsMeasure(t *testing.T) {
	const distance, gradient = "dist(x, x*)²", "|grad|² / |first grad|²"
	// The objective is (x₀ − 1)² + steepness·x₁², so without steepness a whole line is least.
	for name, c := range map[string]struct {
		steepness float64
		start     []float64
		measure   Measure
		formula   string
		want      float64 // at (2, 3)
	}{
		"one minimum":         {1, []float64{5, 0}, Automatic, distance, 10},
		"ill-conditioned":     {1e-6, []float64{5, 1}, Automatic, distance, 10},
		"solved at the start": {1, []float64{1, 0}, Automatic, distance, 10},
		"a line of minima":    {0, []float64{5, 0}, Automatic, gradient, 1.0 / 16},
		"distance by choice":  {0, []float64{5, 0}, SquaredDistance, distance, 10},
		"gradient by choice":  {1, []float64{5, 0}, RelativeGradient, gradient, 10.0 / 16},
	} {
		term := func(_ geometry.Manifold, grad, x []float64, _ int) float64 {
			grad[0] = 2 * (x[0] - 1)
			grad[1] = 2 * c.steepness * x[1]
			return (x[0]-1)*(x[0]-1) + c.steepness*x[1]*x[1]
		}
		p := must(NewSum(geometry.NewEuclidean(2), c.start, 1, term))
		p.Measure = c.measure
		got := must(must(p.Gauge(optim.Options{}))([]float64{2, 3}))
		if p.ErrorFormula() != c.formula || !(math.Abs(got-c.want) < 1e-9) {
			t.Errorf("%s: %s is %g", name, p.ErrorFormula(), got)
		}
		p.Measure = 9
		if _, err := p.Gauge(optim.Options{}); err == nil {
			t.Error("an unknown measure is accepted")
		}
	}
}
