package plot

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// run has one of these errors at each pass, and a full gradient at odd ones.
func run(id int, status optim.Status, values ...float64) trace.Run {
	r := trace.Run{ID: id, Record: trace.Record{Status: status}}
	for i, value := range values {
		r.Now = trace.Sample{Step: int64(i), Passes: float64(i), Error: value, Gradient: []float64{math.NaN(), 1}[i%2]}
		r.Trace = append(r.Trace, r.Now)
	}
	return r
}

func values(s Series) string {
	var ys []float64
	for i := range s.Samples {
		ys = append(ys, s.Of(&s.Samples[i]))
	}
	return fmt.Sprint(ys)
}

func TestABandSpansTheSeedsThatDidNotBlowUp(t *testing.T) {
	r := trace.Run{ID: 1}
	r.SetSeeds([]trace.Run{run(0, optim.Converged, 1, 1e-4), run(0, optim.Diverged, 1, 1e9), run(0, optim.Converged, 1, 1e-2, 1e-6)})
	lines := New([]trace.Run{r}, Axes{}).Series
	if len(lines) != 2 || lines[0].Role != LostSeed || lines[0].ID != 1 {
		t.Fatalf("got %d lines", len(lines))
	}
	lows, highs := lines[1].Band([]float64{0, 0.5, 1, 2, 3})
	if got := fmt.Sprintf("%.3g %.3g", lows, highs); got != "[1 0.01 0.0001 1e-06 NaN] [1 0.1 0.01 0.0001 NaN]" {
		t.Errorf("the band is %s", got)
	}
}

func TestAForkLeavesItsPastToItsParent(t *testing.T) {
	parent, fork := run(1, optim.Running, 8, 4, 2, 1), run(2, optim.Running, 8, 4, 2, 3)
	marks := func(s Series) []trace.Change { return slices.Concat(s.Bursts()...) }
	fork.Parent, fork.ForkedAt, fork.Changes = 1, 2, []trace.Change{{Passes: 1}, {Passes: 2}}
	if s := New([]trace.Run{parent, fork}, Axes{}).Series[1]; math.Abs(s.Start-2) > 1e-9 || len(marks(s)) != 1 {
		t.Errorf("the fork starts at %g, with the marks %v", s.Start, marks(s))
	}
	parent.Hidden = true
	if s := New([]trace.Run{parent, fork}, Axes{}).Series[0]; s.Start != 0 || len(marks(s)) != 2 {
		t.Errorf("alone, the fork starts at %g, with the marks %v", s.Start, marks(s))
	}
}

func TestScalesAndEpochs(t *testing.T) {
	loss := run(1, optim.Running, 5, 1, -1, -2, -3)
	loss.Declared = &optim.Spec{}
	loss.Can.ReportValues = true
	runs := []trace.Run{loss}
	if p := New(runs, Axes{}); p.YScale != Linear || values(p.Series[0]) != "[5 1 -1 -2 -3]" {
		t.Errorf("negative losses have scale %v", p.YScale)
	}
	if got := values(New(runs, Axes{YScale: AboveBest, Epochs: true}).Series[0]); got != "[8 4 1 0]" {
		t.Errorf("got %s", got)
	}
}

func TestTheExtentHoldsBothEndsOfABand(t *testing.T) {
	r := trace.Run{ID: 1}
	r.SetSeeds([]trace.Run{run(0, optim.Budget, 9, 5, 3), run(0, optim.Budget, 4, 3, 2), run(0, optim.Budget, 3, 2, 1)})
	p := New([]trace.Run{r}, Axes{})
	if e := p.Extent(Span{To: 2}); e.Least != 1 || e.Most != 9 {
		t.Errorf("the extent is %+v", e)
	}
}
