package optim

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Params holds parameter values by name. A switch is 0, 1 or 2.
type Params map[string]float64

// Kind is the sort of value that a parameter takes.
type Kind int

const (
	// Real is a number. Positive ranges are explored on a log scale.
	Real Kind = iota
	// Integer is a whole number.
	Integer
	// Switch is off (0) or on (1), or also auto (2) if its Max is 2.
	Switch
)

// Param declares one parameter. Flags, the panel, sweeps and saved files all
// derive from it.
type Param struct {
	Name     string // in flags and JSON
	Label    string // on the screen
	Help     string // one sentence on what it does
	Kind     Kind
	Min, Max float64
	// Default is the value to start with, unless [Spec.Defaults] gives one.
	Default float64
	// CountsSamples says that values above N act as N, as for a batch size.
	CountsSamples bool
}

// realParam declares a step, whose range must span the units of any data.
func realParam(name, label, help string) Param {
	return Param{Name: name, Label: label, Help: help, Kind: Real, Min: 1e-150, Max: 1e150}
}

// StepParam declares the usual step size, "step".
func StepParam() Param {
	return realParam("step", "step", "Step size. Too small crawls; too large stalls or blows up.")
}

// BatchParam declares the usual mini-batch size, "batch".
func BatchParam() Param {
	return Param{
		Name: "batch", Label: "batch", Kind: Integer, Min: 1, Max: 1e9, CountsSamples: true,
		Help: "Samples in a mini-batch, at most N. More means less noise, and fewer steps a pass.",
	}
}

// Choices lists the words that a Switch takes. It is nil for a number.
func (p Param) Choices() []string {
	switch {
	case p.Kind != Switch:
		return nil
	case p.Max >= 2:
		return []string{"auto", "on", "off"}
	}
	return []string{"on", "off"}
}

// Range describes the valid values.
func (p Param) Range() string {
	if words := p.Choices(); words != nil {
		return strings.Join(words[:len(words)-1], ", ") + " or " + words[len(words)-1]
	}
	noun := "a number"
	switch {
	case p.Kind == Integer && p.Max == p.Min+1:
		return p.Format(p.Min) + " or " + p.Format(p.Max)
	case p.Kind == Integer:
		noun = "a whole number"
	case p.Min > 0:
		noun = "a positive number"
	}
	switch floor, ceiling := p.Min > -math.MaxFloat64, p.Max < math.MaxFloat64; {
	case floor && ceiling:
		return noun + " from " + p.Format(p.Min) + " to " + p.Format(p.Max)
	case floor:
		return noun + " from " + p.Format(p.Min) + " up"
	case ceiling:
		return noun + " up to " + p.Format(p.Max)
	}
	return noun
}

// Check returns an error, giving the range, if value is not valid.
func (p Param) Check(value float64) error {
	if !(value >= p.Min && value <= p.Max) || math.IsInf(value, 0) || p.Kind != Real && value != math.Trunc(value) {
		return fmt.Errorf("%s must be %s, not %g", p.Name, p.Range(), value)
	}
	return nil
}

// Parse reads and checks a value.
func (p Param) Parse(text string) (float64, error) {
	text = strings.TrimSpace(text)
	if p.Kind == Switch {
		word := strings.ToLower(text)
		if i := max(slices.Index([]string{"off", "on", "auto"}, word), slices.Index([]string{"false", "true"}, word)); i >= 0 && float64(i) <= max(p.Max, 1) {
			return float64(i), nil
		}
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, fmt.Errorf("%s must be %s, not %q", p.Name, p.Range(), text)
	}
	return value, p.Check(value)
}

// Format writes a value so that Parse reads it back exactly.
func (p Param) Format(value float64) string {
	switch {
	case p.Kind == Switch && value == 0:
		return "off"
	case p.Kind == Switch && value == 2:
		return "auto"
	case p.Kind == Switch:
		return "on"
	case p.Kind == Integer:
		return strconv.FormatFloat(value, 'f', -1, 64)
	}
	return strconv.FormatFloat(value, 'g', -1, 64)
}

// Nudge returns the next round value above value, or below it if !up, staying
// in range. A switch, or a parameter with two values, goes round.
func (p Param) Nudge(value float64, up bool) float64 {
	if p.Kind == Switch || p.Kind == Integer && p.Max == p.Min+1 {
		count, way := p.Max-p.Min+1, 1.0
		if up == (p.Kind == Switch) { // a switch goes in the order of its Choices
			way = count - 1
		}
		return p.Min + math.Mod(value-p.Min+way, count)
	}
	ladder := p.roundValuesNear(value)
	if !up {
		slices.Reverse(ladder)
	}
	for _, rung := range ladder {
		if rung != value && rung > value == up {
			return rung
		}
	}
	return value
}

// roundValuesNear lists, in rising order, the ends of the range and the valid
// round numbers within a decade or two of value.
func (p Param) roundValuesNear(value float64) []float64 {
	// In a range that reaches zero, nothing lies between 0 and ±smallest.
	smallest := 0.0
	if p.Min <= 0 && p.Max >= 0 {
		smallest = 1e-3 * min(1, max(-p.Min, p.Max))
		if value != 0 && math.Abs(value) < smallest {
			smallest = 0
		}
	}
	size := max(math.Abs(value), smallest, math.SmallestNonzeroFloat64)
	mantissas := []string{"1", "1.5", "2", "3", "5", "7"}
	if p.Kind == Integer && size <= 5 {
		size, mantissas = max(size, 1), []string{"1", "2", "3", "4", "5", "7"}
	}
	ladder := []float64{0, p.Min, p.Max}
	if p.Kind == Real && p.Max <= 1 && p.Min >= 0 {
		ladder = append(ladder, 0.8, 0.9, 0.95, 0.99, 0.999) // a share, such as a momentum, matters most near 1
	}
	decade := int(math.Floor(math.Log10(size)))
	for exponent := decade - 1; exponent <= decade+2; exponent++ {
		for _, mantissa := range mantissas {
			// Parsing gives the double that prints as the round number.
			if rung, _ := strconv.ParseFloat(mantissa+"e"+strconv.Itoa(exponent), 64); rung >= smallest && rung > 0 {
				ladder = append(ladder, rung, -rung)
			}
		}
	}
	slices.Sort(ladder)
	return slices.DeleteFunc(ladder, func(rung float64) bool { return p.Check(rung) != nil })
}

// tidy rounds a default to two digits.
func tidy(value float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'e', 1, 64), 64)
	return rounded
}
