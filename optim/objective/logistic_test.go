package objective

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/geotune/geotune/datagen"
	"github.com/geotune/geotune/optim"
)

// With one indicator column for each group, the weights are the groups' log-odds.
func TestLogisticAgainstLogOdds(t *testing.T) {
	values := []float64{1e6, 0, 1e6, 0, 0, 1e-6, 0, 1e-6}
	l := must(NewLogistic(values, 2, []float64{1, -1, 1, -1}, 0, []float64{3, 1, 1, 5}))
	want := []float64{math.Log(3) / 1e6, -math.Log(5) / 1e-6}
	if miss := must(must(l.Gauge(optim.Options{}))(want)); miss > 1e-26 || math.Abs(l.Accuracy(want)-0.8) > 1e-15 {
		t.Errorf("error %g, accuracy %v", miss, l.Accuracy(want))
	}
}

// Rescaling a column rescales its weight, however ill-conditioned that makes the problem.
func TestLogisticReferenceInAnyUnits(t *testing.T) {
	const dim = 12
	values, labels, _ := datagen.TwoClasses(t.Context(), 10, datagen.Options{Samples: 400, Dim: dim, Seed: 1})
	want := solve(must(NewLogistic(values, dim, labels, 0, nil)), "rlbfgs").Point
	for i := range values {
		values[i] *= math.Pow(10, float64(i%dim-4))
	}
	for j := range want {
		want[j] /= math.Pow(10, float64(j-4))
	}
	if miss := must(must(must(NewLogistic(values, dim, labels, 0, nil)).Gauge(optim.Options{}))(want)); miss > 1e-22 {
		t.Errorf("error %g", miss)
	}
}

func TestLogisticLossAtHugeMargins(t *testing.T) {
	l, grad := must(NewLogistic([]float64{1, 1}, 1, []float64{1, -1}, 0, nil)), []float64{0}
	if value := l.Oracle(optim.Options{}).Full(grad, []float64{1e5}, false); value != 5e4 || grad[0] != 0.5 {
		t.Errorf("objective %v, gradient %v", value, grad)
	}
}

func TestSeparableClasses(t *testing.T) {
	labels := []float64{1, -1, 1, -1, 1}
	for name, c := range map[string]struct {
		values []float64
		l2     float64
		want   error
	}{
		"separable":            {[]float64{1, 2, -1, 1, 2, 0, -3, 1, 1, 1}, 0, ErrSeparable},
		"penalised":            {[]float64{1, 2, -1, 1, 2, 0, -3, 1, 1, 1}, 1e-9, nil},
		"one sample separable": {[]float64{1, 0, 1, 0, 2, 0, -1, 0, 1, 1}, 0, ErrSeparable},
		"the same, turned":     {[]float64{1, 1, 1, 1, 2, 2, -1, -1, 2, 0}, 0, ErrSeparable},
		"overlapping":          {[]float64{1, 0, 1, 0, 2, 1, -1, 1, -1, 2}, 0, nil},
		"a column of zeros":    {[]float64{1, 0, 1, 0, 2, 0, -1, 0, 1, 0}, 0, nil},
	} {
		l := must(NewLogistic(c.values, 2, labels, c.l2, nil))
		if _, err := l.Gauge(optim.Options{}); !errors.Is(err, c.want) || !errors.Is(l.CheckSeparable(optim.Options{}), c.want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestRepeatedColumnsHaveNoOneSolution(t *testing.T) {
	l := must(NewLogistic([]float64{1, 1, 1, 1, 2, 2, -1, -1}, 2, []float64{1, -1, 1, -1}, 0, nil))
	_, err := l.Gauge(optim.Options{})
	if err == nil || !strings.Contains(err.Error(), "combinations") || l.CheckSeparable(optim.Options{}) != nil {
		t.Errorf("got %v", err)
	}
	if best := solve(l, "newton"); best.Status != optim.Converged {
		t.Errorf("newton ended %s", best.Status)
	}
}

func TestLogisticWithTooManyColumnsForAHessian(t *testing.T) {
	const samples, dim = 30, maxGramDim + 1
	values, labels, _ := datagen.TwoClasses(t.Context(), 1e4, datagen.Options{Samples: samples, Dim: dim, Seed: 1})
	l := must(NewLogistic(values, dim, labels, 0.1, nil))
	if miss := must(must(l.Gauge(optim.Options{}))(solve(l, "rlbfgs").Point)); miss > 1e-24 {
		t.Errorf("error %g", miss)
	}
	if err := must(NewLogistic(values, dim, labels, 0, nil)).CheckSeparable(optim.Options{}); !errors.Is(err, ErrSeparable) {
		t.Errorf("with no penalty, got %v", err)
	}
}

func TestBadLabels(t *testing.T) {
	for _, labels := range [][]float64{{1, -1}, {1, 1, 1}, {1, -1, 0}, {1, -1, math.NaN()}} {
		if _, err := NewLogistic([]float64{1, 2, 3}, 1, labels, 1, nil); err == nil {
			t.Errorf("accepted %v", labels)
		}
	}
}
