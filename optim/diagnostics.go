package optim

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
)

// Metrics are a method's own numbers about a run, by name. They are saved with
// it. A value may be NaN.
type Metrics map[string]float64

// MetricsOf returns the result of m's method Metrics() Metrics, or nil if it
// has none. It may cost many steps' work, so ask only when it will be shown.
func MetricsOf(m Method) Metrics {
	if m, ok := m.(interface{ Metrics() Metrics }); ok {
		return m.Metrics()
	}
	return nil
}

// Fact is a line of the diagnostics panel.
type Fact struct {
	Name    string // up to 13 characters
	Value   string // up to 9
	Meaning string // a few words
}

// Facts returns what the method has to say about a run, the most telling first.
// Without [Spec.Diagnostics], that is each metric by name.
func (s Spec) Facts(params Params, metrics Metrics) []Fact {
	if s.Diagnostics != nil {
		return s.Diagnostics(params, metrics)
	}
	var facts []Fact
	for _, name := range slices.Sorted(maps.Keys(metrics)) {
		facts = append(facts, Fact{Name: name, Value: formatFact("%.3g", metrics[name])})
	}
	return facts
}

func formatFact(format string, value float64) string {
	switch {
	case math.IsNaN(value):
		return "–"
	case math.IsInf(value, 0):
		return "∞"
	}
	return fmt.Sprintf(format, value)
}

// Trouble describes a run that has stalled or blown up.
type Trouble struct {
	// Symptom starts the sentence, as in "It has stalled".
	Symptom string
	// BlewUp is false for a stall. Noisy says that the error often rises.
	BlewUp, Noisy bool
	// StepLength is that of the latest move, or NaN if it is not known.
	StepLength float64
	Params     Params
	Metrics    Metrics
}

// Advise returns a hint for the user, as a whole sentence. Unless [Spec.Hint]
// has one, it says which way to turn the parameter [Spec.Rate].
func (s Spec) Advise(t Trouble) string {
	if s.Hint != nil {
		if hint := s.Hint(t); hint != "" {
			return hint
		}
	}
	var rate, batch string
	for _, p := range s.Params {
		if p.Name == s.Rate {
			rate = cmp.Or(p.Label, p.Name)
		} else if p.CountsSamples {
			batch = cmp.Or(p.Label, p.Name)
		}
	}
	switch {
	case rate != "":
		return t.adviseOnRate(rate, batch)
	case len(s.Params) > 0:
		return t.Symptom + ": try other values of its parameters."
	}
	return t.Symptom + "."
}

// adviseOnRate takes the labels of the step size and, if there is one, the batch size.
func (t Trouble) adviseOnRate(rate, batch string) string {
	var steps string
	if t.StepLength >= 0 {
		steps = fmt.Sprintf(" with steps of %.0e", t.StepLength)
	}
	switch {
	case t.BlewUp:
		return fmt.Sprintf("%s: the steps were too long. Lower %s.", t.Symptom, rate)
	case t.Noisy && batch != "":
		return fmt.Sprintf("%s, jumping about%s: lower %s or raise the %s.", t.Symptom, steps, rate, batch)
	case t.Noisy:
		return fmt.Sprintf("%s, jumping about%s: lower %s.", t.Symptom, steps, rate)
	}
	return fmt.Sprintf("%s, creeping%s: raise %s.", t.Symptom, steps, rate)
}

// illConditioned is the hint of a method that chooses its own steps.
func illConditioned(t Trouble) string {
	return t.Symptom + ": the data may be too ill-conditioned to go further."
}

// Remark returns a caution for the user who has just changed a parameter, or "".
// params holds the new value.
func (s Spec) Remark(changed string, params Params) string {
	if s.Caution == nil {
		return ""
	}
	return s.Caution(changed, params)
}
