package trace

import (
	"math"
	"testing"
)

func TestThinningBoundsATraceAndKeepsItsSpikes(t *testing.T) {
	const samples, spike, dip = 200_000, 12_345, 54_321
	var trace []Sample
	for i := range samples {
		s := Sample{Step: int64(i), Passes: float64(i) / 20, Error: 1 + 0.1*math.Sin(float64(i)), Gradient: math.NaN()}
		switch i {
		case spike:
			s.Error = 1e6
		case dip:
			s.Error = 1e-6
		}
		trace = Append(trace, s)
	}
	kept := map[int64]bool{}
	for i, s := range trace {
		if kept[s.Step] = true; i > 0 && s.Step <= trace[i-1].Step {
			t.Fatalf("sample %d is out of order", i)
		}
	}
	if len(trace) > maxTrace || !kept[0] || !kept[spike] || !kept[dip] || !kept[samples-1] {
		t.Errorf("%d samples; spike %v, dip %v", len(trace), kept[spike], kept[dip])
	}
}
