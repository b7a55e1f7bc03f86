package objective

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/datagen"
	"github.com/geotune/geotune/optim"
)

// tableProblems returns one of each problem on a table, large enough for several shards.
func tableProblems(t *testing.T, samples int, weights []float64) map[string]Problem {
	o := datagen.Options{Samples: samples, Dim: 70, Seed: 2}
	features, labels, err := datagen.TwoClasses(t.Context(), 100, o)
	if err != nil {
		t.Fatal(err)
	}
	return map[string]Problem{
		"pca":        must(NewPCA(must(datagen.Spiked(t.Context(), 3, 10, 0.2, o)), o.Dim, 3, weights)),
		"completion": must(NewCompletion(must(datagen.LowRank(t.Context(), 3, 3, 5, 0.1, o)), o.Dim, 3, weights)),
		"logistic":   must(NewLogistic(features, o.Dim, labels, 1e-3, weights)),
	}
}

func solve(p optim.Problem, method string) optim.Solution {
	solver := optim.NewSolver(must(optim.New(method, p, nil, optim.Options{})), 0, 1000)
	for solver.Next() {
	}
	return solver.Best()
}

func TestTableGradients(t *testing.T) {
	// A weight of n is n draws of the sample.
	const samples = 500
	weights, draws := make([]float64, samples), []int(nil)
	for i := range weights {
		weights[i] = float64(i % 3)
		draws = append(draws, slices.Repeat([]int{i}, i%3)...)
	}
	for name, p := range tableProblems(t, samples, weights) {
		if err := CheckGradient(elsewhere{p}); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		points, oracle := [][]float64{p.Start(1), elsewhere{p}.Start(1)}, p.Oracle(optim.Options{})
		drawn, full := [][]float64{p.Start(1), p.Start(1)}, p.Start(1)
		oracle.Batch(drawn, points, draws)
		for k, x := range points {
			if oracle.Full(full, x, false); !floats.EqualApprox(drawn[k], full, 1e-11) {
				t.Errorf("%s: batch and full gradients differ by %g", name, floats.Distance(drawn[k], full, 2))
			}
		}
		if allocations := testing.AllocsPerRun(5, func() { oracle.Batch(drawn, points, draws[:8]) }); allocations > 0 {
			t.Errorf("%s: a batch makes %v allocations", name, allocations)
		}
	}
}

func TestTablesIgnoreTheThreads(t *testing.T) {
	results := func(threads int) map[string][]float64 {
		options, out := optim.Options{Threads: threads}, map[string][]float64{}
		for name, p := range tableProblems(t, 4200, nil) {
			gauge := must(p.Gauge(options))
			x, grad := elsewhere{p}.Start(1), p.Start(1)
			value := p.Oracle(options).Full(grad, x, false)
			out[name] = append(grad, value, must(gauge(x)), p.Scale().Curvature)
		}
		return out
	}
	one, three := results(1), results(3)
	for name := range one {
		if !slices.Equal(one[name], three[name]) {
			t.Errorf("%s depends on the threads", name)
		}
	}
}

func TestTableScalesAndErrors(t *testing.T) {
	for name, p := range tableProblems(t, 600, nil) {
		stop := make(chan struct{})
		close(stop)
		if _, err := p.Gauge(optim.Options{Stop: stop}); !errors.Is(err, ErrStopped) {
			t.Errorf("%s: a stopped gauge gave %v", name, err)
		}
		gauge, best := must(p.Gauge(optim.Options{})), solve(p, "rlbfgs")
		if first, last := must(gauge(p.Start(0))), must(gauge(best.Point)); first < 0.5 || first > 1+1e-12 || last > 1e-20 {
			t.Errorf("%s: the error went from %g to %g (%s)", name, first, last, best.Status)
		}
		x, oracle, grad := p.Start(0), p.Oracle(optim.Options{}), p.Start(0)
		if name == "pca" {
			x = best.Point
		}
		oracle.Full(grad, x, false)
		want := hessianNorm(rand.New(rand.NewPCG(4, 4)), p.Manifold(), x, grad, 60, func(dst, x []float64) { oracle.Full(dst, x, false) })
		if scale := p.Scale(); math.Abs(scale.Curvature/want-1) > 0.25 || scale.TermCurvature < scale.Curvature {
			t.Errorf("%s: scale %+v, but the Hessian's norm is %g", name, scale, want)
		}
	}
}

func TestQuickestMethods(t *testing.T) {
	for name, p := range tableProblems(t, 600, nil) {
		method, other := "newton", "gram"
		if name == "pca" {
			method, other = other, method
		}
		if _, err := optim.New(other, p, nil, optim.Options{}); err == nil {
			t.Errorf("%s accepted %s", other, name)
		}
		quick, plain := solve(p, method), solve(p, "rlbfgs")
		if miss := p.Manifold().Distance(quick.Point, plain.Point); miss > 1e-10 || quick.Status != optim.Converged || quick.Passes >= plain.Passes {
			t.Errorf("%s: %s ended %s after %v passes, %g from where rlbfgs did after %v", name, method, quick.Status, quick.Passes, miss, plain.Passes)
		}
		run := must(optim.New(method, p, nil, optim.Options{}))
		for range 3 {
			run.Step()
		}
		clone := run.Clone()
		for _, m := range []optim.Method{run, clone} {
			for range 10 {
				m.Step()
			}
		}
		if !slices.Equal(run.Point(), clone.Point()) {
			t.Errorf("%s: a clone of %s went its own way", name, method)
		}
	}
}

func TestRanksOutOfRange(t *testing.T) {
	for _, rank := range []int{-1, 0, 3, 4} {
		_, pca := NewPCA(normals(1, 30), 3, rank, nil)
		_, completion := NewCompletion(normals(1, 30), 3, rank, nil)
		if pca == nil || completion == nil {
			t.Errorf("rank %d of 3 gave %v and %v", rank, pca, completion)
		}
	}
}
