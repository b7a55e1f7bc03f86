package problem

import (
	"errors"
	"math"

	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/optim"
)

// Answer is what a user wants from a point: a mean, a component, some weights.
type Answer struct {
	// Values are row-major.
	Values []float64
	Shape  []int
	// Names, if any, belong to the last axis.
	Names []string
	// Facts are the numbers to report beside the values.
	Facts []Fact
}

// Fact is a number that describes an answer.
type Fact struct {
	// Key names it in JSON, and Label for a person. Either may be empty, to leave it out there.
	Key, Label string
	Value      float64
}

// Answer reads the answer off a solver's result.
func (d *Data) Answer(at optim.Solution, o optim.Options) (Answer, error) {
	if at.Status == optim.Failed {
		return Answer{}, errors.New(d.Kind.notFinite)
	}
	return d.Kind.answer(d, at, o)
}

// Doubt returns a warning about the answer that m has converged to, or "". It
// may step m for some spare passes.
func (d *Data) Doubt(m optim.Method, spare float64) string {
	if d.Kind.doubt == nil {
		return ""
	}
	return d.Kind.doubt(m, spare)
}

// fixSign makes the largest entry positive, or the first of several that only
// rounding tells apart.
func fixSign(v []float64) {
	largest := 0
	for i := range v {
		if math.Abs(v[i]) > math.Abs(v[largest])*(1+1e-9) {
			largest = i
		}
	}
	linalg.Scale(math.Copysign(1, v[largest]), v)
}
