package optim

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/geotune/geotune/geometry"
)

const lowest, highest = 0.5, 7.0 // the paper's λ and Λ

func normals(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

// randomMemory offers more pairs than fit, each from its own Hessian between λ
// and Λ, and returns the ones that should be left.
func randomMemory(rng *rand.Rand, n, depth int) (m memory, newest [][2]*mat.VecDense) {
	for range depth + 3 {
		z, y := normals(rng, n), make([]float64, n)
		for i := range y {
			y[i] = z[i] * (lowest + (highest-lowest)*rng.Float64())
		}
		m.add(z, y, depth)
		newest = append(newest, [2]*mat.VecDense{mat.NewVecDense(n, z), mat.NewVecDense(n, y)})
	}
	return m, newest[3:]
}

// denseBFGS applies the direct update B ← B − BzzᵀB/zᵀBz + yyᵀ/yᵀz, which
// shares nothing with the two-loop recursion.
func denseBFGS(pairs [][2]*mat.VecDense) (b *mat.SymDense, initial float64) {
	z, y := pairs[len(pairs)-1][0], pairs[len(pairs)-1][1]
	initial, b = mat.Dot(y, y)/mat.Dot(z, y), mat.NewSymDense(z.Len(), nil)
	for i := range z.Len() {
		b.SetSym(i, i, initial)
	}
	for _, p := range pairs {
		var bz mat.VecDense
		bz.MulVec(b, p[0])
		b.SymRankOne(b, -1/mat.Dot(p[0], &bz), &bz)
		b.SymRankOne(b, 1/mat.Dot(p[0], p[1]), p[1])
	}
	return b, initial
}

func (m memory) dense(n int) *mat.Dense {
	h := mat.NewDense(n, n, nil)
	for i := range n {
		h.Set(i, i, 1)
		m.apply(h.RawRowView(i))
	}
	return h
}

func TestTwoLoopAgainstDenseBFGS(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct{ n, depth int }{{1, 1}, {3, 10}, {12, 1}, {12, 2}, {30, 10}} {
		m, pairs := randomMemory(rng, c.n, c.depth)
		b, _ := denseBFGS(pairs)
		var want mat.Dense
		if err := want.Inverse(b); err != nil {
			t.Fatal(err)
		}
		if !mat.EqualApprox(m.dense(c.n), &want, 1e-11) {
			t.Errorf("%+v: H is not the inverse of B", c)
		}
		var eigen mat.EigenSym
		eigen.Factorize(b, false)
		values := eigen.Values(nil)
		low, high := m.extremes(geometry.NewEuclidean(c.n), nil)
		if !floats.EqualApprox([]float64{1 / high, 1 / low}, []float64{values[0], values[c.n-1]}, 1e-9) {
			t.Errorf("%+v: γ, Γ = %v, %v, and B's spectrum is %v", c, low, high, values)
		}
	}
}

// Lemma 1: tr B ≤ tr B₀ + MΛ, and det B ≥ det B₀ · (λ/(tr B₀ + MΛ))^M.
func TestLemma1(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for trial := range 200 {
		n, depth := 2+trial%9, 1+trial%7
		m, _ := randomMemory(rng, n, depth)
		var b mat.Dense
		if err := b.Inverse(m.dense(n)); err != nil {
			t.Fatal(err)
		}
		bound := float64(n)/m.initial() + float64(depth)*highest
		if mat.Trace(&b) > bound {
			t.Errorf("trial %d: trace %v is above %v", trial, mat.Trace(&b), bound)
		}
		if least := math.Pow(m.initial(), -float64(n)) * math.Pow(lowest/bound, float64(depth)); mat.Det(&b) < least {
			t.Errorf("trial %d: determinant %v is below %v", trial, mat.Det(&b), least)
		}
	}
}

func TestMemoryRefusesBadPairs(t *testing.T) {
	var m memory
	for _, y := range [][]float64{{-1, 0}, {0, 1}, {0, 0}, {math.NaN(), 0}, {math.Inf(1), 0}} {
		if m.add([]float64{1, 0}, y, 2) || len(m) > 0 {
			t.Errorf("kept y = %v", y)
		}
	}
}

// With pairs that span the space, the jump lands on a quadratic's minimum.
func TestSubspaceStepIsNewtons(t *testing.T) {
	rng, curvatures := rand.New(rand.NewPCG(3, 3)), []float64{0.01, 1, 5}
	var m memory
	for k := range 3 {
		z := normals(rng, 3)
		floats.Scale(math.Pow(1e-3, float64(k)), z)
		m.add(z, floats.MulTo(make([]float64, 3), z, curvatures), 5)
	}
	gradient, step, predicted := []float64{1e-3, -2e-2, 0.1}, make([]float64, 3), make([]float64, 3)
	m.minimise(step, predicted, gradient, 1)
	if want := []float64{-0.1, 0.02, -0.02}; !floats.EqualApprox(slices.Concat(step, predicted), append(want, 0, 0, 0), 1e-10) {
		t.Errorf("step %v, leaving the gradient %v", step, predicted)
	}
}
