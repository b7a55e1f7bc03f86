package spd

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// covariance is that of n correlated channels, after subtracting their average if reference is set.
func covariance(rng *rand.Rand, n, observations int, reference bool) []float64 {
	m, x := make([]float64, n*n), make([]float64, n)
	for range observations {
		common, mean := rng.NormFloat64(), 0.0
		for i := range x {
			x[i] = rng.NormFloat64() + common
			mean += x[i] / float64(n)
		}
		if !reference {
			mean = 0
		}
		for k := range m {
			m[k] += (x[k/n] - mean) * (x[k%n] - mean) / float64(observations)
		}
	}
	return m
}

func printed(format string) func(float64) float64 {
	return func(v float64) float64 {
		v, _ = strconv.ParseFloat(fmt.Sprintf(format, v), 64)
		return v
	}
}

func single(v float64) float64 { return float64(float32(v)) }

var storages = map[string]func(float64) float64{
	"float64":          func(v float64) float64 { return v },
	"float64 at 1e-26": func(v float64) float64 { return v * 1e-26 },
	"float64 at 1e11":  func(v float64) float64 { return v * 1e11 },
	"float32":          func(v float64) float64 { return single(v * 1e-12) },
	"float32, printed": func(v float64) float64 { return printed("%.12g")(single(v)) },
	"6 digits":         func(v float64) float64 { return printed("%.6g")(v * 1e11) },
	"4 decimals":       printed("%.4f"),
	"8 decimals, tiny": func(v float64) float64 { return printed("%.8f")(v * 1e-4) },
}

func stored(m []float64, storage func(float64) float64) []float64 {
	out := make([]float64, len(m))
	for k, v := range m {
		out[k] = storage(v)
	}
	return out
}

func TestSingularAtEveryPrecision(t *testing.T) {
	for name, storage := range storages {
		rng := rand.New(rand.NewPCG(1, 2))
		for _, n := range []int{3, 8, 24} {
			plain, shrunk := NewChecker(n, Options{}), NewChecker(n, Options{Shrinkage: Shrinkage{Amount: 0.01}})
			for range 20 {
				if m := stored(covariance(rng, n, 5*n, false), storage); !plain.Check(m).Valid() {
					t.Fatalf("%s: a full-rank %d×%d matrix %s", name, n, n, plain.Explain(m))
				}
				if m := stored(covariance(rng, n, n-1, false), storage); plain.Check(m) != Singular {
					t.Fatalf("%s: a %d×%d matrix from too few samples %s", name, n, n, plain.Explain(m))
				}
				m := stored(covariance(rng, n, 5*n, true), storage)
				if got := plain.Explain(m); !strings.Contains(got, fmt.Sprintf("rank is %d of %d", n-1, n)) || !shrunk.Check(m).Valid() {
					t.Fatalf("%s: an average-referenced matrix %s, and shrunk %s", name, got, shrunk.Explain(m))
				}
			}
		}
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	const n = 6
	rng, c := rand.New(rand.NewPCG(3, 4)), NewChecker(n, Options{})
	unit := [n]float64{1e-13, 1e-13, 1e-13, 1e-6, 1e-6, 1e-6}
	for _, storage := range []func(float64) float64{storages["float64"], single, printed("%.5g")} {
		for reference, want := range map[bool]Verdict{false: Exact, true: Singular} {
			m := covariance(rng, n, 50, reference)
			for k := range m {
				m[k] *= unit[k/n] * unit[k%n]
			}
			if m = stored(m, storage); c.Check(m) != want {
				t.Errorf("MEG beside EEG %s, want %v", c.Explain(m), want)
			}
			if m[1] *= 1.01; c.Check(m) != Asymmetric {
				t.Error("the large channels hide an asymmetry in the small ones")
			}
		}
	}
}

func TestVerdicts(t *testing.T) {
	for _, c := range []struct {
		m    []float64
		want Verdict
	}{
		{[]float64{1e-300}, Exact},
		{[]float64{-1}, Indefinite},
		{[]float64{1e308, 1e307, 1e307, 1e308}, Exact},
		{[]float64{1, 0.999999, 0.999999, 1}, Exact},
		{[]float64{1000, 999, 999, 1000}, Exact},
		{[]float64{7.389056, 0, 0, 0.000001}, Exact},
		{[]float64{1, single(0.3), single(0.3) + 0x1p-25, 1}, Rounded},
		{[]float64{1, 0.123, 0.124, 1}, Rounded},
		{[]float64{1, 0.123, 0.126, 1}, Asymmetric},
		{[]float64{1, 0.5, 0.4, 1}, Asymmetric},
		{[]float64{1, 0, 0, 0}, Singular},
		{[]float64{1, 0, 0, 1e-33}, Singular},
		{[]float64{1, 0, 0, -1e-18}, Singular},
		{[]float64{1, 0, 0, -1e-3}, Indefinite},
		{[]float64{0, 1, 1, 0}, ZeroDiagonal},
		{[]float64{2e-16, 0.3, 0.3, -1e-16}, ZeroDiagonal},
		{[]float64{1, 2, 2, 1}, Indefinite},
		{[]float64{0, 0, 0, 0}, Zero},
		{[]float64{1, math.NaN(), 0, 1}, NotFinite},
		{[]float64{math.Inf(1), 0, 0, 1}, NotFinite},
	} {
		m, checker := slices.Clone(c.m), NewChecker(int(math.Sqrt(float64(len(c.m)))), Options{})
		if got := checker.Check(m); got != c.want {
			t.Errorf("%v %s (%d), want %v (%d)", c.m, checker.Explain(m), got, c.want, c.want)
		}
	}
}
