package dataset

import (
	"fmt"
	"math"

	"github.com/geotune/geotune/internal/dataset/spd"
	"github.com/geotune/geotune/internal/remedy"
)

// refuseMisread returns an error if the faults lie in how the values were divided into matrices, and not in these.
func (l *loader) refuseMisread(s *samples) error {
	valid := countValid(s.verdicts)
	if valid == len(s.verdicts) || l.Epochs {
		return nil
	}
	b, counts := s.invalid(1)[0], s.counts()
	if valid == 0 {
		if err := missingEntries(b.input); err != nil {
			return b.fail(err)
		}
	}
	// Only the length of a row, or the number of rows, suggested these layouts.
	byChance := l.Layout == "" && (b.layout == blocks || b.layout == full)
	if byChance && 2*counts[spd.Asymmetric] > len(s.verdicts) && (valid == 0 || !l.DropInvalid) && !isTriangle(b.matrix(), b.dim()) {
		return b.fail(noMatrices(b.input, fmt.Sprintf("as %d×%[1]d, %s, mirrored entries differ", b.n, b.layout.describe())))
	}
	s.misread = counts[spd.Asymmetric]+counts[spd.Indefinite] > valid
	return nil
}

// matrix returns the first sample of b.
func (b batch) matrix() []float64 {
	m := make([]float64, b.length())
	b.read(m, b.lo)
	return m
}

// explainMatrix says what is wrong with the first matrix of b, and what else than dropping it would help.
func (l *loader) explainMatrix(s *samples, b batch) (cause string, advice remedy.Note) {
	m, n, verdict := b.matrix(), b.dim(), s.verdicts[b.first]
	cause = s.place(b) + " " + b.checker(l.shrinkage()).Explain(m)
	if flaw := b.flaw(b.lo); flaw != "" {
		cause = s.place(b) + " is incomplete: " + flaw
	} else if l.Epochs {
		cause = "the covariance of " + cause
		for i := b.n - 1; i >= 0; i-- {
			if math.IsNaN(0 * m[i*n+i]) {
				cause = fmt.Sprintf("%s has a missing or infinite value in channel %d", s.place(b), i+1)
			}
		}
	}
	if verdict == spd.NotFinite {
		cause += b.missingCause()
	}
	if better := l.betterLayouts(s, b.view); !better.IsZero() {
		s.misread = true
		return cause, remedy.Notef("the layout %s was assumed, but %s; otherwise confirm it with --layout",
			b.layout, better)
	}
	switch singular, found := s.firstWhere(func(v spd.Verdict) bool { return v == spd.Singular }); {
	case verdict == spd.ZeroDiagonal:
		advice = remedy.Plain("if these are correlations, set it to 1, after undoing any Fisher transform with tanh")
	case verdict == spd.Asymmetric && isTriangle(m, n):
		advice = remedy.Plain("only one triangle is filled in; save X + Xᵀ - diag(X)")
	case verdict == spd.Asymmetric && s.misread:
		advice = b.otherReadings()
	case found && !s.misread:
		advice = l.shrinkAdvice(singular)
	case verdict == spd.NotFinite && !l.Epochs && lacksDiagonal(m, n):
		advice = remedy.Plain("its diagonal is missing; " +
			"if these are correlations, set it to 1, after undoing any Fisher transform with tanh")
	case verdict == spd.NotFinite && !l.Epochs && b.layout == matrix:
		advice = remedy.Plain("every entry needs a number, in both triangles and on the diagonal")
	case verdict == spd.Indefinite:
		advice = remedy.Plain("no covariance has a negative eigenvalue; " +
			"if it is slight, a large enough --shrink lifts it")
	}
	return cause, advice
}

// betterLayouts recommends others than the one that was guessed for v, if that left indefinite matrices.
func (l *loader) betterLayouts(s *samples, v *view) remedy.Note {
	if l.Layout != "" || s.counts()[spd.Indefinite] == 0 {
		return remedy.Note{}
	}
	return v.betterLayouts()
}

// otherReadings says how the view came about and how to change it, for values that may not be matrices so.
func (v *view) otherReadings() remedy.Note {
	how := remedy.Notef("the %s values were read as %d×%[2]d, %s%s",
		v.size(), v.n, v.layout.describe(), aside(v.notes))
	if advice := otherTable(v.input); !advice.IsZero() {
		return remedy.Notef("%s; %s", how, advice)
	}
	flags := "--layout chooses another reading"
	if len(v.shape) == 2 {
		flags += ", --columns leaves out labels"
	}
	return remedy.Notef("%s%s; %s, and %s reads a table", how, epochsHint(v.input), flags, v.remedies.AsTable)
}

func isTriangle(m []float64, n int) bool {
	above, below := true, true
	for k, v := range m {
		above, below = above && (v == 0 || k/n <= k%n), below && (v == 0 || k/n >= k%n)
	}
	return above || below
}

// lacksDiagonal reports whether m is finite everywhere but on its diagonal.
func lacksDiagonal(m []float64, n int) bool {
	for k, v := range m {
		if math.IsNaN(0*v) != (k%(n+1) == 0) {
			return false
		}
	}
	return n > 1
}
