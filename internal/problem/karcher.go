package problem

import (
	"context"

	"github.com/geotune/geotune/datagen"
	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/optim/objective"
	"github.com/geotune/geotune/presets"
)

var karcher = Kind{
	Name: presets.Karcher, Title: "Karcher mean", Shape: dataset.Matrices,
	Runs: runsOf("rsv-lbfgs", "rsvrg"), Tol: 1e-20,
	Quickest:  presets.Run{Method: "rlbfgs"},
	formula:   karcherFormula,
	generate:  generateKarcher,
	pose:      poseKarcher,
	answer:    karcherAnswer,
	notFinite: "the matrices are too near singular to take logarithms of: try --shrink 0.001",
}

func generateKarcher(ctx context.Context, set *dataset.Set, p presets.Preset, o datagen.Options) (err error) {
	set.Values, err = datagen.SPD(ctx, p.Condition, o)
	return err
}

// poseKarcher measures the paper's absolute error on a preset, and a relative
// one on users' matrices, which come in any units.
func poseKarcher(d *Data) (objective.Problem, error) {
	k, err := objective.NewKarcher(d.Values, d.Dim, d.Weights)
	if err != nil {
		return nil, err
	}
	k.Relative = !d.Generated
	return k, nil
}

func karcherFormula(generated bool) string {
	if generated {
		return "|W − W*|²"
	}
	return "|W − W*|² / |W*|²"
}

func karcherAnswer(d *Data, at optim.Solution, _ optim.Options) (Answer, error) {
	mean := make([]float64, len(at.Point))
	geometry.NewSPD(d.Dim).Matrix(mean, at.Point)
	return Answer{
		Values: mean, Shape: []int{d.Dim, d.Dim}, Names: d.Columns,
		Facts: []Fact{{Label: "mean squared distance", Value: at.Objective}},
	}, nil
}
