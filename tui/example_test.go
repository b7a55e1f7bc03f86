package tui_test

import (
	"log"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/optim/objective"
	"github.com/geotune/geotune/tui"
)

// The geometric median of points on a sphere minimises their mean distance.
func ExampleOpen() {
	const dim, samples = 10, 2000
	sphere, rng := geometry.NewSphere(dim), rand.New(rand.NewPCG(1, 2))
	points := make([][]float64, samples)
	for i := range points {
		p := make([]float64, dim)
		for j := range p {
			p[j] = 1 + rng.NormFloat64()
		}
		points[i] = floats.ScaleTo(p, 1/floats.Norm(p, 2), p)
	}

	// The gradient of the distance from a point is the unit tangent away from it.
	distance := func(m geometry.Manifold, grad, x []float64, i int) float64 {
		m.Log(grad, x, points[i])
		d := geometry.Norm(grad)
		floats.Scale(-1/d, grad)
		return d
	}
	start := make([]float64, dim)
	start[0] = 1
	problem, err := objective.NewSum(sphere, start, samples, distance)
	if err != nil {
		log.Fatal(err)
	}
	if err := objective.CheckGradient(problem); err != nil {
		log.Fatal(err)
	}
	options := tui.Options{Methods: []string{"rsv-lbfgs", "rsvrg", "rsv-anchor"}}
	if err := tui.Open("geometric median", problem, options); err != nil {
		log.Fatal(err)
	}
}
