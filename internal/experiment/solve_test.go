package experiment

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/presets"
)

func TestAnswerAtTheSolutionIsTheSolvedAnswer(t *testing.T) {
	for _, p := range presets.All() {
		e, err := Load(t.Context(), Source{Preset: p.Name, Samples: 100, Dim: 6 + 2*p.Rank, Seed: 1}, 1, nil)
		if err != nil {
			t.Fatal(err)
		}
		digest := e.Data().Digest()
		solved, err := e.Solve(t.Context(), 1, nil)
		if err != nil {
			t.Fatal(err)
		}
		at, err := e.AnswerAt(t.Context(), solved.Point, 1)
		if err != nil || !slices.Equal(at.Shape, solved.Shape) || !floats.EqualApprox(at.Values, solved.Values, 1e-12) || len(at.Names) != len(at.Shape) {
			t.Errorf("%s: the answers differ (%v)", p.Name, err)
		}
		if e.Data().Digest() != digest {
			t.Errorf("%s: the answer changed the data that runs share", p.Name)
		}
		if _, err := e.AnswerAt(t.Context(), slices.Repeat([]float64{math.NaN()}, len(solved.Point)), 1); err == nil {
			t.Errorf("%s: a diverged point has an answer", p.Name)
		}
		if err := e.Close(); err != nil {
			t.Error(err)
		}
	}
}
