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
		var moment mat.SymDense
		moment.SymOuterK(1.0/samples, mat.NewDense(samples, dim, values).T())
		singular := []float64{1, 0.99, 0.989, 0.988, 0.987, 0.986}
		for k, got := range eigenvalues(&moment) {
			if k < 6 && math.Abs(got-singular[k]*singular[k]) > 1e-13 || k >= 6 && math.Sqrt(got)*float64(dim) > 5 {
				t.Errorf("dim=%d: eigenvalue %d is %v", dim, k, got)
			}
		}
	}
}

func TestDataDependOnTheSeedAlone(t *testing.T) {
	for name, generate := range map[string]func(context.Context, float64, Options) ([]float64, error){
		"spd":      func(ctx context.Context, _ float64, o Options) ([]float64, error) { return SPD(ctx, 10, o) },
		"eigengap": Eigengap,
	} {
		with := func(seed uint64, threads int) []float64 {
			values, err := generate(t.Context(), 0.1, Options{Samples: 301, Dim: 9, Seed: seed, Threads: threads})
			if err != nil {
				t.Fatal(err)
			}
			return values
		}
		if !slices.Equal(with(1, 1), with(1, 3)) || slices.Equal(with(1, 1), with(2, 1)) {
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
