package plot

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/internal/trace/tracetest"
	"github.com/geotune/geotune/optim"
)

func TestSmoothingIsAWeightedMeanOfEveryEarlierValue(t *testing.T) {
	const weight = 0.99
	random := rand.New(rand.NewPCG(1, 2))
	ys := make([]float64, 3*finePoints)
	for i := range ys {
		ys[i] = 1 + random.Float64()
	}
	for firstX, r := range []trace.Run{run(1, optim.Budget, ys[:300]...), tracetest.Steps(1, "loss", ys...)} {
		lines := New([]trace.Run{r}, Axes{Smooth: weight, Coarse: true}).Series
		raw, smooth := lines[0], lines[1]
		if raw.Role != Raw || len(smooth.Samples) < 50 || len(smooth.Samples) > 300 {
			t.Fatalf("got role %d and %d samples", raw.Role, len(smooth.Samples))
		}
		for i := range smooth.Samples {
			s := &smooth.Samples[i]
			at := int(s.Passes) - firstX
			var sum, total float64
			for j, y := range ys[:at+1] {
				sum += y * math.Pow(weight, float64(at-j))
				total += math.Pow(weight, float64(at-j))
			}
			if !(math.Abs(smooth.Of(s)-sum/total) < 1e-12) || raw.Of(s) != ys[at] {
				t.Fatalf("at %d got %g over %g, and want %g over %g", at, smooth.Of(s), raw.Of(s), sum/total, ys[at])
			}
		}
	}
}

func TestEachMetricHasItsOwnScale(t *testing.T) {
	for _, c := range []struct {
		name   string
		values []float64
		want   YScale
	}{
		{"loss", []float64{2, 1}, Log},
		{"loss", []float64{2, -1}, Linear},
		{"val/accuracy", []float64{1e-5, 0.9}, Linear},
		{"lr", []float64{0.1, 0.01}, Linear},
		{"lr", []float64{0.1, 1e-6}, Log},
		{"lr", []float64{0, 0.1}, Linear},
	} {
		p := New([]trace.Run{tracetest.Steps(1, c.name, c.values...)}, Axes{})
		if p.YScale != c.want || !p.Fitted() {
			t.Errorf("%s of %v has the scale %s", c.name, c.values, YScaleNames[p.YScale])
		}
	}
	if p := New([]trace.Run{run(1, optim.Budget, 2, 1)}, Axes{}); p.YScale != Log || p.Fitted() {
		t.Error("geotune's own error must have whole decades")
	}
}

func TestRankingFollowsTheMetric(t *testing.T) {
	var runs []trace.Run
	for i, last := range [][2]float64{{0.3, 0.8}, {0.1, 0.7}, {0.2, 0.9}} {
		rows := [][]float64{{1, 0.15, 0.75}, {2, last[0], last[1]}}
		value := func(row, column int) float64 { return rows[row][column] }
		runs = append(runs, tracetest.Log(i+1, 2, []string{"step", "loss", "acc"}, value))
	}
	runs = append(runs, tracetest.Steps(4, "loss", 1, 0.01))
	for y, want := range map[YAxis]string{
		Error: "[3 1 2 0] [{step [2 2 2 2]} {loss [0.3 0.1 0.2 0.01]} {best [0.15 0.1 0.15 0.01]}]",
		"acc": "[2 0 1 3] [{step [2 2 2 -]} {acc [0.8 0.7 0.9 -]} {best [0.8 0.75 0.9 -]}]",
	} {
		axes := Axes{Y: y, Smooth: 0.9}
		if got := fmt.Sprint(Ranking(runs, axes), Columns(runs, axes)); got != want {
			t.Errorf("by %q got %s, and want %s", y, got, want)
		}
	}
}

func TestRoundValuesAreFewAndWithinTheRange(t *testing.T) {
	if got := fmt.Sprint(RoundValues(0.62, 0.93, 4), RoundLogValues(0.15, 6, 6)); got != "[0.7 0.8 0.9] [0.2 0.5 1 2 5]" {
		t.Errorf("got %s", got)
	}
	random := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		least := math.Pow(10, 40*random.Float64()-20)
		most := least * (1 + math.Pow(10, 12*random.Float64()-6))
		for _, values := range [][]float64{RoundValues(least, most, 7), RoundLogValues(least, most, 7)} {
			if len(values) < 2 || len(values) > 7 || !slices.IsSorted(values) ||
				values[0] < least-1e-8*most || values[len(values)-1] > most*(1+1e-8) {
				t.Fatalf("from %g to %g got %v", least, most, values)
			}
		}
	}
}

// BenchmarkGridFrame projects every metric, where a screen shows only a page of them.
func BenchmarkGridFrame(b *testing.B) {
	names := []string{"step"}
	for i := range 30 {
		names = append(names, fmt.Sprint("loss_", i))
	}
	var runs []trace.Run
	for id := range 50 {
		runs = append(runs, tracetest.Log(id+1, 2000, names, func(row, column int) float64 {
			if column == 0 {
				return float64(row)
			}
			return 2 + math.Sin(float64(row*column+id))
		}))
	}
	frame := func() {
		Leaders(runs, Axes{})
		for _, y := range YAxes(runs) {
			New(runs, Axes{Y: y, Coarse: true, Smooth: 0.9})
		}
	}
	frame()
	for b.Loop() {
		frame()
	}
}
