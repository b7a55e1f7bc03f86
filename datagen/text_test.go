package datagen

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestTextFollowsAPowerLaw(t *testing.T) {
	const samples, dim = 4000, 1000
	text, err := Text(t.Context(), 5, dim, Options{Samples: samples, Dim: dim, Seed: 1})
	if err != nil || len(text.Labels) != samples || math.Abs(floats.Sum(text.Labels)) == samples {
		t.Fatalf("%d labels that sum to %g: %v", len(text.Labels), floats.Sum(text.Labels), err)
	}
	counts := make([]float64, dim)
	for i, end := range text.Starts[1:] {
		indices := text.Indices[text.Starts[i]:end]
		if !slices.IsSorted(indices) || math.Abs(floats.Norm(text.Values[text.Starts[i]:end], 2)-1) > 1e-14 {
			t.Fatalf("row %d is unsorted, or not of unit length", i)
		}
		for _, j := range indices {
			counts[j]++
		}
	}
	// By Zipf's law, each decade of the ranks has as many words.
	if ratio := floats.Sum(counts[10:100]) / floats.Sum(counts[100:]); math.Abs(ratio-1) > 0.1 {
		t.Errorf("the second decade has %g times the words of the third", ratio)
	}
}
