package problem

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/sysmem"
)

// labelUse is what a problem does with the samples' labels.
type labelUse int

const (
	labelsUnused labelUse = iota
	labelsNeeded          // they are part of the objective
	labelsSplit           // if there are any, each class is a problem of its own
)

// Class is the samples that have one label.
type Class struct {
	Label string
	// Weight is their share of the total weight.
	Weight float64

	members []int
}

// Classes lists, in the order of their labels, the classes that each pose a
// problem of their own. It is nil if the data pose just one.
func (d *Data) Classes() []Class {
	if d.Kind.labels != labelsSplit || d.Labels == nil {
		return nil
	}
	members, weights, total := map[string][]int{}, map[string]float64{}, 0.0
	for i, label := range d.Labels {
		weight := 1.0
		if d.Weights != nil {
			weight = d.Weights[i]
		}
		members[label] = append(members[label], i)
		weights[label] += weight
		total += weight
	}
	var classes []Class
	for _, label := range dataset.DistinctLabels(d.Labels) {
		classes = append(classes, Class{label, weights[label] / total, members[label]})
	}
	return classes
}

// Select returns a copy of one class's samples.
func (d *Data) Select(c Class) (*Data, error) {
	size := len(d.Values) / d.Samples
	values, err := sysmem.Floats("a copy of its samples", len(c.members), size)
	if err != nil {
		return nil, err
	}
	set := &dataset.Set{Shape: d.Shape, Samples: len(c.members), Dim: d.Dim, Complex: d.Complex, Values: values, Columns: d.Columns}
	for k, i := range c.members {
		copy(values[k*size:], d.Values[i*size:][:size])
		if d.Weights != nil {
			set.Weights = append(set.Weights, d.Weights[i])
		}
	}
	if set.Weights != nil && floats.Sum(set.Weights) == 0 {
		return nil, fmt.Errorf("all %d of its weights are 0; give one a positive weight, or leave the class out", set.Samples)
	}
	return &Data{Kind: d.Kind, Set: set, Settings: d.Settings}, nil
}

// JoinClasses stacks the answers of the classes along a new first axis. Each
// of their facts becomes a list.
func JoinClasses(classes []Class, answers []Answer) Answer {
	first := answers[0]
	joined := Answer{Name: first.Name + "s", Form: first.Form, Shape: append([]int{len(classes)}, first.Shape...)}
	var labels []string
	var counts []float64
	for i, c := range classes {
		labels, counts = append(labels, c.Label), append(counts, float64(len(c.members)))
		joined.Values, joined.Imag = append(joined.Values, answers[i].Values...), append(joined.Imag, answers[i].Imag...)
		for _, warning := range answers[i].Warnings {
			joined.Warnings = append(joined.Warnings, remedy.Notef("class %s: %s", c.Label, warning))
		}
	}
	joined.Names = slices.Concat([][]string{labels}, first.Names)
	joined.Facts = []Fact{labelList("labels", "classes", labels), numbers("class_samples", "their samples", counts)}
	for k, fact := range first.Facts {
		var values []float64
		for _, a := range answers {
			values = append(values, a.Facts[k].numbers...)
		}
		joined.Facts = append(joined.Facts, numbers(fact.Key, fact.Label, values))
	}
	return joined
}
