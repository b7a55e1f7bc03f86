package linalg

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const eps = 0x1p-52

// maxSize is the largest order tested. -short lowers it, for emulators.
var maxSize = 130

func TestMain(m *testing.M) {
	if flag.Parse(); testing.Short() {
		maxSize = 50
	}
	m.Run()
}

// onEachPath runs check with each path of this processor in use.
func onEachPath(check func(path string)) {
	defer func(was *kernels) { active = was }(active)
	for _, active = range paths {
		check(active.name)
	}
}

func normals(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func orthogonal(rng *rand.Rand, n int) *mat.Dense {
	var qr mat.QR
	var q mat.Dense
	qr.Factorize(mat.NewDense(n, n, normals(rng, n*n)))
	qr.QTo(&q)
	return &q
}

// compose returns Q·diag(f(values))·Qᵀ, exactly symmetric.
func compose(q *mat.Dense, values []float64, f func(float64) float64) []float64 {
	n := len(values)
	var scaled, out mat.Dense
	scaled.Apply(func(_, j int, v float64) float64 { return v * f(values[j]) }, q)
	out.Mul(&scaled, q.T())
	for i := range n {
		for j := range i {
			out.Set(j, i, out.At(i, j))
		}
	}
	return out.RawMatrix().Data
}

func same(x float64) float64 { return x }

func gonumFunction(a []float64, n int, f func(float64) float64) []float64 {
	var eigen mat.EigenSym
	var q mat.Dense
	eigen.Factorize(mat.NewSymDense(n, a), true)
	eigen.VectorsTo(&q)
	return compose(&q, eigen.Values(nil), f)
}

func expectClose(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if miss := floats.Distance(got, want, 2); !(miss <= tolerance) {
		t.Errorf("%s: off by %.3g, tolerance %.3g", what, miss, tolerance)
	}
}

func TestVectorKernels(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for n := 0; n <= maxSize; n++ {
		x, y := normals(rng, n), normals(rng, n+1)
		want := slices.Clone(y)
		floats.Scale(-3, want[:n])
		floats.AddScaled(want[:n], 0.7, x)
		onEachPath(func(path string) {
			what := fmt.Sprint(path, " n=", n)
			expectClose(t, what+" Dot", []float64{Dot(x, y)}, []float64{floats.Dot(x, y[:n])}, 4*eps*float64(n))
			got := slices.Clone(y)
			Axpby(0.7, x, -3, got)
			expectClose(t, what+" Axpby", got, want, 8*eps*float64(n))
			for _, aliased := range []bool{false, true} {
				sum, v, wantSum := slices.Clone(y), want, floats.AddScaledTo(make([]float64, n), y[:n], 0.7, x)
				if aliased {
					v = sum
				}
				product := AxpyDot(0.7, x, sum, y, v)
				expectClose(t, what+" AxpyDot's sum", sum, append(wantSum, y[n]), 8*eps*float64(n))
				expectClose(t, what+" AxpyDot", []float64{product}, []float64{floats.Dot(y[:n], v[:n])}, 4*eps*float64(n*n))
			}
			HandOver(got, x)
			expectClose(t, what+" HandOver", got, append(slices.Clone(x), y[n]), 0)
		})
	}
}

func TestNormSurvivesExtremeScales(t *testing.T) {
	for _, scale := range []float64{1e-200, 1, 1e200} {
		if got := Norm([]float64{3 * scale, 4 * scale}); math.Abs(got/scale-5) > 1e-14 {
			t.Errorf("scale %g: got %g", scale, got)
		}
	}
}

func TestSweep(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	const samples = 23
	for n := 1; n <= longRow+6; n++ {
		if n > maxSize && n < longRow-6 {
			continue
		}
		rows, weights := Rows{normals(rng, samples*n), n}, normals(rng, samples)
		var pick []int
		if n%2 == 0 {
			pick = rng.Perm(samples)
		}
		from, to := rng.IntN(4), 4+rng.IntN(samples-3)
		var z, want [][]float64
		for range 1 + n%3 {
			v, sum := normals(rng, n), make([]float64, n)
			for i := from; i < to; i++ {
				r := i
				if pick != nil {
					r = pick[i]
				}
				row := rows.Data[r*n:][:n]
				floats.AddScaled(sum, weights[r]*floats.Dot(row, v), row)
			}
			z, want = append(z, v), append(want, sum)
		}
		onEachPath(func(path string) {
			var got [][]float64
			for range z {
				got = append(got, make([]float64, n))
			}
			what, span, tolerance := fmt.Sprint(path, " n=", n), Span{rows, pick, from, to, weights}, 200*eps*float64(n)
			new(Sweep).Accumulate(got, z, span)
			expectClose(t, what, slices.Concat(got...), slices.Concat(want...), tolerance)

			sums := make([]Products, len(z))
			var gaps [][]float64
			for k, v := range got {
				clear(v)
				gaps = append(gaps, floats.SubTo(make([]float64, n), z[k], z[0]))
			}
			new(Sweep).Differences(got, sums, gaps, z, span)
			for k, sum := range sums {
				expectClose(t, what+" difference", got[k], floats.SubTo(make([]float64, n), want[k], want[0]), 2*tolerance)
				expectClose(t, what+" products", []float64{sum.XX, sum.XZ, sum.ZZ},
					[]float64{floats.Dot(z[0], want[0]), floats.Dot(z[0], want[k]), floats.Dot(z[k], want[k])}, 4*tolerance)
			}
		})
	}
}

func TestProducts(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for n := 1; n <= maxSize; n++ {
		a, b := mat.NewDense(n, n, normals(rng, n*n)), mat.NewDense(n, n, normals(rng, n*n))
		for _, c := range []struct {
			form        Form
			second      *mat.Dense
			left, right mat.Matrix
		}{
			{Plain, b, a, b}, {TransposeA, b, a.T(), b}, {TransposeB, b, a, b.T()},
			{TransposeB | Symmetric, a, a, a.T()},
		} {
			var want mat.Dense
			want.Mul(c.left, c.right)
			onEachPath(func(path string) {
				got := make([]float64, n*n)
				NewDense(n).Mul(got, a.RawMatrix().Data, c.second.RawMatrix().Data, c.form)
				expectClose(t, fmt.Sprint(path, " n=", n, " form=", c.form), got, want.RawMatrix().Data, 4*eps*float64(n*n))
			})
		}
	}
}

func TestExponentialAndPolarFactor(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for n := 1; n <= maxSize; n++ {
		q, rotation, values := orthogonal(rng, n), orthogonal(rng, n), normals(rng, n)
		floats.Scale(math.Pow(10, -float64(n%12)), values)
		a, want := compose(q, values, same), compose(q, values, math.Expm1)
		var stretched mat.Dense
		stretched.Mul(rotation, mat.NewDense(n, n, compose(q, values, math.Exp)))
		onEachPath(func(path string) {
			d, got := NewDense(n), make([]float64, n*n)
			d.Expm1(got, 1, a)
			expectClose(t, fmt.Sprint(path, " Expm1 n=", n), got, want, 100*eps*floats.Norm(want, 2))
			copy(got, stretched.RawMatrix().Data)
			d.Orthogonalize(got)
			expectClose(t, fmt.Sprint(path, " polar n=", n), got, rotation.RawMatrix().Data, 50*eps*float64(n))
		})
	}
}

func TestUnknownPathNamesTheChoices(t *testing.T) {
	if p, err := choosePath("portable"); err != nil || p != &portable {
		t.Errorf("forcing portable gave %s, %v", p.name, err)
	}
	if p, err := choosePath("sse"); err == nil || p != paths[0] {
		t.Errorf("an unknown path gave %s, %v", p.name, err)
	}
}

func BenchmarkProduct(b *testing.B) {
	const n = 100
	rng := rand.New(rand.NewPCG(1, 1))
	x, y, z, d := normals(rng, n*n), normals(rng, n*n), Aligned(n*n), NewDense(n)
	b.Run("geotune", func(b *testing.B) {
		for b.Loop() {
			d.Mul(z, x, y, Plain)
		}
	})
	b.Run("gonum", func(b *testing.B) {
		for b.Loop() {
			mat.NewDense(n, n, z).Mul(mat.NewDense(n, n, x), mat.NewDense(n, n, y))
		}
	})
}
