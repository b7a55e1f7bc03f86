package datagen

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func eigenvalues(a mat.Symmetric) []float64 {
	var eigen mat.EigenSym
	eigen.Factorize(a, false)
	values := eigen.Values(nil)
	slices.Reverse(values)
	return values
}

func TestSPDSpectra(t *testing.T) {
	for _, n := range []int{2, 9, 100} {
		for _, condition := range []float64{10, 1e3} {
			values, err := SPD(t.Context(), condition, Options{Samples: 5, Dim: n, Seed: 1})
			if err != nil {
				t.Fatal(err)
			}
			for x := range slices.Chunk(values, n*n) {
				spectrum, dense := eigenvalues(mat.NewSymDense(n, x)), mat.NewDense(n, n, x)
				if got := spectrum[0] / spectrum[n-1]; math.Abs(got/condition-1) > 1e-10 {
					t.Errorf("n=%d: condition %v, want %v", n, got, condition)
				}
				if math.Abs(floats.Norm(x, 2)-1) > 1e-14 || !mat.Equal(dense, dense.T()) {
					t.Errorf("n=%d: not symmetric with unit norm", n)
				}
			}
		}
	}
}

func TestEigengapSpectra(t *testing.T) {
	const samples, gap = 3000, 0.01
	for _, dim := range []int{2, 6, 80} {
		values, err := Eigengap(t.Context(), gap, Options{Samples: samples, Dim: dim, Seed: 1})
		if err != nil {
			t.Fatal(err)
		}
		singular := []float64{1, 0.99, 0.989, 0.988, 0.987, 0.986}
		for k, got := range eigenvalues(moment(values, dim)) {
			if k < 6 && math.Abs(got-singular[k]*singular[k]) > 1e-13 || k >= 6 && math.Sqrt(got)*float64(dim) > 5 {
				t.Errorf("dim=%d: eigenvalue %d is %v", dim, k, got)
			}
		}
	}
}

func moment(values []float64, dim int) *mat.SymDense {
	var c mat.SymDense
	c.SymOuterK(float64(dim)/float64(len(values)), mat.NewDense(len(values)/dim, dim, values).T())
	return &c
}

func TestSpikedSpectrum(t *testing.T) {
	values, err := Spiked(t.Context(), 3, 100, 0.2, Options{Samples: 2000, Dim: 30, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	got := eigenvalues(moment(values, 30))
	if !floats.EqualApprox(got[:4], []float64{1, 0.1, 0.01, 0.008}, 1e-13) || math.Abs(got[4]/0.004-1) > 0.2 {
		t.Errorf("eigenvalues %v", got[:5])
	}
}

func TestLowRankKnownCells(t *testing.T) {
	const samples, dim, rank = 1000, 60, 3
	values, err := LowRank(t.Context(), rank, 10, 5, 0, Options{Samples: samples, Dim: dim, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	known := slices.DeleteFunc(values, math.IsNaN)
	oversampling, meanSquare := float64(len(known))/(rank*(samples+dim-rank)), floats.Dot(known, known)/float64(len(known))
	if math.Abs(oversampling/5-1) > 0.03 || math.Abs(meanSquare-1) > 0.15 {
		t.Errorf("oversampling %v, mean square %v", oversampling, meanSquare)
	}
}

func TestTwoClassesFollowAPowerLaw(t *testing.T) {
	values, labels, err := TwoClasses(t.Context(), 100, Options{Samples: 5000, Dim: 10, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	for j, got := range eigenvalues(moment(values, 10)) {
		if want := math.Pow(float64(j+1), -2); math.Abs(got/want-1) > 0.1 {
			t.Errorf("eigenvalue %d is %v, want %v", j, got, want)
		}
	}
	if floats.Norm(labels, 1) != 5000 || math.Abs(floats.Sum(labels)) > 300 {
		t.Errorf("the labels are not evenly ±1: their sum is %v", floats.Sum(labels))
	}
}

func TestDataDependOnTheSeedAlone(t *testing.T) {
	for name, generate := range map[string]func(context.Context, float64, Options) ([]float64, error){
		"spd":      func(ctx context.Context, _ float64, o Options) ([]float64, error) { return SPD(ctx, 10, o) },
		"eigengap": Eigengap,
		"spiked": func(ctx context.Context, gap float64, o Options) ([]float64, error) {
			return Spiked(ctx, 2, 10, gap, o)
		},
		"low rank": func(ctx context.Context, noise float64, o Options) ([]float64, error) {
			return LowRank(ctx, 2, 10, 2, noise, o)
		},
		"two classes": func(ctx context.Context, _ float64, o Options) ([]float64, error) {
			values, labels, err := TwoClasses(ctx, 10, o)
			return append(values, labels...), err
		},
	} {
		with := func(seed uint64, threads int) []float64 {
			values, err := generate(t.Context(), 0.1, Options{Samples: 301, Dim: 9, Seed: seed, Threads: threads})
			if err != nil {
				t.Fatal(err)
			}
			return values
		}
		if !floats.Same(with(1, 1), with(1, 3)) || floats.Same(with(1, 1), with(2, 1)) {
			t.Errorf("%s depends on the threads, or not on the seed", name)
		}
		cancelled, cancel := context.WithCancel(t.Context())
		cancel()
		if _, err := generate(cancelled, 0.1, Options{Samples: 10, Dim: 3}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: cancelled, got %v", name, err)
		}
		_, err := generate(t.Context(), 0.1, Options{Samples: 1e9, Dim: 1e9})
		if err == nil || !strings.Contains(err.Error(), "memory") {
			t.Errorf("%s: an impossible size gave %v", name, err)
		}
	}
}
