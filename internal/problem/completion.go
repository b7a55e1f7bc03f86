package problem

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/geotune/geotune/datagen"
	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/sysmem"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/optim/objective"
	"github.com/geotune/geotune/presets"
)

var completion = Kind{
	Name: presets.Completion, Title: "matrix completion", Shape: dataset.Table, missing: true,
	Settings: []*Setting{rankSetting, conditionSetting},
	Runs:     runsOf("rsv-lbfgs", "rsvrg"), Tol: 1e-16,
	Quickest:  presets.Run{Method: "newton"},
	formula:   always("|grad|² / |first grad|²"),
	generate:  generateCompletion,
	pose:      poseCompletion,
	answer:    completionAnswer,
	workspace: tableWorkspace,
	notFinite: errOutOfRange,
}

func generateCompletion(ctx context.Context, d *Data, p presets.Preset, o datagen.Options) (err error) {
	d.Values, err = datagen.LowRank(ctx, d.Settings.Rank, d.Settings.Condition, p.Oversampling, p.Noise, o)
	return err
}

// HoldOut keeps a fraction of the known cells, picked by the seed, out of the
// objective, so that the answer can report its error on them.
func (d *Data) HoldOut(fraction float64, seed uint64) error {
	if !d.Kind.missing {
		return d.Kind.misfit("holdout", namesOf(func(k *Kind) bool { return k.missing }))
	}
	d.holdOut = holdOut{fraction, seed}
	return nil
}

type holdOut struct {
	fraction float64
	seed     uint64
}

// completionProblem fits the cells that are not held out, and fills the table from all of them.
type completionProblem struct {
	*objective.Completion
	whole *objective.Completion
	held  *objective.HeldOut // nil if none are
}

func poseCompletion(d *Data, _ optim.Options) (objective.Problem, error) {
	rank := d.Settings.Rank
	var whole *objective.Completion
	var err error
	if d.Sparse != nil {
		whole, err = objective.NewSparseCompletion(d.Sparse, rank, d.Weights)
	} else {
		whole, err = objective.NewCompletion(d.Values, d.Dim, rank, d.Weights)
	}
	if empty, ok := errors.AsType[*objective.EmptyColumnError](err); ok {
		return nil, fmt.Errorf("%s has no known cell, so nothing can fill it; leave it out with --columns", d.columnName(empty.Column))
	} else if err != nil {
		return nil, err
	}
	p := completionProblem{Completion: whole, whole: whole}
	if d.holdOut.fraction > 0 {
		if p.Completion, p.held, err = whole.HoldOut(d.holdOut.fraction, d.holdOut.seed); err != nil {
			return nil, fmt.Errorf("--holdout: %w", err)
		}
	}
	if whole.Known() == d.Samples*d.Dim && p.held == nil && !d.Generated {
		d.notef("no cell is missing, so the answer is the table itself; %s measures how well this rank predicts it",
			remedy.Flags("--holdout", "0.1"))
	}
	if short := whole.ShortRows(); short > 0 && !d.Generated {
		d.notef("in %d of %d rows fewer cells are known than the rank, so many fillings fit; the least is taken",
			short, d.Samples)
	}
	if freedom := rank * (d.Samples + d.Dim - rank); p.Known() <= freedom {
		d.notef("%d known cells cannot determine the %d unknowns of rank %d, "+
			"so the filling is arbitrary; try a lower --rank",
			p.Known(), freedom, rank)
	}
	return p, nil
}

func (d *Data) columnName(j int) string {
	if d.Columns != nil {
		return fmt.Sprintf("the column %q", d.Columns[j])
	}
	return fmt.Sprint("column ", j+1)
}

// completionAnswer is the table with its gaps filled, and its known cells as given.
func completionAnswer(d *Data, at optim.Solution, _ optim.Options) (_ Answer, err error) {
	p := d.objective.(completionProblem)
	a := Answer{
		Name: "table", Form: Table, Shape: []int{d.Samples, d.Dim}, Values: d.Values, Names: [][]string{nil, d.Columns},
		Facts: []Fact{
			number("known_cells", "known cells", p.whole.Known()),
			number("", "squared error of a row", at.Objective),
			number("rmse", "RMSE of the fitted cells", math.Sqrt(at.Objective*float64(d.Samples)/float64(p.Known()))),
		},
	}
	if p.held != nil {
		a.Facts = append(a.Facts,
			number("holdout_cells", "cells held out", p.held.Cells()), number("holdout_rmse", "their RMSE", p.held.RMSE(at.Point)))
	}
	if d.Sparse != nil || !d.Disposable || !d.Writable() {
		if a.Values, err = sysmem.Floats("the filled table", d.Samples, d.Dim); err != nil {
			return Answer{}, err
		}
	}
	p.whole.Fill(a.Values, at.Point)
	return a, nil
}
