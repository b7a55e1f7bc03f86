package dataset

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/remedy"
)

const plainWeights = "give one weight a line, written with a decimal point"

// readWeights returns the weights of the valid samples. The file has one for every sample that was read.
func (l *loader) readWeights(s *samples) ([]float64, error) {
	if err := l.checkFileOrder("weights"); err != nil {
		return nil, err
	}
	in, err := readInput(l.job.Quiet(), l.Weights, l.forWeights(), weightsRole, l.saved)
	if err != nil {
		return nil, withoutFlags(err)
	}
	defer in.close(nil)
	if in.table != nil && in.shape[0] > 1 && in.width() > 1 {
		return nil, in.fail(fmt.Errorf("it has %d numeric columns; %s", in.width(), plainWeights))
	}
	if in.array.Len() != len(s.verdicts) {
		return nil, in.fail(miscount(in, s))
	}
	all := in.array.RowMajor()
	weights := all[:0]
	for i, w := range all {
		if !s.verdicts[i].Valid() {
			continue
		}
		if !(w >= 0 && w <= math.MaxFloat64) {
			cause := fmt.Sprintf("weight %d is %g", i+1, w)
			if in.table != nil && in.table.Flaw != "" && in.table.FlawRow == i {
				cause = in.table.Flaw
			}
			return nil, in.fail(errors.New(cause + "; each weight must be a finite number, 0 or more"))
		}
		weights = append(weights, w)
	}
	if sum := floats.Sum(weights); !(sum >= 1e-300 && sum <= 1e300) {
		return nil, in.fail(fmt.Errorf("the weights of the samples in use add up to %g; their sum must be positive, from 1e-300 to 1e300", sum))
	}
	l.note(fmt.Sprintf("read %s from %s", counted(len(all), "weight"), in.name))
	in.reading.Notes = nil // They are saved without their advice, too.
	for _, note := range in.notes {
		cause, _ := note.Cause()
		l.note(in.name + ": " + cause)
		in.reading.Notes = append(in.reading.Notes, cause)
	}
	l.sideReadings = append(l.sideReadings, in.reading)
	return weights, nil
}

// withoutFlags replaces an error's advice, since no flag reaches the file of weights.
func withoutFlags(err error) error {
	if cause, advised := remedy.NoteOf(err).Cause(); advised {
		return errors.New(cause + "; " + plainWeights)
	}
	return err
}

func miscount(in *input, s *samples) error {
	advice := remedy.Notef("give one for each, counting any that %s leaves out", dropInvalid)
	if in.table != nil && in.names() == nil && in.array.Len() == len(s.verdicts)+1 && in.array.RowMajor()[0] == 0 {
		advice = remedy.Plain("if the first line is pandas' column name 0, save the weights with header=False")
	}
	return remedy.Errorf("it has %s for %s; %s%s",
		counted(in.array.Len(), "weight"), counted(len(s.verdicts), s.noun), advice, in.leftOut())
}

// checkFileOrder guards against weights or labels listed for sub1, sub2, … sub10 meeting files sorted as text.
func (l *loader) checkFileOrder(what string) error {
	for i := 1; i < len(l.inputs); i++ {
		a, b := l.inputs[i-1].name, l.inputs[i].name
		if a > b || padNumbers(a) <= padNumbers(b) {
			continue
		}
		order := fmt.Sprintf("%s is read before %s", filepath.Base(a), filepath.Base(b))
		if l.folder != "" {
			return fmt.Errorf("in %s, %s, so the %s could be in either order; name the files one by one in the %[3]s' order", l.folder, order, what)
		}
		l.note("the " + what + " go to the files in the order given, in which " + order)
		break
	}
	return nil
}

var digitRun = regexp.MustCompile(`\d+`)

// padNumbers makes names sort by the values of their numbers.
func padNumbers(name string) string {
	return digitRun.ReplaceAllStringFunc(name, func(digits string) string { return strings.Repeat("0", max(20-len(digits), 0)) + digits })
}
