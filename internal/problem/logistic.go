package problem

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/geotune/geotune/datagen"
	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/dataset/table"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/sparse"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/optim/objective"
	"github.com/geotune/geotune/presets"
)

var logistic = Kind{
	Name: presets.Logistic, Title: "logistic regression", Shape: dataset.Table, labels: labelsNeeded,
	Settings: []*Setting{l2Setting, interceptSetting, positiveSetting, conditionSetting},
	Runs:     runsOf("rsv-lbfgs", "rsvrg"), Tol: 1e-16,
	Quickest:    presets.Run{Method: "newton"},
	formula:     always("|w − w*|² / |w*|²"),
	generate:    generateLogistic,
	pose:        poseLogistic,
	answer:      logisticAnswer,
	poorDefault: lacksIntercept,
	workspace:   tableWorkspace,
	notFinite:   errOutOfRange,
}

func generateLogistic(ctx context.Context, d *Data, p presets.Preset, o datagen.Options) (err error) {
	if p.Words > 0 {
		text, err := datagen.Text(ctx, p.Words, d.Settings.Condition, o)
		d.Sparse = &sparse.Matrix{Columns: d.Dim, Starts: text.Starts, Indices: text.Indices, Values: text.Values}
		d.Labels = dataset.FormatLabels(text.Labels)
		return err
	}
	var signs []float64
	d.Values, signs, err = datagen.TwoClasses(ctx, d.Settings.Condition, o)
	d.Labels = dataset.FormatLabels(signs)
	return err
}

func poseLogistic(d *Data, o optim.Options) (objective.Problem, error) {
	positive, err := positiveLabels(d)
	if err != nil {
		return nil, err
	}
	signs, count := make([]float64, d.Samples), 0
	for i, label := range d.Labels {
		if signs[i] = -1; slices.Contains(positive, label) {
			signs[i] = 1
			count++
		}
	}
	if d.signs = signs; !d.Generated {
		d.notef("y is +1 for the %d rows labelled %s, and −1 for the other %d",
			count, listLabels(positive), d.Samples-count)
	}
	if d.read.Center && !d.Settings.Intercept {
		d.notef("the model has no intercept, so the mean row gets even odds; %s fits one", remedy.Flags("--intercept"))
	}
	var p *objective.Logistic
	if d.Sparse != nil {
		p, err = objective.NewSparseLogistic(d.sparseRows(), signs, d.L2(), d.Weights)
	} else {
		p, err = objective.NewLogistic(d.Values, d.Dim, signs, d.L2(), d.Weights)
	}
	if err != nil {
		return nil, err
	}
	if d.Settings.Intercept {
		p = p.WithIntercept()
	}
	if err = p.CheckSeparable(o); errors.Is(err, objective.ErrSeparable) {
		err = errors.New("the classes are separable, so with --l2 0 the weights grow without limit: leave out --l2, or give a positive value")
	}
	return p, err
}

// L2 is the weight of the penalty, for a problem that has one.
func (d *Data) L2() float64 {
	if p, ok := d.objective.(completionProblem); ok {
		return p.L2()
	}
	if d.Settings.L2 != nil {
		return *d.Settings.L2
	}
	return 1 / float64(d.Samples)
}

// positiveLabels returns the labels for which y is +1: those that --positive
// names, or else the later of two.
func positiveLabels(d *Data) ([]string, error) {
	classes := dataset.DistinctLabels(d.Labels)
	switch {
	case len(classes) == 0:
		return nil, errors.New("logistic regression needs a label for each row: --labels names a file, an array of the archive or a column of the table")
	case len(classes) == 1 && d.Generated:
		return nil, errors.New("so few samples all fell in one class: raise --samples")
	case len(classes) == 1:
		return nil, fmt.Errorf("logistic regression needs two classes, and every label is %s: check --labels", listLabels(classes))
	case d.Settings.Positive == "" && len(classes) > 2:
		return nil, remedy.Errorf("logistic regression needs two classes, and the labels have %d: %s; "+
			"--positive LIST sets some against the rest, as in %s",
			len(classes), listLabels(classes), remedy.Flags("--positive", classes[0]).Safe())
	case d.Settings.Positive == "":
		return classes[1:], nil
	}
	named := []string{d.Settings.Positive} // A label may hold a comma.
	if dataset.MatchLabel(classes, named[0]) < 0 {
		named = strings.FieldsFunc(named[0], func(r rune) bool { return r == ',' })
	}
	var positive []string
	for _, name := range named {
		i := dataset.MatchLabel(classes, name)
		if i < 0 {
			return nil, fmt.Errorf("--positive: no row has the label %q; the labels are %s", name, listLabels(classes))
		}
		positive = append(positive, classes[i])
	}
	if positive = dataset.DistinctLabels(positive); len(positive) == len(classes) {
		return nil, errors.New("--positive names every label, which leaves one class: leave some out")
	}
	return positive, nil
}

func listLabels(labels []string) string {
	const most = 12
	return safetext.Line(table.List(labels, most))
}

// logisticAnswer is the weights, and then any intercept.
func logisticAnswer(d *Data, at optim.Solution, _ optim.Options) (Answer, error) {
	positive, err := positiveLabels(d)
	a := Answer{
		Name: "weights", Form: Loadings, Shape: []int{len(at.Point) - d.width() + d.Dim}, Values: slices.Clone(at.Point),
		Names: [][]string{d.Columns},
		Facts: []Fact{
			labelList("labels", "", dataset.DistinctLabels(d.Labels)),
			labelList("positive", "", positive),
			number("l2", "l2", d.L2()),
			number("", "mean loss with penalty", at.Objective),
			number("accuracy", "accuracy on these rows", d.objective.(*objective.Logistic).Accuracy(at.Point)),
		},
	}
	if d.Settings.Intercept {
		a.Facts = append(a.Facts, number("intercept", "intercept", at.Point[d.width()]))
		if d.Columns != nil {
			a.Names[0] = append(slices.Clip(d.Columns), "intercept")
		}
	}
	return a, err
}
