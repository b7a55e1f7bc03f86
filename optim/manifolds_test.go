package optim_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/optim/objective"
)

const closedFormSamples = 600

// scattered returns samples about a centre, and their mean.
func scattered(centre []float64) (samples [][]float64, mean []float64) {
	rng := rand.New(rand.NewPCG(1, 2))
	mean = make([]float64, len(centre))
	for range closedFormSamples {
		sample := slices.Clone(centre)
		for j := range sample {
			sample[j] += 0.3 * rng.NormFloat64()
		}
		floats.AddScaled(mean, 1.0/closedFormSamples, sample)
		samples = append(samples, sample)
	}
	return samples, mean
}

// nearest is the problem of the point nearest to some samples. That is the point nearest to their mean, which
// project finds.
func nearest(m geometry.Manifold, start, centre []float64, project func(mean []float64)) objective.Problem {
	samples, want := scattered(centre)
	project(want)
	p := must(objective.NewSum(m, start, len(samples), func(m geometry.Manifold, grad, x []float64, i int) float64 {
		floats.SubTo(grad, x, samples[i])
		value := floats.Dot(grad, grad) / 2
		m.Project(x, grad)
		return value
	}))
	p.Error = func(x []float64) (float64, error) { return math.Pow(floats.Distance(x, want, 2), 2), nil }
	return p
}

func normalize(x []float64) { floats.Scale(1/floats.Norm(x, 2), x) }

// procrustes replaces a 3×3 matrix by the nearest orthogonal one.
func procrustes(x []float64) {
	var svd mat.SVD
	var left, right mat.Dense
	svd.Factorize(mat.NewDense(3, 3, x), mat.SVDFull)
	svd.UTo(&left)
	svd.VTo(&right)
	mat.NewDense(3, 3, x).Mul(&left, right.T())
}

// brockett maximises 2x₀ᵀCx₀ + x₁ᵀCx₁, so the answer is C's two leading eigenvectors, in order and up to sign.
func brockett() objective.Problem {
	const d = 5
	samples, _ := scattered(make([]float64, d))
	moment := mat.NewSymDense(d, nil)
	for _, sample := range samples {
		floats.Mul(sample, []float64{6, 4, 2, 1, 1})
		moment.SymRankOne(moment, 1, mat.NewVecDense(d, sample))
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(moment, true)
	eigen.VectorsTo(&vectors)
	start := []float64{0.6, 0, 0.8, 0, 0, 0, 0.6, 0, 0.8, 0}
	term := func(m geometry.Manifold, grad, x []float64, i int) (value float64) {
		for k, weight := range []float64{2, 1} {
			along := floats.Dot(samples[i], x[k*d:][:d])
			floats.ScaleTo(grad[k*d:][:d], -2*weight*along, samples[i])
			value -= weight * along * along
		}
		m.Project(x, grad)
		return value
	}
	p := must(objective.NewSum(geometry.NewStiefel(d, 2), start, len(samples), term))
	p.Error = func(x []float64) (squares float64, _ error) {
		for k := range 2 {
			want := mat.Col(nil, d-1-k, &vectors)
			floats.Scale(math.Copysign(1, floats.Dot(want, x[k*d:][:d])), want)
			squares += math.Pow(floats.Distance(want, x[k*d:][:d], 2), 2)
		}
		return squares, nil
	}
	return p
}

func closedFormProblems() map[string]objective.Problem {
	identity := []float64{1, 0, 0, 0, 1, 0, 0, 0, 1}
	turned := []float64{0.3, 1, 0, -1, 0.4, 0.5, 0.4, -0.3, 1}
	sphere := geometry.NewEmbedded(3, 2, geometry.NewSphere(3).Project, func(dst, x, v []float64) {
		normalize(floats.AddTo(dst, x, v))
	})
	product := geometry.NewProduct(geometry.NewStiefel(3, 3), geometry.NewSphere(2), geometry.NewEuclidean(2))
	return map[string]objective.Problem{
		"brockett":   brockett(),
		"procrustes": nearest(geometry.NewStiefel(3, 3), identity, turned, procrustes),
		// Fixed steps suit the curvature at the start, which would vanish at a right angle from the answer.
		"embedded": nearest(sphere, []float64{0.6, 0.8, 0}, []float64{0.1, 1, -1}, normalize),
		"product": nearest(product, slices.Concat(identity, []float64{1, 0, 900, 0}),
			slices.Concat(turned, []float64{0.2, 1, 1000, -50}), func(mean []float64) {
				procrustes(mean[:9])
				normalize(mean[9:11])
			}),
	}
}

func TestEveryMethodReachesClosedFormsByRetractions(t *testing.T) {
	eachMethod(t, closedFormProblems(), func(t *testing.T, method string, p objective.Problem) {
		if err := objective.CheckGradient(p); err != nil {
			t.Fatal(err)
		}
		want := 1e-16
		if method == "rsgd" {
			want = 1e-2
		}
		gauge := must(p.Gauge(optim.Options{}))
		m := must(optim.New(method, p, nil, optim.Options{Seed: 1, Threads: 1}))
		for passes := 1.0; !(must(gauge(m.Point())) < want); passes++ {
			advance(m, passes)
			if passes > 200 {
				t.Fatalf("error %g after 200 passes", must(gauge(m.Point())))
			}
		}
		t.Logf("%.0f passes", m.Progress().Passes)
	})
}

func TestProjectionsOfAStepDoNotGrowWithTheMemory(t *testing.T) {
	projections := 0
	project := func(x, v []float64) {
		projections++
		floats.AddScaled(v, -floats.Dot(x, v), x)
	}
	sphere := geometry.NewEmbedded(3, 2, project, func(dst, x, v []float64) { normalize(floats.AddTo(dst, x, v)) })
	p := nearest(geometry.NewProduct(sphere), []float64{1, 0, 0}, []float64{0.1, 1, -1}, normalize)
	m := must(optim.New("rsv-lbfgs", p, optim.Params{"M": 20, "batch": 1}, optim.Options{Seed: 1, Threads: 1}))
	advance(m, 1.2)
	projections = 0
	m.Step()
	// Three are the term's own. The others are of ν, y, the step, and the step at its end.
	if pairs := m.Progress().Pairs; pairs != 20 || projections != 7 {
		t.Errorf("%d projections with %d pairs", projections, pairs)
	}
}
