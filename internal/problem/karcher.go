package problem

import (
	"context"

	"github.com/geotune/geotune/datagen"
	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parallel"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/optim/objective"
	"github.com/geotune/geotune/presets"
)

var karcher = Kind{
	Name: presets.Karcher, Title: "Karcher mean", Shape: dataset.Matrices, labels: labelsSplit,
	Settings: []*Setting{conditionSetting},
	Runs:     runsOf("rsv-lbfgs", "rsvrg"), Tol: 1e-20,
	Quickest:  presets.Run{Method: "rlbfgs"},
	formula:   karcherFormula,
	generate:  generateKarcher,
	pose:      poseKarcher,
	answer:    karcherAnswer,
	workspace: karcherWorkspace,
	notFinite: remedy.Errorf("the matrices are too near singular to take logarithms of: try %s",
		remedy.Flags("--shrink", "0.001")),
}

func generateKarcher(ctx context.Context, d *Data, _ presets.Preset, o datagen.Options) (err error) {
	d.Values, err = datagen.SPD(ctx, d.Settings.Condition, o)
	return err
}

// poseKarcher measures the paper's absolute error on a preset, and a relative
// one on users' matrices, which come in any units.
func poseKarcher(d *Data, _ optim.Options) (objective.Problem, error) {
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

// karcherWorkspace allows for the runs' matrices, and for each thread's
// logarithms, which fill every SIMD lane however few the samples.
func karcherWorkspace(d *Data, threads int) float64 {
	const shared = 40
	lanes := linalg.Lanes()
	workers := min(threads, parallel.MaxWorkers, (d.Samples-1)/lanes+1)
	return float64(d.Dim) * float64(d.Dim) * float64(shared+workers*(2*lanes+4))
}

func karcherAnswer(d *Data, at optim.Solution, _ optim.Options) (Answer, error) {
	n := d.Order()
	a := Answer{Name: "mean", Form: Matrix, Shape: []int{n, n}, Values: make([]float64, len(at.Point)), Names: [][]string{d.Columns, d.Columns}}
	geometry.NewSPD(d.Dim).Matrix(a.Values, at.Point)
	if d.Complex {
		a.Values, a.Imag = hermitian(a.Values, n)
	}
	a.Facts = []Fact{number("", "mean squared distance", at.Objective)}
	return a, nil
}

// hermitian returns A and B from the symmetric 2n×2n matrix [[A, −B], [B, A]].
// Averaging their two copies makes A + iB exactly Hermitian.
func hermitian(embedded []float64, n int) (re, im []float64) {
	at := func(i, j int) float64 { return embedded[i*2*n+j] }
	for i := range n {
		for j := range n {
			re = append(re, (at(i, j)+at(n+i, n+j))/2)
			im = append(im, (at(n+i, j)-at(n+j, i))/2)
		}
	}
	return re, im
}
