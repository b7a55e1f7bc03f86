package program

import (
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/geotune/geotune/internal/trace"
)

func TestTheToleranceAppliesToAnErrorOrAGradient(t *testing.T) {
	cases := []struct {
		name         string
		y, gradients []float64
		at           int // the first sample to converge, from 1
		warns        bool
	}{
		{"error", []float64{1, 0.1, 1e-5, 0}, nil, 3, false},
		{"error", []float64{1e-5}, nil, 1, false},
		{"error", []float64{1, -1e-17}, nil, 2, false},
		{"val_loss", []float64{1, 0.5, 0}, []float64{1, 0, 0}, 3, false},
		{"error", []float64{-69, -100, -109}, nil, 0, true},
		{"error", []float64{-1e-9, -1}, nil, 0, true},
		{"error", []float64{0, 0, -3}, nil, 0, true},
		{"loss", []float64{2, -1, 0}, nil, 0, true},
		{"cost", []float64{2, 0, -2}, nil, 0, true},
		{"cost", []float64{2, 1e-2, 1e-5}, nil, 3, false},
		{"accuracy", []float64{0.1, 0, 0.9}, nil, 0, true},
		{"error", []float64{-69, -100, -109}, []float64{50, 1, 0.4}, 3, false},
		{"cost", []float64{9, 8, 7, 7}, []float64{math.NaN(), 1e-3, 1e-4, 1e-6}, 4, false},
		{"cost", []float64{9, 8, 7}, []float64{0, 1, 0}, 3, false},
	}
	for _, c := range cases {
		rule, at := tolerance{tol: 1e-4}, 0
		for i := 0; i < len(c.y) && at == 0; i++ {
			e := entry{Sample: trace.Sample{Error: c.y[i], Gradient: math.NaN()}, hasY: true}
			if c.gradients != nil {
				e.Gradient = c.gradients[i]
			}
			if rule.met(e, c.name) {
				at = i + 1
			}
		}
		if at != c.at || (rule.warning() != "") != c.warns {
			t.Errorf("%+v converged at %d: %s", c, at, rule.warning())
		}
	}
}

func TestOnlyAScriptThatLacksARunIsToldSo(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{"slow.py": "import torch, geotune", "bare.py": "import torch"} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		command       string
		waited        time.Duration
		started, hint bool
	}{
		{"python3 slow.py", time.Hour, false, false},
		{"python3 bare.py", 6 * time.Second, false, true},
		{"python3 bare.py", time.Hour, true, false},
		{"python3 -m train", 6 * time.Second, false, false},
		{"python3 -m train", time.Hour, false, true},
	} {
		if got := (&child{command: c.command}).whySilent(c.started, c.waited); strings.Contains(got, logHint) != c.hint {
			t.Errorf("%+v: %s", c, got)
		}
	}
}
