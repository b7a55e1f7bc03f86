package geometry

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// polar is the polar factor of the k×d matrix x + v, by gonum's SVD.
func polar(dst, x, v []float64, d, k int) {
	var svd mat.SVD
	var left, right mat.Dense
	svd.Factorize(mat.NewDense(k, d, floats.AddTo(make([]float64, d*k), x, v)), mat.SVDThin)
	svd.UTo(&left)
	svd.VTo(&right)
	mat.NewDense(k, d, dst).Mul(&left, right.T())
}

func TestStiefelAgainstSVD(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for _, s := range []*Stiefel{NewStiefel(2, 1), NewStiefel(3, 3), NewStiefel(7, 3), NewStiefel(20, 20)} {
		for _, length := range []float64{1e-9, 0.1, 1, 3, 100} {
			x := somewhere(rng, s)
			v := tangent(rng, s, x, length)
			want := make([]float64, len(x))
			polar(want, x, v, s.d, s.k)
			expectClose(t, "Exp", exp(s, x, v), want)
			back := make([]float64, len(x))
			s.Log(back, x, want)
			expectClose(t, "Exp undoes Log", exp(s, x, back), want)
		}
	}
}

func TestStiefelSurvivesWildSteps(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	s := NewStiefel(5, 5)
	x := somewhere(rng, s)
	var gram mat.Dense
	y := mat.NewDense(5, 5, exp(s, x, tangent(rng, s, x, 1e12)))
	gram.Mul(y, y.T())
	expectClose(t, "orthonormal", gram.RawMatrix().Data, origin(s))

	back := make([]float64, len(x))
	for _, length := range []float64{1e200, math.Inf(1), math.NaN()} {
		lost := exp(s, x, tangent(rng, s, x, length))
		s.Log(back, x, lost)
		if !math.IsNaN(lost[0]) || !math.IsNaN(back[0]) {
			t.Errorf("a step of %g gave %g, and its Log %g", length, lost[0], back[0])
		}
	}

	// No step reaches the other sign of the determinant.
	mirrored := somewhere(rng, s)
	floats.Scale(-1, mirrored[:5])
	chord := floats.SubTo(slices.Clone(x), mirrored, x)
	s.Project(x, chord)
	s.Log(back, x, mirrored)
	expectClose(t, "the projected chord", back, chord)
}
