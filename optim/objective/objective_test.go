package objective

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/geotune/geotune/datagen"
	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/optim"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func normals(seed uint64, n int) []float64 {
	rng, x := rand.New(rand.NewPCG(seed, 1)), make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func matrices(t *testing.T, samples, n int) []float64 {
	return must(datagen.SPD(t.Context(), 1e3, datagen.Options{Samples: samples, Dim: n, Seed: 3}))
}

// elsewhere starts a problem away from its usual start.
type elsewhere struct{ optim.Problem }

func (e elsewhere) Start(seed uint64) []float64 {
	x, m := e.Problem.Start(seed), e.Manifold()
	m.Exp(x, x, randomTangent(rand.New(rand.NewPCG(9, 9)), m, x))
	return x
}

func TestGradientsAgainstFiniteDifferences(t *testing.T) {
	for name, p := range map[string]optim.Problem{
		"karcher":          must(NewKarcher(matrices(t, 11, 7), 7, nil)),
		"weighted karcher": must(NewKarcher(matrices(t, 3, 5), 5, []float64{1, 0, 4})),
		"eigen":            must(NewEigen(normals(1, 50*13), 13, nil)),
		"weighted eigen":   must(NewEigen(normals(1, 3*4), 4, []float64{1, 0, 4})),
	} {
		if err := CheckGradient(elsewhere{p}); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if p.Weights() != nil {
			continue
		}
		// A batch of every sample is the full gradient, remembered or not.
		x, oracle := elsewhere{p}.Start(1), p.Oracle(optim.Options{})
		everyone := rand.New(rand.NewPCG(1, 1)).Perm(p.Samples())
		full, fresh, remembered := slices.Clone(x), slices.Clone(x), slices.Clone(x)
		oracle.Batch([][]float64{fresh}, [][]float64{x}, everyone)
		oracle.Full(full, x, true)
		oracle.Batch([][]float64{remembered}, [][]float64{x}, everyone)
		if !slices.Equal(fresh, remembered) || !floats.EqualApprox(fresh, full, 1e-13) {
			t.Errorf("%s: batch and full gradients differ", name)
		}
	}
}

func TestCheckGradientFindsMistakes(t *testing.T) {
	target := []float64{0, 0.6, 0.8}
	for complaint, spoil := range map[string]func(grad, x []float64){
		"sign and factors": func(grad, _ []float64) { floats.Scale(1.001, grad) },
		"not a tangent":    func(grad, x []float64) { floats.AddScaled(grad, 0.01, x) },
		"must be finite":   func(grad, _ []float64) { grad[1] = math.NaN() },
	} {
		p := must(NewSum(geometry.NewSphere(3), []float64{1, 0, 0}, 1, func(m geometry.Manifold, grad, x []float64, _ int) float64 {
			m.Log(grad, x, target)
			floats.Scale(-2, grad)
			spoil(grad, x)
			return math.Pow(m.Distance(x, target), 2)
		}))
		if err := CheckGradient(p); err == nil || !strings.Contains(err.Error(), complaint) {
			t.Errorf("want %q, got %v", complaint, err)
		}
	}
}

func power(a mat.Matrix, p float64) *mat.Dense {
	n, _ := a.Dims()
	var out mat.SymDense
	if err := out.PowPSD(mat.NewSymDense(n, mat.DenseCopyOf(a).RawMatrix().Data), p); err != nil {
		panic(err)
	}
	return mat.DenseCopyOf(&out)
}

// geodesic is A^½ (A^-½ B A^-½)^t A^½.
func geodesic(both []float64, n int, t float64) []float64 {
	a, b := mat.NewDense(n, n, both[:n*n]), mat.NewDense(n, n, both[n*n:])
	var inner, out mat.Dense
	inner.Product(power(a, -0.5), b, power(a, -0.5))
	out.Product(power(a, 0.5), power(&inner, t), power(a, 0.5))
	return out.RawMatrix().Data
}

func TestTwoMatricesMeetOnTheirGeodesic(t *testing.T) {
	const n = 6
	both, spd := matrices(t, 2, n), geometry.NewSPD(n)
	for share, weights := range map[float64][]float64{0.5: nil, 0.25: {3, 1}} {
		p, want := must(NewKarcher(both, n, weights)), geodesic(both, n, share)
		for _, method := range []string{"rlbfgs", "rsv-anchor", "rsvrg", "rsrg", "rsv-lbfgs"} {
			solver := optim.NewSolver(must(optim.New(method, p, nil, optim.Options{})), 0, 1000)
			for solver.Next() {
			}
			got := make([]float64, n*n)
			spd.Matrix(got, solver.Best().Point)
			if miss := floats.Distance(got, want, 2); miss > 1e-11 || solver.Best().Status != optim.Converged {
				t.Errorf("%s at %v: %s, off by %g", method, share, solver.Best().Status, miss)
			}
		}
	}
}

