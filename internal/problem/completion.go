package problem

import (
	"context"
	"errors"
	"fmt"

	"github.com/geotune/geotune/datagen"
	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/sparse"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/optim/objective"
	"github.com/geotune/geotune/presets"
)

var completion = Kind{
	Name: presets.Completion, Title: "matrix completion", Shape: dataset.Table, missing: true,
	Settings: []*Setting{rankSetting, l2Setting, conditionSetting},
	Runs:     runsOf("rsv-lbfgs", "rsvrg"), Tol: 1e-16,
	Quickest:  presets.Run{Method: "newton"},
	formula:   always("|grad|² / |first grad|²"),
	generate:  generateCompletion,
	pose:      poseCompletion,
	answer:    completionAnswer,
	workspace: completionWorkspace,
	notFinite: errOutOfRange,
}

func generateCompletion(ctx context.Context, d *Data, p presets.Preset, o datagen.Options) (err error) {
	d.Choices.StagedStart = p.StagedStart
	d.Values, err = datagen.LowRank(ctx, d.Settings.Rank, d.Settings.Condition, p.Oversampling, p.Noise, o)
	return err
}

func completionWorkspace(d *Data, threads int) float64 {
	samples, dim := d.Sides()
	return tableWorkspace(&Data{Set: &dataset.Set{Samples: samples, Dim: dim}, Settings: d.Settings}, threads)
}

// completionRequest is what a caller has asked of a completion, beside its settings.
type completionRequest struct {
	holdOut float64
	seed    uint64
	pairs   *pairs // nil for the whole table
}

// HoldOut keeps a fraction of the known cells, picked by the seed, out of the
// objective, so that the answer can report its error on them.
func (d *Data) HoldOut(fraction float64, seed uint64) error {
	d.asked.holdOut = fraction
	d.asked.seed = seed
	return d.CheckCompletes("holdout")
}

// CheckCompletes refuses a flag of completion's for any other problem.
func (d *Data) CheckCompletes(flag string) error {
	if !d.Kind.missing {
		return d.Kind.misfit(flag, namesOf(func(k *Kind) bool { return k.missing }))
	}
	return nil
}

// transposed reports whether the columns are the objective's samples. Triples
// name no side as that, and the methods need fewer passes with the longer.
func (d *Data) transposed() bool { return d.read.Triples && d.Dim > d.Samples && d.Weights == nil }

// Sides returns the number of the objective's samples, and the order of each.
func (d *Data) Sides() (samples, order int) {
	if d.transposed() {
		return d.Dim, d.Samples
	}
	return d.Samples, d.Order()
}

func (d *Data) centred() bool { return d.read.Center || d.read.Triples && !d.read.NoCenter }

func (d *Data) choosesL2() bool { return d.Settings.L2Auto || d.read.Triples && d.Settings.L2 == nil }

// SolveTol is the tolerance that suits the problem, if it needs one of its own, or else 0.
// A sparse table's predictions settle hundreds of passes before the gradient is down to rounding.
func (d *Data) SolveTol() float64 {
	if p, ok := d.objective.(completionProblem); ok && d.Sparse != nil {
		return p.PredictionTolerance()
	}
	return 0
}

// completionProblem fits the cells that are not held out, and fills the table from all of them.
type completionProblem struct {
	*objective.Completion
	whole *objective.Completion
	held  *objective.HeldOut // nil if none are
}

func poseCompletion(d *Data, o optim.Options) (objective.Problem, error) {
	whole, err := d.wholeCompletion()
	if empty, ok := errors.AsType[*objective.EmptyColumnError](err); ok {
		return nil, fmt.Errorf("%s has no known cell, so nothing can fill it; leave it out with --columns",
			d.columnName(empty.Column))
	} else if err != nil {
		return nil, err
	}
	p := completionProblem{Completion: whole, whole: whole}
	if d.asked.holdOut > 0 {
		if p.Completion, p.held, err = whole.HoldOut(d.asked.holdOut, d.asked.seed); err != nil {
			return nil, fmt.Errorf("--holdout: %w", err)
		}
	}
	d.noteModel()
	if d.choosesL2() {
		if err := d.chooseL2(p.Completion, o); err != nil {
			return nil, err
		}
		p = p.withL2(*d.Choices.L2)
	}
	d.noteShortage(p)
	return p, nil
}

