package geometry

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func normals(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func tangent(rng *rand.Rand, m Manifold, x []float64, length float64) []float64 {
	v := normals(rng, m.Size())
	m.Project(x, v)
	floats.Scale(length/Norm(v), v)
	return v
}

func exp(m Manifold, x, v []float64) []float64 {
	y := make([]float64, len(x))
	m.Exp(y, x, v)
	return y
}

func origin(m Manifold) []float64 {
	x := make([]float64, m.Size())
	x[0] = 1
	switch m := m.(type) {
	case *SPD:
		for i := range m.n {
			x[i*m.n+i] = 1e-13
		}
	case *Grassmann:
		for i := range m.k {
			x[i*m.d+i] = 1
		}
	case *Stiefel:
		x = origin(NewGrassmann(m.d, m.k))
	case *Oblique:
		x = slices.Repeat(origin(NewSphere(m.d)), m.k)
	case *Product:
		for _, f := range m.all {
			copy(f.part(x), origin(f.Manifold))
		}
	}
	return x
}

// somewhere returns a random point. On SPD its factor is not triangular.
func somewhere(rng *rand.Rand, m Manifold) []float64 {
	x := origin(m)
	for range 3 {
		x = exp(m, x, tangent(rng, m, x, 1.5))
	}
	return x
}

func expectClose(t *testing.T, what string, got, want []float64) {
	t.Helper()
	if miss := floats.Distance(got, want, 2); !(miss <= 1e-12*max(1, Norm(want))) {
		t.Errorf("%s: off by %g", what, miss)
	}
}

func TestIdentities(t *testing.T) {
	for _, m := range []Manifold{
		NewSphere(2), NewSphere(3), NewSphere(41), NewSPD(1), NewSPD(3), NewSPD(17), NewEuclidean(1), NewEuclidean(19),
		NewGrassmann(2, 1), NewGrassmann(5, 2), NewGrassmann(7, 6), NewGrassmann(43, 9),
	} {
		t.Run(fmt.Sprintf("%T%d", m, m.Size()), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 2))
			longest := 2.5
			if _, ok := m.(*Grassmann); ok {
				longest = 1.5 // a geodesic is the shortest only up to a right angle
			}
			for _, length := range []float64{1e-9, 1e-3, 0.5, longest} {
				x := somewhere(rng, m)
				v, a, b := tangent(rng, m, x, length), tangent(rng, m, x, 1), tangent(rng, m, x, 1)
				y, back := exp(m, x, v), make([]float64, m.Size())
				m.Log(back, x, y)
				expectClose(t, "Log undoes Exp", back, v)
				expectClose(t, "distance", []float64{m.Distance(x, y), m.Distance(y, x)}, []float64{length, length})

				ta, tb, tv := slices.Clone(a), slices.Clone(b), slices.Clone(v)
				m.Transport(x, y, ta, tb, tv)
				expectClose(t, "isometry", []float64{Inner(ta, tb), Norm(ta)}, []float64{Inner(a, b), 1})
				projected := slices.Clone(ta)
				m.Project(y, projected)
				expectClose(t, "tangency", projected, ta)
				m.Log(back, y, x)
				floats.Scale(-1, back)
				expectClose(t, "a geodesic transports its own velocity", tv, back)

				along := slices.Clone(a)
				m.TransportAlong(x, v, v, along)
				expectClose(t, "the two transports agree", slices.Concat(along, v), slices.Concat(ta, tv))
				m.Transport(y, x, ta)
				expectClose(t, "there and back", ta, a)
			}
		})
	}
}

// Carried round an octant, a tangent turns by the octant's area.
func TestSphereHolonomy(t *testing.T) {
	s, x, y, z := NewSphere(3), []float64{1, 0, 0}, []float64{0, 1, 0}, []float64{0, 0, 1}
	v := []float64{0, 1, 0}
	s.Transport(x, y, v)
	s.Transport(y, z, v)
	s.Transport(z, x, v)
	expectClose(t, "a quarter turn", v, z)
}

func TestSphereResolvesTinyDistances(t *testing.T) {
	if got := NewSphere(2).Distance([]float64{1, 0}, []float64{1, 1e-14}); math.Abs(got/1e-14-1) > 1e-12 {
		t.Errorf("got %g", got)
	}
}

func function(a mat.Matrix, f func(float64) float64) *mat.Dense {
	n, _ := a.Dims()
	var eigen mat.EigenSym
	var q, scaled, out mat.Dense
	eigen.Factorize(mat.NewSymDense(n, mat.DenseCopyOf(a).RawMatrix().Data), true)
	eigen.VectorsTo(&q)
	values := eigen.Values(nil)
	scaled.Apply(func(_, j int, v float64) float64 { return v * f(values[j]) }, &q)
	out.Mul(&scaled, q.T())
	return &out
}

func sandwich(outer, inner mat.Matrix) *mat.Dense {
	var out mat.Dense
	out.Product(outer, inner, outer.T())
	return &out
}

// The factored, whitened formulas must match the textbook ones in W and ξ.
func TestSPDAgainstTextbookFormulas(t *testing.T) {
	const n = 6
	rng, s := rand.New(rand.NewPCG(3, 4)), NewSPD(n)
	dense := func(x []float64) *mat.Dense { return mat.NewDense(n, n, x) }
	matrix := func(x []float64) *mat.Dense {
		w := make([]float64, n*n)
		s.Matrix(w, x)
		return dense(w)
	}
	x, y := somewhere(rng, s), somewhere(rng, s)
	floats.Scale(1e13, x)
	floats.Scale(1e13, y)
	v := tangent(rng, s, x, 1.3)
	xi := sandwich(dense(x), dense(v))
	root := function(matrix(x), math.Sqrt)
	inverseRoot := function(matrix(x), func(v float64) float64 { return 1 / math.Sqrt(v) })

	want := sandwich(root, function(sandwich(inverseRoot, xi), math.Exp))
	expectClose(t, "Exp", matrix(exp(s, x, v)).RawMatrix().Data, want.RawMatrix().Data)

	var carry mat.Dense // (YX⁻¹)^½
	carry.Product(root, function(sandwich(inverseRoot, matrix(y)), math.Sqrt), inverseRoot)
	s.Transport(x, y, v)
	expectClose(t, "Transport", sandwich(dense(y), dense(v)).RawMatrix().Data, sandwich(&carry, xi).RawMatrix().Data)
}

func TestPointRefusesAnIndefiniteMatrix(t *testing.T) {
	if _, err := NewSPD(2).Point([]float64{1, 2, 2, 1}); err == nil {
		t.Error("no error")
	}
}
