package main

import (
	"fmt"
	"maps"

	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/presets"
)

// grid holds the steps that every tuned method tries.
var grid = []float64{0.01, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.5, 0.7, 1, 2}

// row is one way to run on a preset.
type row struct {
	label  string
	method string
	params optim.Params // over the preset's own
	budget float64      // if not the preset's
	// ownDefaults leaves out the preset's parameters.
	ownDefaults bool

	// A tuned row tries grid times unit for its method's rate. With perSeed it
	// also tries the winner's neighbours on each seed, and keeps the best.
	tuned, perSeed bool
	unit           float64
	chosen         int

	outcomes []outcome // by seed
}

const (
	anchorRow = "rsv-anchor, untuned"
	oracleRow = "rSVRG, tuned again on each seed"
)

func rowsFor(p presets.Preset) []*row {
	tuned := func(label, method string, params optim.Params) *row {
		return &row{label: label, method: method, params: params, tuned: true, unit: 1}
	}
	// rSGD cannot reach the tolerance, so it is judged by its error early on.
	sgd := tuned("rSGD, tuned, after 10 passes", "rsgd", nil)
	sgd.budget = 10
	oracle := tuned(oracleRow, "rsvrg", nil)
	oracle.perSeed = true
	var rows []*row
	if p.Problem == presets.Eigen { // the paper gives no steps for its means
		rows = append(rows, &row{label: "rSV-LBFGS, as printed", method: "rsv-lbfgs", params: optim.Params{"safeguard": 0}})
	}
	rows = append(rows,
		tuned("rSV-LBFGS, as printed, tuned", "rsv-lbfgs", optim.Params{"safeguard": 0}),
		&row{label: "rSV-LBFGS, safeguarded (the preset)", method: "rsv-lbfgs"},
		tuned("rSV-LBFGS, Option 1, tuned", "rsv-lbfgs", optim.Params{"option": 1}),
		tuned("rSV-LBFGS, Option 2, tuned", "rsv-lbfgs", optim.Params{"option": 2}))
	if p.Problem == presets.Karcher {
		rows = append(rows, tuned("rSV-LBFGS, R 5, M 10, tuned", "rsv-lbfgs", optim.Params{"R": 5, "M": 10}))
	} else {
		// VR-PCA's step is for one sample, and the others' for a batch.
		vrPCA := tuned("VR-PCA, tuned", "vr-pca", nil)
		vrPCA.unit = 1 / p.Runs[0].Params["batch"]
		rows = append(rows, &row{label: "VR-PCA, Shamir's step", method: "vr-pca"}, vrPCA)
	}
	rows = append(rows, &row{label: "rSV-LBFGS, our defaults", method: "rsv-lbfgs", ownDefaults: true}, tuned("rSVRG, tuned", "rsvrg", nil), oracle)
	divisors := []float64{2, 3}
	if p.Problem == presets.Eigen {
		divisors = append(divisors, 5, 10)
	}
	for _, divisor := range divisors { // the preset has the tuned step
		step := optim.Params{"step": p.Runs[1].Params["step"] / divisor}
		rows = append(rows, &row{label: fmt.Sprint("rSVRG, tuned step ÷ ", divisor), method: "rsvrg", params: step})
	}
	rows = append(rows, tuned("rSRG, tuned", "rsrg", nil), sgd,
		&row{label: anchorRow, method: "rsv-anchor"}, &row{label: "rL-BFGS, full batch", method: "rlbfgs"})
	if p.Problem == presets.Eigen {
		rows = append(rows, &row{label: "Lanczos, full batch", method: "lanczos"})
	}
	return rows
}

// paramsAt returns the row's parameters on a preset, at one place in the grid.
func (r *row) paramsAt(p presets.Preset, place int) optim.Params {
	params := optim.Params{}
	if r.ownDefaults {
		return params
	}
	spec, _ := optim.Lookup(r.method)
	if _, err := spec.Param("batch"); err == nil {
		params["batch"] = p.Runs[0].Params["batch"]
	}
	for _, run := range p.Runs {
		if run.Method == r.method {
			maps.Copy(params, run.Params)
		}
	}
	maps.Copy(params, r.params)
	if r.tuned {
		params[spec.Rate] = grid[place] * r.unit
	}
	return params
}
