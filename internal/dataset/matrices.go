package dataset

import (
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/spd"
	"github.com/geotune/geotune/internal/remedy"
)

// matrices builds a stack from the matrices of all inputs.
func (l *loader) matrices() error {
	l.set.Complex = slices.ContainsFunc(l.inputs, func(in *input) bool { return in.complex })
	views, err := l.settleAll()
	if err != nil {
		return err
	}
	first, noun := views[0], "matrix"
	if l.Epochs {
		noun = "trial"
	}
	s := newSamples(l.job, noun, views)
	l.announce(l.describeMatrices(views, len(s.verdicts)))
	if err := s.check(l.matrixJudge); err != nil {
		return err
	}
	if err := l.refuseMisread(s); err != nil {
		return err
	}
	if err := l.keepValid(s, l.explainMatrix); err != nil {
		return err
	}
	if better := l.betterLayouts(s, first); !better.IsZero() {
		l.addNote(remedy.Warningf("many matrices are indefinite in the layout %s, but %s", first.layout, better))
	}
	var change func([]float64)
	n, shrinkage, rounded := first.dim(), l.shrinkage(), slices.Contains(s.verdicts, spd.Rounded)
	if rounded || l.Shrink > 0 {
		change = func(m []float64) { shrinkage.Prepare(m, n) }
	}
	if rounded {
		l.note("averaged mirrored entries that differed by rounding")
	}
	l.noteShrinkage()
	l.set.Dim = n
	if first.layout == matrix || first.layout == blocks {
		l.set.Columns = first.names()
	}
	if l.set.Values, l.set.block, err = s.collect(change, false); err != nil {
		return err
	}
	l.warnOfOutsize(s)
	return nil
}

func (l *loader) describeMatrices(views []*view, count int) string {
	first, noun := views[0], "matrix"
	if l.set.Complex {
		noun = "complex matrix"
	}
	how := first.layout.describe()
	switch {
	case l.Epochs:
		how = "the covariances of trials"
	case slices.ContainsFunc(views, func(v *view) bool { return v.layout != first.layout }):
		how = "in several layouts"
	case len(views) > 1 && first.layout == matrix:
		how = "one in each file"
	}
	return fmt.Sprintf("%s of %d×%[2]d (%s)", counted(count, noun), first.n, how)
}

// matrixJudge returns a check of v's matrices, which logs how the valid ones will be shrunk.
func (l *loader) matrixJudge(v *view) func(m []float64) spd.Verdict {
	shrinkage := l.shrinkage()
	checker := v.checker(shrinkage)
	return func(m []float64) spd.Verdict {
		verdict := checker.Check(m)
		if verdict.Valid() && shrinkage.Amount > 0 {
			l.shrunk.add(shrinkage, m, v.dim())
		}
		return verdict
	}
}

// matrixView divides an input into matrices.
func (l *loader) matrixView(j job.Job, in *input) (*view, error) {
	in.complex = l.set.Complex
	switch {
	case in.columns != nil && len(in.shape) > 2:
		return nil, errors.New("--columns picks from a table, not from a stack of matrices or trials")
	case l.Epochs:
		return l.covariances(j, in)
	case l.Layout != "":
		return forced(in, layout(l.Layout))
	}
	find := settle
	if in.reading.Layout != "" {
		find = (*input).savedView
	}
	v, err := find(in)
	if err == nil {
		in.reading.Layout = v.layout
		v.noteConvention()
	}
	return v, err
}

// settleAll finds each input's layout, and checks that they hold matrices of one kind.
func (l *loader) settleAll() ([]*view, error) {
	views, each := make([]*view, len(l.inputs)), l.job
	if len(views) > 1 {
		each = each.Quiet()
	}
	var shared atomic.Pointer[[]int]
	err := l.job.Quiet().Each("", len(views), func(i int) error {
		v, err := l.matrixView(each, l.inputs[i])
		if err != nil {
			return l.inputs[i].fail(err)
		}
		// Equal tables of offsets would otherwise take as much memory as the matrices.
		if !shared.CompareAndSwap(nil, &v.offsets) && slices.Equal(v.offsets, *shared.Load()) {
			v.offsets = *shared.Load()
		}
		views[i] = v
		return nil
	})
	if err != nil {
		return nil, err
	}
	first := views[0]
	for _, v := range views[1:] {
		if v.n != first.n {
			return nil, remedy.Errorf("%s holds %d×%d matrices but %s holds %d×%d; all must be of one size%s",
				first.name, first.n, first.n, v.name, v.n, v.n, v.leftOut())
		}
		if v.layout != headed && v.names() != nil && first.names() != nil && !slices.Equal(v.names(), first.names()) {
			how := "its columns have other names than the first file's; they were matched by position"
			if v.reorder(first.names()) {
				how = "its channels are in another order than the first file's; they were matched by name"
			}
			v.notes = append(v.notes, remedy.Plain(how))
		}
	}
	return views, nil
}
