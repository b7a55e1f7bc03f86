package main

import (
	"math"
	"testing"
)

func TestCurvesCompareFairly(t *testing.T) {
	quick, slow := curve{{0, 1}, {2, 1e-4}, {4, 1e-8}}, curve{{0, 1}, {2, 1e-2}, {4, 1e-4}}
	if got := quick.passesTo(1e-6); math.Abs(got-3) > 1e-9 || !math.IsInf(slow.passesTo(1e-6), 1) {
		t.Errorf("1e-6 is reached at pass %v", got)
	}
	if !quick.beats(slow, 1e-3) || !quick.beats(slow, 1e-20) || slow.beats(quick, 1e-6) {
		t.Error("the slow curve won")
	}
	for want, got := range map[string]string{
		"0.50":               compareCurves([]curve{quick}, []curve{slow}, 1e-4),
		"*2*":                compareCurves([]curve{slow}, []curve{quick}, 1e-8),
		"1.00, 1 of 2 seeds": compareCurves([]curve{quick, slow}, []curve{quick, quick}, 1e-8),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
