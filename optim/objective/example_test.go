package objective_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/optim/objective"
)

// The Riemannian geometric median of some SPD matrices. These come in pairs on
// opposite sides of diag(2, 3), so that is their median, however far out they lie.
func ExampleNewSum() {
	spd := geometry.NewSPD(2)
	var points [][]float64
	for _, diagonal := range [][2]float64{{1, 3}, {2000, 3}, {2, 1}, {2, 50}} {
		x, err := spd.Point([]float64{diagonal[0], 0, 0, diagonal[1]})
		if err != nil {
			log.Fatal(err)
		}
		points = append(points, x)
	}
	distance := func(m geometry.Manifold, grad, x []float64, i int) float64 {
		m.Log(grad, x, points[i])
		d := geometry.Norm(grad)
		floats.Scale(-1/d, grad)
		return d
	}
	start, _ := spd.Point([]float64{5, 1, 1, 5})
	problem, err := objective.NewSum(spd, start, len(points), distance)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("gradient check:", objective.CheckGradient(problem))

	method, err := optim.New("rlbfgs", problem, nil, optim.Options{})
	if err != nil {
		log.Fatal(err)
	}
	solver := optim.NewSolver(method, 1e-12, 200)
	for solver.Next() {
	}
	median := make([]float64, 4)
	spd.Matrix(median, solver.Best().Point)
	fmt.Printf("%s: diag(%.6f, %.6f)\n", solver.Best().Status, median[0], median[3])
	// Output:
	// gradient check: <nil>
	// converged: diag(2.000000, 3.000000)
}
