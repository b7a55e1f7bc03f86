package optim_test

import (
	"maps"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/datagen"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/optim/objective"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// problems are large enough for gradients to be split between threads.
func problems(t *testing.T, scale float64, weights []float64) map[string]objective.Problem {
	matrices := must(datagen.SPD(t.Context(), 100, datagen.Options{Samples: 120, Dim: 9, Seed: 1}))
	vectors := must(datagen.Eigengap(t.Context(), 0.2, datagen.Options{Samples: 3000, Dim: 16, Seed: 1}))
	floats.Scale(scale, matrices)
	floats.Scale(scale, vectors)
	karcher := must(objective.NewKarcher(matrices, 9, repeat(weights, 120)))
	karcher.Relative = true
	return map[string]objective.Problem{"karcher": karcher, "eigen": must(objective.NewEigen(vectors, 16, repeat(weights, 3000)))}
}

// tableProblems are those that take no special path through the methods.
func tableProblems(t *testing.T, scale float64) map[string]objective.Problem {
	o := datagen.Options{Samples: 1500, Dim: 12, Seed: 1}
	vectors, gappy := must(datagen.Spiked(t.Context(), 2, 2, 0.5, o)), must(datagen.LowRank(t.Context(), 2, 2, 4, 0.01, o))
	features, labels, err := datagen.TwoClasses(t.Context(), 5, o)
	if err != nil {
		t.Fatal(err)
	}
	for _, values := range [][]float64{vectors, gappy, features} {
		floats.Scale(scale, values)
	}
	return map[string]objective.Problem{
		"pca":        must(objective.NewPCA(vectors, o.Dim, 2, nil)),
		"completion": must(objective.NewCompletion(gappy, o.Dim, 2, nil)),
		"logistic":   must(objective.NewLogistic(features, o.Dim, labels, scale*scale/1500, nil)),
	}
}

func repeat(weights []float64, count int) []float64 {
	if weights == nil {
		return nil
	}
	return slices.Repeat(weights, count/len(weights))
}

// eachMethod checks every method on every problem that it suits.
func eachMethod(t *testing.T, all map[string]objective.Problem, check func(t *testing.T, method string, p objective.Problem)) {
	for name, p := range all {
		for _, spec := range optim.Specs() {
			if spec.Suits(p) == nil {
				t.Run(name+"/"+spec.Name, func(t *testing.T) { check(t, spec.Name, p) })
			}
		}
	}
}

func advance(m optim.Method, passes float64) optim.Method {
	for m.Progress().Passes < passes {
		m.Step()
	}
	return m
}

func TestDefaultsConvergeAtAnyScaleAndWithWeights(t *testing.T) {
	for name, all := range map[string]map[string]objective.Problem{
		"plain": problems(t, 1, nil), "1e-26": problems(t, 1e-26, nil), "1e11": problems(t, 1e11, nil),
		"weighted": problems(t, 1, []float64{0, 1, 5}),
		"tables":   tableProblems(t, 1), "tables 1e-9": tableProblems(t, 1e-9), "tables 1e9": tableProblems(t, 1e9),
	} {
		t.Run(name, func(t *testing.T) {
			eachMethod(t, all, func(t *testing.T, method string, p objective.Problem) {
				want, budget := 1e-16, 60.0
				if _, ok := p.(*objective.Logistic); ok {
					budget = 200 // default steps suit the start, where its curvature is greatest
				}
				if method == "rsgd" {
					want = 1e-2
				}
				gauge, m := must(p.Gauge(optim.Options{})), must(optim.New(method, p, nil, optim.Options{Seed: 1, Threads: 1}))
				for passes := 1.0; !(must(gauge(m.Point())) < want); passes++ {
					if advance(m, passes); passes > budget {
						t.Fatalf("error %g after %g passes", must(gauge(m.Point())), budget)
					}
				}
			})
		})
	}
}

func TestClonesAndThreadsChangeNothing(t *testing.T) {
	all := problems(t, 1, nil)
	maps.Copy(all, tableProblems(t, 1))
	eachMethod(t, all, func(t *testing.T, method string, p objective.Problem) {
		params := optim.Params{}
		if must(optim.Lookup(method)).Check("batch", 40) == nil {
			params["batch"] = 40
		}
		start := func(threads int) optim.Method {
			return must(optim.New(method, p, params, optim.Options{Seed: 7, Threads: threads}))
		}
		want := advance(start(1), 6).Point()
		original := advance(start(2), 3.3)
		clone := original.Clone()
		original.Close()
		for name, m := range map[string]optim.Method{"two threads": original, "the clone": clone} {
			if !slices.Equal(advance(m, 6).Point(), want) {
				t.Errorf("%s ended elsewhere", name)
			}
		}
	})
}

func TestInnerStepsDoNotAllocate(t *testing.T) {
	eachMethod(t, problems(t, 1, nil), func(t *testing.T, method string, p objective.Problem) {
		if method == "rlbfgs" || method == "lanczos" {
			return // they have none
		}
		params := optim.Params{}
		if method == "rsv-lbfgs" {
			params["M"] = 2 // the memory allocates until it is full
		}
		m := advance(must(optim.New(method, p, params, optim.Options{Seed: 1, Threads: 2})), 2.1)
		for seen := m.Progress().FullGradients; m.Progress().FullGradients == seen && seen > 0; {
			m.Step()
		}
		m.Step()
		if allocations := testing.AllocsPerRun(2, m.Step); allocations > 0 {
			t.Errorf("%v allocations a step", allocations)
		}
	})
}

func TestRSVLBFGSFollowsItsSchedule(t *testing.T) {
	params := optim.Params{"R": 3, "M": 2, "batch": 10}
	m := must(optim.New("rsv-lbfgs", problems(t, 1, nil)["karcher"], params, optim.Options{}))
	expect := func(steps int, pairs int, kept int64, what string) {
		t.Helper()
		for range steps {
			m.Step()
		}
		if p := m.Progress(); p.Pairs != pairs || p.Kept != kept {
			t.Fatalf("%s: %d pairs held of %d, want %d of %d", what, p.Pairs, p.Kept, pairs, kept)
		}
	}
	set := func(name string, value float64) {
		if err := m.Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	expect(1+5, 0, 0, "warm-up, while c < 2R")
	expect(1, 1, 1, "the first pair, at c = 2R")
	expect(6, 2, 3, "the memory is full")
	if p := m.Progress(); p.Passes != 2 || p.QuasiNewton != 7 || p.Evaluations != 120+12*20+3*10 {
		t.Errorf("after an epoch: %+v", p)
	}
	expect(1+1, 2, 3, "pairs outlive an epoch")
	set("M", 1)
	expect(0, 1, 3, "a smaller M drops the oldest")
	set("R", 5)
	expect(3, 1, 3, "a new R counts from the last pair")
	expect(1, 1, 4, "a new R counts from the last pair")
	set("option", 2)
	expect(0, 0, 4, "a new Option clears the memory")
}

func TestTheSafeguardCapsTheStep(t *testing.T) {
	p := problems(t, 1, nil)["eigen"]
	longest := func(safeguard float64) (length float64, guarded int64) {
		// Under Option 2, a large η1 inflates H.
		params := optim.Params{"eta1": 0.2, "eta2": 1e-4, "R": 2, "option": 2, "safeguard": safeguard}
		m := advance(must(optim.New("rsv-lbfgs", p, params, optim.Options{Seed: 1})), 1.1)
		for m.Progress().Passes < 2 {
			if m.Step(); m.Progress().Pairs > 0 {
				length = math.Max(length, m.Progress().StepLength)
			}
		}
		return length, m.Progress().Guarded
	}
	on, acted := longest(1)
	off, idle := longest(0)
	if acted == 0 || idle != 0 || on > 2e-4 || off < 10*on {
		t.Errorf("on: longest step %g, acted %d times; off: %g, %d times", on, acted, off, idle)
	}
}

// reaches reports whether rSV-LBFGS gets to an error of 1e-15 in 60 passes, and its metrics then.
func reaches(p objective.Problem, params optim.Params) (bool, optim.Metrics) {
	gauge, m := must(p.Gauge(optim.Options{})), must(optim.New("rsv-lbfgs", p, params, optim.Options{Seed: 1, Threads: 1}))
	for passes := 2.0; passes <= 60; passes += 2 {
		if must(gauge(advance(m, passes).Point())) < 1e-15 {
			return true, optim.MetricsOf(m)
		}
	}
	return false, optim.MetricsOf(m)
}

func TestTheAdaptiveSafeguardConvergesWhereOnOrOffDoesNot(t *testing.T) {
	features, labels, err := datagen.TwoClasses(t.Context(), 1e3, datagen.Options{Samples: 4000, Dim: 16, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	vectors := must(datagen.Eigengap(t.Context(), 0.05, datagen.Options{Samples: 10000, Dim: 16, Seed: 1}))
	for name, c := range map[string]struct {
		p               objective.Problem
		fails           float64
		lowest, highest float64 // the cap at the end
	}{
		"ill-conditioned": {must(objective.NewLogistic(features, 16, labels, 1./4000, nil)), 1, 100, math.Inf(1)},
		"noisy pairs":     {must(objective.NewEigen(vectors, 16, nil)), 0, 0, 30},
	} {
		if ok, metrics := reaches(c.p, nil); !ok || metrics["cap"] < c.lowest || metrics["cap"] > c.highest {
			t.Errorf("%s: converged %v, with %v", name, ok, metrics)
		}
		if ok, _ := reaches(c.p, optim.Params{"safeguard": c.fails}); ok {
			t.Errorf("%s: safeguard=%g converged too, so the test shows nothing", name, c.fails)
		}
	}
}