func TestKarcherGaugeIsRightInAnyOrder(t *testing.T) {
	const n = 6
	both, spd := matrices(t, 2, n), geometry.NewSPD(n)
	p, mean := must(NewKarcher(both, n, nil)), geodesic(both, n, 0.5)
	gauge := must(p.Gauge(optim.Options{}))
	at := func(gauge Gauge, offset float64) float64 {
		w := slices.Clone(mean)
		w[0] += offset
		return must(gauge(must(spd.Point(w))))
	}
	early := at(gauge, 1e-2)
	for _, offset := range []float64{1e-2, 1e-5, 1e-9} {
		if got := math.Sqrt(at(gauge, offset)); math.Abs(got/offset-1) > accuracy {
			t.Errorf("a distance of %g measured %g", offset, got)
		}
	}
	if late := at(gauge, 1e-2); late != early {
		t.Errorf("one point measured %v, then %v", early, late)
	}
}

func TestEigenGaugeAgainstTheDefinition(t *testing.T) {
	// The second is too wide for the exact spectrum.
	for _, c := range []struct {
		dim       int
		tolerance float64
	}{{12, 1e-9}, {240, 1e-3}} {
		const samples = 600
		values := must(datagen.Eigengap(t.Context(), 0.05, datagen.Options{Samples: samples, Dim: c.dim, Seed: 1}))
		var moment mat.SymDense
		var eigen mat.EigenSym
		var vectors mat.Dense
		moment.SymOuterK(1.0/samples, mat.NewDense(samples, c.dim, values).T())
		eigen.Factorize(&moment, true)
		eigen.VectorsTo(&vectors)
		p := must(NewEigen(values, c.dim, nil))
		gauge := must(p.Gauge(optim.Options{}))

		z := mat.NewVecDense(c.dim, p.Start(5))
		if got, want := must(gauge(p.Start(5))), 1-mat.Inner(z, &moment, z); math.Abs(got/want-1) > c.tolerance {
			t.Errorf("d=%d: error %v, want %v", c.dim, got, want)
		}
		// 1 − zᵀCz would cancel to noise here.
		z.AddScaledVec(vectors.ColView(c.dim-1), 1e-9, vectors.ColView(c.dim-2))
		if got, want := must(gauge(z.RawVector().Data)), 1e-18*(1-0.95*0.95); math.Abs(got/want-1) > 1e-3 {
			t.Errorf("d=%d: error %v, want %v", c.dim, got, want)
		}
	}
}

func TestEigenGaugeAcceptsAnyVectorOfARepeatedEigenvalue(t *testing.T) {
	p := must(NewEigen([]float64{2, 0, 0, 0, 2, 0, 0, 0, 1}, 3, nil))
	if got := must(must(p.Gauge(optim.Options{}))([]float64{0.6, 0.8, 0})); got > 1e-25 {
		t.Errorf("error %g", got)
	}
}

func TestBadShapesAndWeights(t *testing.T) {
	for _, weights := range [][]float64{{1}, {0, 0}, {-1, 3}, {1, math.NaN()}} {
		if _, err := NewEigen([]float64{1, 2}, 1, weights); err == nil {
			t.Errorf("accepted the weights %v", weights)
		}
	}
	for _, n := range []int{-1, 0, 2} {
		if _, err := NewKarcher([]float64{1, 2, 3}, n, nil); err == nil {
			t.Errorf("accepted order %d", n)
		}
	}
}

func TestEigenChangesAreTransportedDifferences(t *testing.T) {
	const samples, dim = 300, 401 // enough for several shards
	rng, values := rand.New(rand.NewPCG(7, 7)), make([]float64, samples*dim)
	for i := range values {
		values[i] = rng.NormFloat64()
	}
	p, _ := NewEigen(values, dim, nil)
	oracle, batch, x := p.oracle(optim.Options{}), rng.Perm(samples)[:251], p.Start(1)
	vectors := func() [][]float64 {
		return [][]float64{make([]float64, dim), make([]float64, dim), make([]float64, dim)}
	}
	for _, z := range [][]float64{p.Start(2), x, floats.ScaleTo(make([]float64, dim), -1, x)} {
		points, want, got := [][]float64{p.Start(3), z, x}, vectors(), vectors()
		oracle.Batch(want, points, batch)
		denseEigenOracle{oracle}.Changes(got[:2], x, points[:2], batch, batch)
		for k := range 2 {
			moved := slices.Clone(want[2])
			p.Manifold().Transport(x, points[k], moved)
			if floats.Sub(want[k], moved); !floats.EqualApprox(got[k], want[k], 1e-13) {
				t.Errorf("point %d is off by %g", k, floats.Distance(got[k], want[k], 2))
			}
		}
	}
}
