package problem

import (
	"context"
	"errors"
	"slices"

	"github.com/geotune/geotune/datagen"
	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/optim/objective"
	"github.com/geotune/geotune/presets"
)

var eigen = Kind{
	Name: presets.Eigen, Title: "leading eigenvector", Shape: dataset.Table,
	Settings: []*Setting{gapSetting},
	Runs:     runsOf("rsv-lbfgs", "rsvrg", "vr-pca"), Tol: 1e-15,
	// A second vector rides on the same read of the data, and shows a repeated eigenvalue.
	Quickest:    presets.Run{Method: "lanczos", Params: optim.Params{"block": 2}},
	formula:     always("1 − z'Cz / e*"),
	generate:    generateEigen,
	pose:        poseEigen,
	answer:      eigenAnswer,
	poorDefault: uncentred,
	doubt:       repeatedEigenvalue,
	workspace:   tableWorkspace,
	notFinite:   errOutOfRange,
}

func generateEigen(ctx context.Context, d *Data, _ presets.Preset, o datagen.Options) (err error) {
	d.Values, err = datagen.Eigengap(ctx, d.Settings.Gap, o)
	return err
}

func poseEigen(d *Data, _ optim.Options) (objective.Problem, error) {
	if d.Sparse != nil {
		return objective.NewSparseEigen(d.sparseRows(), d.Weights)
	}
	return objective.NewEigen(d.Values, d.Dim, d.Weights)
}

// eigenAnswer is the eigenvector with its largest entry positive.
func eigenAnswer(d *Data, at optim.Solution, _ optim.Options) (Answer, error) {
	if at.Objective == 0 {
		return Answer{}, errors.New("the samples are all zero, or too small to square, so there is no leading eigenvector: check or rescale them")
	}
	vector := slices.Clone(at.Point)
	fixSign(vector)
	return Answer{
		Name: "eigenvector", Form: Loadings, Shape: []int{d.Dim}, Values: vector, Names: [][]string{d.Columns},
		Facts: []Fact{number("eigenvalue", "eigenvalue", -at.Objective)},
	}, nil
}

// repeatedEigenvalue warns if Lanczos finds the leading eigenvalue twice. The
// first copy can converge before the second shows, so it may use spare passes.
func repeatedEigenvalue(method optim.Method, spare float64) string {
	const equal, settled = 1e-10, 1e-3
	for p := method.Progress(); spare >= 1 && p.Gap >= equal && p.GapDoubt > settled*p.Gap; p = method.Progress() {
		method.Step()
		spare--
	}
	if method.Progress().Gap < equal {
		return "the two largest eigenvalues are equal, so the eigenvector is not unique: this is one of many"
	}
	return ""
}
