package objective

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/optim"
)

// CheckGradient returns an error unless the problem's gradient at its start is
// a tangent and matches central differences of its objective, along the
// gradient itself and along some random geodesics.
func CheckGradient(p optim.Problem) error {
	const tolerance = 1e-5
	m, oracle, x := p.Manifold(), p.Oracle(optim.Options{}), p.Start(1)
	defer oracle.Close()
	grad := make([]float64, len(x))
	value := oracle.Full(grad, x, false)
	norm := linalg.Norm(grad)
	if math.IsNaN(value-value) || math.IsNaN(norm-norm) {
		return fmt.Errorf("at the start the objective is %g and the gradient's norm is %g: both must be finite", value, norm)
	}
	normal := slices.Clone(grad)
	m.Project(x, normal)
	linalg.Axpy(-1, grad, normal)
	allowed := tolerance*norm + 1e-10*math.Abs(value)
	if linalg.Norm(normal) > allowed {
		return fmt.Errorf("the gradient is not a tangent (%.2g of its length %.2g lies outside): pass it through Project",
			linalg.Norm(normal), norm)
	}

	rng, step, y, unused := rand.New(rand.NewPCG(1, 1)), slices.Clone(x), slices.Clone(x), slices.Clone(x)
	along := func(v []float64, t float64) float64 {
		linalg.ScaleTo(step, t, v)
		m.Exp(y, x, step)
		return oracle.Full(unused, y, false)
	}
	for trial := range 3 {
		v := randomTangent(rng, m, x)
		if trial == 0 && norm > allowed {
			linalg.ScaleTo(v, 1/norm, grad)
		}
		claimed, closest := linalg.Dot(grad, v), math.Inf(1)
		// No one spacing suits both truncation and rounding.
		for h := 1e-3; h > 5e-8 && !(math.Abs(closest-claimed) <= allowed); h /= 10 {
			if slope := (along(v, h) - along(v, -h)) / (2 * h); math.Abs(slope-claimed) < math.Abs(closest-claimed) {
				closest = slope
			}
		}
		if math.Abs(closest-claimed) > allowed {
			return fmt.Errorf("the gradient gives a slope of %.6g where the objective has %.6g: check its sign and factors",
				claimed, closest)
		}
	}
	return nil
}

// randomTangent returns a unit tangent at x, or zero if there is none.
func randomTangent(rng *rand.Rand, m geometry.Manifold, x []float64) []float64 {
	v := make([]float64, len(x))
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	m.Project(x, v)
	if norm := linalg.Norm(v); norm > 0 {
		linalg.Scale(1/norm, v)
	}
	return v
}
