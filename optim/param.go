package optim

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Params holds parameter values by name. A switch is 0 or 1.
type Params map[string]float64

// Kind is the sort of value that a parameter takes.
type Kind int

const (
	// Real is a positive number, explored on a log scale.
	Real Kind = iota
	// Integer is a whole number.
	Integer
	// Switch is off (0) or on (1).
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
}

// realParam declares a step, whose range must span the units of any data.
func realParam(name, label, help string) Param {
	return Param{Name: name, Label: label, Help: help, Kind: Real, Min: 1e-150, Max: 1e150}
}

var (
	stepParam  = realParam("step", "step", "Step size. Too small crawls; too large stalls or blows up.")
	batchParam = Param{
		Name: "batch", Label: "batch", Kind: Integer, Min: 1, Max: 1e9,
		Help: "Samples in a mini-batch, at most N. More means less noise, and fewer steps a pass.",
	}
)

// Range describes the valid values.
func (p Param) Range() string {
	switch {
	case p.Kind == Switch:
		return "on or off"
	case p.Kind == Integer && p.Max == p.Min+1:
		return p.Format(p.Min) + " or " + p.Format(p.Max)
	case p.Kind == Integer:
		return "a whole number from " + p.Format(p.Min) + " to " + p.Format(p.Max)
	}
	return "a positive number from " + p.Format(p.Min) + " to " + p.Format(p.Max)
}

// Check returns an error, giving the range, if value is not valid.
func (p Param) Check(value float64) error {
	if !(value >= p.Min && value <= p.Max) || p.Kind != Real && value != math.Trunc(value) {
		return fmt.Errorf("%s must be %s, not %g", p.Name, p.Range(), value)
	}
	return nil
}

// Parse reads and checks a value.
func (p Param) Parse(text string) (float64, error) {
	text = strings.TrimSpace(text)
	if p.Kind == Switch {
		if i := slices.Index([]string{"off", "on", "false", "true"}, strings.ToLower(text)); i >= 0 {
			return float64(i % 2), nil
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
	case p.Kind == Switch:
		return "on"
	case p.Kind == Integer:
		return strconv.FormatFloat(value, 'f', -1, 64)
	}
	return strconv.FormatFloat(value, 'g', -1, 64)
}

// Nudge returns the next round value above value, or below it if !up, staying
// in range. A parameter with two values toggles.
func (p Param) Nudge(value float64, up bool) float64 {
	if p.Kind != Real && p.Max == p.Min+1 {
		return p.Min + p.Max - value
	}
	mantissas := []string{"1", "1.5", "2", "3", "5", "7"}
	if p.Kind == Integer && value <= 5 {
		mantissas = []string{"1", "2", "3", "4", "5", "7"}
	}
	var ladder []float64
	decade := int(math.Floor(math.Log10(value)))
	for exponent := decade - 1; exponent <= decade+2; exponent++ {
		for _, mantissa := range mantissas {
			// Parsing gives the double that prints as the round number.
			rung, _ := strconv.ParseFloat(mantissa+"e"+strconv.Itoa(exponent), 64)
			if p.Check(rung) == nil {
				ladder = append(ladder, rung)
			}
		}
	}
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

// tidy rounds a default to two digits.
func tidy(value float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'e', 1, 64), 64)
	return rounded
}