func (p completionProblem) withL2(l2 float64) completionProblem {
	p.Completion = p.WithL2(l2)
	p.whole = p.whole.WithL2(l2)
	if p.held != nil {
		p.held = p.held.WithL2(l2)
	}
	return p
}

// fittedArray returns the cells as the objective sees them, where those are not the samples as read.
func (d *Data) fittedArray() (_ dataset.Output, differs bool) {
	p, completes := d.objective.(completionProblem)
	if !completes || !d.transposed() && !d.centred() && !d.read.Scale {
		return dataset.Output{}, false
	}
	s := p.Fitted()
	return dataset.Output{
		Name: "data", Shape: []int{p.Samples(), s.Columns}, Gaps: true,
		Sparse: &sparse.Matrix{Columns: s.Columns, Starts: s.Starts, Indices: s.Indices, Values: s.Values},
	}, true
}

// usualL2 stands in for a penalty that is still to be chosen, or cannot be.
const usualL2 = 1.0

func (d *Data) wholeCompletion() (*objective.Completion, error) {
	model := objective.CompletionModel{
		Center: d.centred(), Scale: d.read.Scale,
		Transposed: d.transposed(), StagedStart: d.Choices.StagedStart,
	}
	switch {
	case d.choosesL2() && d.Choices.L2 != nil:
		model.L2 = *d.Choices.L2
	case d.choosesL2():
		model.L2 = usualL2
	case d.Settings.L2 != nil:
		model.L2 = *d.Settings.L2
	}
	rank := d.Settings.Rank
	if d.Sparse == nil {
		return model.Dense(d.Values, d.Dim, rank, d.Weights)
	}
	m := d.Sparse
	if model.Transposed {
		if rank >= d.Samples {
			return nil, fmt.Errorf("the rank must be less than the number of rows, which is %d, and it is %d: "+
				"lower --rank, or list more rows", d.Samples, rank)
		}
		m = m.Transposed()
	}
	table := objective.Sparse{Columns: m.Columns, Starts: m.Starts, Indices: m.Indices, Values: m.Values}
	return model.Sparse(table, rank, d.Weights)
}

// chooseL2 sets Choices.L2 from the cells that are to be fitted, unless a saved session has set it.
func (d *Data) chooseL2(fitted *objective.Completion, o optim.Options) error {
	if d.Choices.L2 != nil {
		d.notef("kept --l2 %g, as chosen before", *d.Choices.L2)
		return nil
	}
	l2, err := fitted.ChooseL2(o)
	switch {
	case errors.Is(err, objective.ErrTooFewCells):
		l2 = usualL2
		d.notef("took --l2 %g, since %v", l2, err)
	case err != nil:
		return err
	default:
		d.notef("chose --l2 %g, which best predicted some of the fitted cells from the rest", l2)
	}
	d.Choices.L2 = &l2
	return nil
}

func (d *Data) noteModel() {
	if d.transposed() {
		d.notef("the samples are the %d columns, since they outnumber the rows", d.Dim)
	}
	if d.read.Scale {
		d.notef("fitted each column in units of its standard deviation")
	}
	if d.centred() {
		d.notef("fitted an offset for each row and each column")
	}
}

// noteShortage tells when the known cells leave nothing to find, or too much.
func (d *Data) noteShortage(p completionProblem) {
	if p.whole.Known() == d.Samples*d.Dim && p.held == nil && !d.Generated {
		d.notef("no cell is missing, so the answer is the table itself; %s measures how well this rank predicts it",
			remedy.Flags("--holdout", "0.1"))
	}
	if p.L2() > 0 {
		return
	}
	samples := "rows"
	if d.transposed() {
		samples = "columns"
	}
	if short := p.whole.ShortRows(); short > 0 && !d.Generated {
		d.notef("in %d of %d %s fewer cells are known than the rank, so many fillings fit; the least is taken",
			short, p.Samples(), samples)
	}
	rank := d.Settings.Rank
	if freedom := rank * (d.Samples + d.Dim - rank); p.Known() <= freedom {
		d.notef("%d known cells cannot determine the %d unknowns of rank %d, "+
			"so the filling is arbitrary; try a lower --rank",
			p.Known(), freedom, rank)
	}
}

func (d *Data) columnName(j int) string {
	if d.Columns != nil {
		return fmt.Sprintf("the column %q", d.Columns[j])
	}
	return fmt.Sprint("column ", j+1)
}
