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

// embeddedStiefel knows only the projection and the retraction.
func embeddedStiefel(d, k int) *Embedded {
	project := func(x, v []float64) { NewStiefel(d, k).Project(x, v) }
	return NewEmbedded(d*k, NewStiefel(d, k).Dim(), project, func(dst, x, v []float64) { polar(dst, x, v, d, k) })
}

func TestIdentities(t *testing.T) {
	for _, row := range []struct {
		manifolds []Manifold
		longest   float64 // step that Log undoes
		retracts  bool
	}{
		{longest: 2.5, manifolds: []Manifold{
			NewSphere(2), NewSphere(3), NewSphere(41), NewSPD(1), NewSPD(3), NewSPD(17), NewEuclidean(1), NewEuclidean(19),
			NewOblique(2, 1), NewOblique(3, 11), NewProduct(NewSPD(2), NewProduct(NewEuclidean(3), NewOblique(4, 2))),
		}},
		// A geodesic is the shortest only up to a right angle.
		{longest: 1.5, manifolds: []Manifold{
			NewGrassmann(2, 1), NewGrassmann(5, 2), NewGrassmann(7, 6), NewGrassmann(43, 9),
		}},
		{longest: 2.5, retracts: true, manifolds: []Manifold{
			NewStiefel(2, 1), NewStiefel(2, 2), NewStiefel(5, 2), NewStiefel(9, 9), NewStiefel(43, 9),
			NewProduct(NewStiefel(4, 2), NewSPD(2), NewSphere(3)),
		}},
		{longest: 1, retracts: true, manifolds: []Manifold{embeddedStiefel(3, 1), embeddedStiefel(12, 1)}},
	} {
		for _, m := range row.manifolds {
			t.Run(fmt.Sprintf("%T%d", m, m.Size()), func(t *testing.T) {
				rng := rand.New(rand.NewPCG(1, 2))
				for _, length := range []float64{1e-9, 1e-3, 0.03, 0.5, row.longest} {
					checkIdentities(t, rng, m.Clone(), length, row.retracts)
				}
				checkDim(t, m, somewhere(rng, m))
			})
		}
	}
}

func checkIdentities(t *testing.T, rng *rand.Rand, m Manifold, length float64, retracts bool) {
	// With a retraction, some identities hold only up to a power of the step's length.
	toOrder := func(order float64, what string, got, want []float64) {
		t.Helper()
		if !retracts || !(floats.Distance(got, want, 2) <= math.Pow(length, order)) {
			expectClose(t, what, got, want)
		}
	}
	x := somewhere(rng, m)
	v, a, b := tangent(rng, m, x, length), tangent(rng, m, x, 1), tangent(rng, m, x, 1)
	y, back := exp(m, x, v), make([]float64, m.Size())
	m.Log(back, x, y)
	expectClose(t, "Log undoes Exp", back, v)
	expectClose(t, "distance is symmetric", []float64{m.Distance(x, y)}, []float64{m.Distance(y, x)})
	toOrder(3, "distance", []float64{m.Distance(x, y)}, []float64{length})
	inPlace := slices.Clone(x)
	m.Exp(inPlace, inPlace, v)
	expectClose(t, "Exp in place", inPlace, y)

	ta, tb, tv := slices.Clone(a), slices.Clone(b), slices.Clone(v)
	m.Transport(x, y, ta, tb, tv)
	toOrder(2, "inner products are kept", []float64{Inner(ta, tb)}, []float64{Inner(a, b)})
	toOrder(2, "lengths are kept", []float64{Norm(ta)}, []float64{1})
	projected := slices.Clone(ta)
	m.Project(y, projected)
	expectClose(t, "tangency", projected, ta)
	m.Log(back, y, x)
	floats.Scale(-1, back)
	toOrder(3, "a geodesic transports its own velocity", tv, back)

	if carrier, ok := m.(interface {
		Carry(_, _ []float64, _ ...[]float64)
	}); ok {
		carried := slices.Clone(a)
		carrier.Carry(x, v, carried)
		m.Project(y, carried)
		if miss := floats.Distance(carried, ta, 2); !(miss <= length*length+1e-12) {
			t.Errorf("Carry, projected, is %g from transport after a step of %g", miss, length)
		}
	}

	along := slices.Clone(a)
	m.TransportAlong(x, v, v, along)
	expectClose(t, "the two transports agree", slices.Concat(along, v), slices.Concat(ta, tv))
	m.Transport(y, x, ta)
	toOrder(2, "there and back", ta, a)
}

// checkDim compares Dim with the trace of the projection.
func checkDim(t *testing.T, m Manifold, x []float64) {
	trace := 0.0
	for i := range x {
		v := make([]float64, len(x))
		v[i] = 1
		m.Project(x, v)
		trace += v[i]
	}
	expectClose(t, "Dim", []float64{float64(m.Dim())}, []float64{trace})
}

func TestStepsDoNotAllocate(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	m := NewProduct(NewStiefel(12, 9), NewOblique(3, 4))
	x := somewhere(rng, m)
	tangents := [][]float64{tangent(rng, m, x, 2)}
	y := slices.Clone(x)
	if count := testing.AllocsPerRun(3, func() {
		m.Exp(y, x, tangents[0])
		m.TransportAlong(x, tangents[0], tangents...)
		m.Log(tangents[0], x, y)
	}); count > 0 {
		t.Errorf("%g allocations", count)
	}
}

func TestProductKeepsEachFactorToItsScale(t *testing.T) {
	p := NewProduct(NewSphere(2), NewProduct(NewEuclidean(1)))
	step := []float64{0, 3, 4}
	expectClose(t, "mixed",
		[]float64{1 / p.Diameter(), p.DiameterAlong(step), 1 / p.DiameterAlong([]float64{0, 0, 4}), p.CurvedNorm(step)},
		[]float64{0, math.Pi * 5 / 3, 0, 3})
	expectClose(t, "Magnitude", []float64{p.Magnitude([]float64{1, 0, -70}), p.Magnitude([]float64{1, 0, 0})},
		[]float64{70, 1})
	expectClose(t, "bounded", []float64{NewProduct(NewSphere(2), NewOblique(2, 3)).Diameter()}, []float64{2 * math.Pi})
	if p.ParallelFrame() || !NewProduct(NewSPD(2), NewEuclidean(1)).ParallelFrame() {
		t.Error("the frame is parallel only if every factor's is")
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
