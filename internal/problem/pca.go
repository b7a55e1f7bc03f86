package problem

import (
	"context"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/datagen"
	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/optim/objective"
	"github.com/geotune/geotune/presets"
)

var pca = Kind{
	Name: presets.PCA, Title: "principal components", Shape: dataset.Table,
	Settings: []*Setting{rankSetting, conditionSetting, gapSetting},
	Runs:     runsOf("rsv-lbfgs", "rsvrg"), Tol: 1e-15,
	Quickest:    presets.Run{Method: "gram"},
	formula:     always("1 − tr(U'CU) / (e1 + … + eK)"),
	generate:    generatePCA,
	pose:        posePCA,
	answer:      pcaAnswer,
	poorDefault: uncentred,
	workspace:   tableWorkspace,
	notFinite:   errOutOfRange,
}

func generatePCA(ctx context.Context, d *Data, _ presets.Preset, o datagen.Options) (err error) {
	d.Values, err = datagen.Spiked(ctx, d.Settings.Rank, d.Settings.Condition, d.Settings.Gap, o)
	return err
}

func posePCA(d *Data, _ optim.Options) (objective.Problem, error) {
	if !d.Generated && !d.read.Center && !d.read.Covariance {
		d.notef("these are components about the origin; %s gives the usual ones, about the mean",
			remedy.Flags("--center"))
	}
	if d.Sparse != nil {
		return objective.NewSparsePCA(d.sparseRows(), d.Settings.Rank, d.Weights)
	}
	return objective.NewPCA(d.Values, d.Dim, d.Settings.Rank, d.Weights)
}

func pcaTie(d *Data, o optim.Options) []remedy.Note {
	if tied, err := d.objective.(*objective.PCA).Tied(o); err != nil || !tied {
		return nil // The gauge or the answer has reported any error.
	}
	rank := d.Settings.Rank
	return []remedy.Note{remedy.Notef("eigenvalues %d and %d are equal to within rounding, "+
		"so the components are not unique: another --rank may settle them", rank, rank+1)}
}

// pcaAnswer is d×K, by falling eigenvalue, with each component's largest entry positive.
func pcaAnswer(d *Data, at optim.Solution, o optim.Options) (Answer, error) {
	p, rank := d.objective.(*objective.PCA), d.Settings.Rank
	components, err := p.Components(at.Point, o)
	if err != nil {
		return Answer{}, err
	}
	for vector := range slices.Chunk(components.Vectors, d.width()) {
		fixSign(vector)
	}
	a := Answer{
		Name: "components", Form: Loadings, Shape: []int{d.Dim, rank}, Values: make([]float64, d.width()*rank),
		Names: [][]string{d.Columns, numbered("PC", rank)},
		Facts: []Fact{
			numbers("eigenvalues", "eigenvalues", components.Eigenvalues),
			numbers("variance_shares", "shares of variance", components.Shares),
			number("", "their total share", floats.Sum(components.Shares)),
		},
	}
	a.Warnings = pcaTie(d, o)
	geometry.NewGrassmann(d.width(), rank).Matrix(a.Values, components.Vectors)
	// Rounding is relative to the first eigenvalue, so one far below it keeps few digits.
	const resolved = 1e-9
	values := components.Eigenvalues
	if k := slices.IndexFunc(values, func(v float64) bool { return v < resolved*values[0] }); k >= 0 {
		a.Warnings = append(a.Warnings, remedy.Warningf(
			"from component %d on, the variance is under %g of the first's, so rounding may have spoilt them; "+
				"%s stops before them, and %s helps if the columns have large means or different units",
			k+1, resolved, remedy.Flags("--rank", strconv.Itoa(k)), remedy.Flags("--center", "--scale")))
	}
	return a, nil
}
