package geometry

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestGrassmannIgnoresTheBasis(t *testing.T) {
	const d, k = 11, 4
	rng, g := rand.New(rand.NewPCG(5, 6)), NewGrassmann(d, k)
	randomTurn := func() func([]float64) []float64 {
		var qr mat.QR
		var q mat.Dense
		qr.Factorize(mat.NewDense(k, k, normals(rng, k*k)))
		qr.QTo(&q)
		return func(x []float64) []float64 {
			var turned mat.Dense
			turned.Mul(&q, mat.NewDense(k, d, x))
			return turned.RawMatrix().Data
		}
	}
	for range 10 {
		p, q, x := randomTurn(), randomTurn(), somewhere(rng, g)
		v, a := tangent(rng, g, x, 1.2), tangent(rng, g, x, 1)
		y, back := exp(g, x, v), make([]float64, d*k)
		expectClose(t, "one point", []float64{g.Distance(x, q(x))}, []float64{0})
		expectClose(t, "Exp", exp(g, p(x), p(v)), p(y))
		g.Log(back, p(x), q(y))
		expectClose(t, "Log", back, p(v))

		moved, turned := p(a), slices.Clone(a)
		g.Transport(x, q(x), turned)
		expectClose(t, "transport to another basis", turned, q(a))
		g.Transport(p(x), q(y), moved)
		g.TransportAlong(x, v, a)
		expectClose(t, "transport", moved, q(a))
	}
}

// Each basis vector turns in a plane of its own, by any angle.
func TestGrassmannAgainstPlaneRotations(t *testing.T) {
	g, x := NewGrassmann(4, 2), []float64{1, 0, 0, 0, 0, 1, 0, 0}
	for _, angle := range []float64{1e-14, 0.3, math.Pi / 2, 40} {
		sin, cos := math.Sincos(angle)
		want := []float64{cos, 0, sin, 0, 0, math.Cos(0.2), 0, math.Sin(0.2)}
		expectClose(t, "Exp", exp(g, x, []float64{0, 0, angle, 0, 0, 0, 0, 0.2}), want)
	}
	if got := g.Distance(x, []float64{1, 0, 1e-14, 0, 0, 1, 0, 0}); math.Abs(got/1e-14-1) > 1e-12 {
		t.Errorf("a distance of 1e-14 measured %g", got)
	}
	expectClose(t, "a right angle", []float64{g.Distance(x, []float64{0, 0, 1, 0, 1, 0, 0, 0})}, []float64{math.Pi / 2})
	columns := make([]float64, 8)
	g.Matrix(columns, x)
	expectClose(t, "Matrix", columns, []float64{1, 0, 0, 1, 0, 0, 0, 0})
}
