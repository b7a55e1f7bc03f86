package dataset

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// readWeights returns the weights of the valid samples. The file has one for every sample that was read.
func (l *loader) readWeights(s *samples) ([]float64, error) {
	// The options for the data describe another file.
	in, err := readInput(l.job.Quiet(), l.Weights, Options{}, true)
	if err != nil {
		return nil, err
	}
	defer in.close(nil)
	if in.table != nil && in.shape[0] > 1 && in.width() > 1 {
		return nil, in.fail(fmt.Errorf("it has %d numeric columns; give one weight a line, written with a decimal point", in.width()))
	}
	if in.array.Len() != len(s.verdicts) {
		return nil, in.fail(fmt.Errorf("it has %s for %s; give one for each, counting any that --drop-invalid leaves out",
			counted(in.array.Len(), "weight"), counted(len(s.verdicts), s.noun)))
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
	for _, note := range in.notes {
		l.note(in.name + ": " + note)
	}
	return weights, nil
}
