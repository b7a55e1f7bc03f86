// Package problem is the only place that knows which problems exist. Each has a
// file that says what data it takes, how those are generated, what to run on it
// by default, and what its answer is. docs/library.md tells how to add one.
package problem

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/geotune/geotune/datagen"
	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/optim/objective"
	"github.com/geotune/geotune/presets"
)

// Kind is one problem, apart from any data.
type Kind struct {
	// Name is the value of --problem, and Title is what a person calls it.
	Name, Title string
	// Shape is the shape of data that it takes.
	Shape dataset.Shape
	// Settings are those that it takes.
	Settings []*Setting
	// Runs are compared on users' data, until the error is Tol.
	Runs []presets.Run
	Tol  float64
	// Quickest is the method that solves it. docs/performance.md has the measurements.
	Quickest presets.Run

	// missing says that it takes a table with missing cells.
	missing bool
	labels  labelUse
	// formula says what the plotted error is.
	formula func(generated bool) string
	// generate fills in the samples of a preset.
	generate func(ctx context.Context, d *Data, p presets.Preset, o datagen.Options) error
	// pose returns the objective.
	pose func(d *Data, o optim.Options) (objective.Problem, error)
	// answer reads the answer off a point.
	answer func(d *Data, at optim.Solution, o optim.Options) (Answer, error)
	// poorDefault, if set, warns of an answer on users' data that some flag would much improve.
	poorDefault func(d *Data, a Answer) []remedy.Note
	// doubt, if set, returns a warning or "" about a converged method's answer.
	// It may step the method for some spare passes.
	doubt func(m optim.Method, spare float64) string
	// workspace is about how many numbers its generator and a few runs hold, beside the data.
	workspace func(d *Data, threads int) float64
	// notFinite is the cause and remedy of an objective that cannot be evaluated.
	notFinite error
}

// All lists the problems. Data that name none pose the first that takes their
// shape and the flags given.
func All() []*Kind { return []*Kind{&karcher, &eigen, &pca, &completion, &logistic} }

// flag is the remedy that chooses the problem.
func (k *Kind) flag() remedy.Note { return remedy.Flags("--problem", k.Name) }

// Names lists the values of --problem.
func Names() []string { return namesOf(func(*Kind) bool { return true }) }

func namesOf(keep func(*Kind) bool) (names []string) {
	for _, k := range All() {
		if keep(k) {
			names = append(names, k.Name)
		}
	}
	return names
}

// Find returns the problem with this name.
func Find(name string) (*Kind, error) {
	for _, k := range All() {
		if k.Name == name {
			return k, nil
		}
	}
	return nil, fmt.Errorf("--problem must be one of %s, not %q", strings.Join(Names(), ", "), name)
}

// firstFor returns the problem that data of a shape pose when no flag says otherwise.
func firstFor(shape dataset.Shape) *Kind {
	for _, k := range All() {
		if k.Shape == shape {
			return k
		}
	}
	return nil
}

// ErrorFormula says what the plotted error is, on a preset's data or on a user's.
func (k *Kind) ErrorFormula(generated bool) string { return k.formula(generated) }

// Size describes a sample, as in "100×100" or "d 50".
func (k *Kind) Size(dim int) string {
	if k.Shape == dataset.Matrices {
		return fmt.Sprintf("%d×%d", dim, dim)
	}
	return fmt.Sprint("d ", dim)
}

// Bytes is the memory that a preset's data take.
func Bytes(p presets.Preset) float64 {
	if p.Words > 0 {
		return 12 * float64(p.Samples) * float64(p.Words)
	}
	bytes := 8 * float64(p.Samples) * float64(p.Dim)
	if k, err := Find(p.Problem); err == nil && k.Shape == dataset.Matrices {
		bytes *= float64(p.Dim)
	}
	return bytes
}

var errOutOfRange = errors.New("the values are too large or too small to square: rescale them towards 1")

// tableWorkspace allows for a few numbers for each row, and for the points and
// tangents of the runs and the reference solution.
func tableWorkspace(d *Data, _ int) float64 {
	const perRow, points = 6, 80
	answer := float64(d.Dim - d.width()) // its zeros for the columns left out
	return perRow*float64(d.Samples) + (points*float64(d.width())+answer)*float64(d.perColumn())
}

// runsOf lists methods with their default parameters.
func runsOf(methods ...string) []presets.Run {
	runs := make([]presets.Run, len(methods))
	for i, method := range methods {
		runs[i].Method = method
	}
	return runs
}

func always(formula string) func(bool) string { return func(bool) string { return formula } }
