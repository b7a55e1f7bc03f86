package dataset

import (
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/geotune/geotune/internal/dataset/spd"
)

// matrices builds a stack from the matrices of all inputs.
func (l *loader) matrices() error {
	views, err := l.settleAll()
	if err != nil {
		return err
	}
	n := views[0].n
	s := newSamples(l.job, "matrix", views)
	how := views[0].layout.describe()
	if slices.ContainsFunc(views, func(v *view) bool { return v.layout != views[0].layout }) {
		how = "in several layouts"
	} else if len(views) > 1 && views[0].layout == matrix {
		how = "one in each file"
	}
	l.announce(fmt.Sprintf("%s of %d×%d (%s)", counted(len(s.verdicts), "matrix"), n, n, how))
	if v := views[0]; l.Layout == "" && v.layout == lower && n > 3 {
		l.note("if nilearn vectorised these matrices, pass --layout nilearn: it divides their diagonals by √2")
	}

	if err := s.check(func(v *view) func([]float64) spd.Verdict { return spd.NewChecker(n, l.Shrink, v.half()).Check }); err != nil {
		return err
	}
	if err := l.keepValid(s, l.explainMatrix); err != nil {
		return err
	}
	var change func([]float64)
	rounded := slices.Contains(s.verdicts, spd.Rounded)
	if rounded || l.Shrink > 0 {
		change = func(m []float64) { spd.Prepare(m, n, l.Shrink) }
	}
	if rounded {
		l.note("averaged mirrored entries that differed by rounding")
	}
	if l.Shrink > 0 {
		l.note(fmt.Sprintf("shrank each matrix by %g towards a multiple of the identity", l.Shrink))
	}
	l.set.Dim = n
	if v := views[0]; v.layout == matrix || v.layout == blocks {
		l.set.Columns = v.names()
	}
	l.set.Values, l.set.block, err = s.collect(change, false)
	return err
}

// settleAll finds each input's layout, and checks that they hold matrices of one kind.
func (l *loader) settleAll() ([]*view, error) {
	views := make([]*view, len(l.inputs))
	var shared atomic.Pointer[[]int]
	err := l.job.Quiet().Each("", len(views), func(i int) error {
		in := l.inputs[i]
		if in.columns != nil && len(in.shape) > 2 {
			return in.fail(errors.New("--columns picks from a table, not from a stack of matrices"))
		}
		v, err := settle(in, l.Layout)
		if err != nil {
			return in.fail(err)
		}
		if l.Layout == "" {
			v.noteConvention()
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
			return nil, fmt.Errorf("%s holds %d×%d matrices but %s holds %d×%d; all must be of one size%s",
				first.name, first.n, first.n, v.name, v.n, v.n, v.leftOut())
		}
		if v.layout != headed && v.names() != nil && first.names() != nil && !slices.Equal(v.names(), first.names()) {
			how := "its columns have other names than the first file's; they were matched by position"
			if v.reorder(first.names()) {
				how = "its channels are in another order than the first file's; they were matched by name"
			}
			v.notes = append(v.notes, how)
		}
	}
	return views, nil
}

// explainMatrix says what is wrong with the first matrix of b, and what else than dropping it would help.
func (l *loader) explainMatrix(s *samples, b batch) (cause, remedy string) {
	m := make([]float64, s.size)
	b.read(m, b.lo)
	cause = s.place(b) + " " + spd.NewChecker(b.n, l.Shrink, b.half()).Explain(m)
	if flaw := b.flaw(b.lo); flaw != "" {
		cause = s.place(b) + " is incomplete: " + flaw
	}
	switch {
	case slices.Contains(s.verdicts, spd.Singular) && l.Shrink > 0:
		remedy = "use a larger --shrink"
	case slices.Contains(s.verdicts, spd.Singular):
		remedy = "an average reference, or fewer samples than channels, makes a covariance singular; " +
			"--shrink A (try 0.01) replaces each X by (1-A)X + A tr(X)/n I"
	case s.verdicts[b.first] == spd.Asymmetric && isTriangle(m, b.n):
		remedy = "only one triangle is filled in; save X + Xᵀ - diag(X)"
	case s.verdicts[b.first] == spd.Asymmetric:
		remedy = b.otherReadings()
	case s.verdicts[b.first] == spd.NotFinite && b.layout == matrix:
		remedy = "every entry needs a number, in both triangles and on the diagonal"
	case s.verdicts[b.first] == spd.Indefinite && allZero(m, b.n, func(i, j int) bool { return i == j }):
		remedy = "its diagonal is zero; if these are correlations, set it to 1"
	case s.verdicts[b.first] == spd.Indefinite:
		remedy = "no covariance has a negative eigenvalue; if it is slight, a large enough --shrink lifts it"
	}
	return cause, remedy
}

// otherReadings says how the view came about and how to change it, for values that may not be matrices so.
func (v *view) otherReadings() string {
	flags := "--layout chooses another reading"
	if len(v.shape) == 2 {
		flags += ", --columns leaves out labels"
	}
	return fmt.Sprintf("the %s values were read as %d×%d, %s%s: %s, and %s reads a table%s",
		v.size(), v.n, v.n, v.layout.describe(), aside(v.notes), flags, v.remedies.AsTable, epochsHint(v.input))
}

func isTriangle(m []float64, n int) bool {
	return allZero(m, n, func(i, j int) bool { return i < j }) || allZero(m, n, func(i, j int) bool { return i > j })
}

// allZero reports whether m is zero in the rows i and columns j of a part.
func allZero(m []float64, n int, part func(i, j int) bool) bool {
	for k, v := range m {
		if v != 0 && part(k/n, k%n) {
			return false
		}
	}
	return true
}
