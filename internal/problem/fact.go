package problem

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/safetext"
)

// Fact is a number, or a list of numbers or of labels, that describes an answer.
type Fact struct {
	// Key names it in JSON, and Label for a person. Either may be empty, to leave it out there.
	Key, Label string

	numbers []float64
	texts   []string
	list    bool
}

func number[T int | float64](key, label string, value T) Fact {
	return Fact{Key: key, Label: label, numbers: []float64{float64(value)}}
}

func numbers(key, label string, values []float64) Fact {
	return Fact{Key: key, Label: label, numbers: values, list: true}
}

// texts is a list for JSON alone.
func texts(key string, items []string) Fact { return Fact{Key: key, texts: items, list: true} }

// labelList holds labels as numbers, if they all are.
func labelList(key, label string, labels []string) Fact {
	if values := dataset.NumericLabels(labels); values != nil {
		return numbers(key, label, values)
	}
	return Fact{Key: key, Label: label, texts: labels, list: true}
}

// String is the value, safe for a terminal. A list has fewer digits than a single number.
func (f Fact) String() string {
	if !f.list {
		return fmt.Sprintf("%.13g", f.numbers[0])
	}
	items := append([]string{}, f.texts...)
	for _, v := range f.numbers {
		if v == math.Trunc(v) {
			items = append(items, fmt.Sprintf("%.15g", v))
		} else {
			items = append(items, fmt.Sprintf("%.7g", v))
		}
	}
	return safetext.Line(strings.Join(items, ", "))
}

// MarshalJSON writes the value, with null for a number that is not finite.
func (f Fact) MarshalJSON() ([]byte, error) {
	if f.texts != nil {
		return json.Marshal(f.texts)
	}
	finite := make([]*float64, len(f.numbers))
	for i, v := range f.numbers {
		if !math.IsNaN(0 * v) {
			finite[i] = &v
		}
	}
	if f.list {
		return json.Marshal(finite)
	}
	return json.Marshal(finite[0])
}
