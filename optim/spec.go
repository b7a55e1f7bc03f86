package optim

import (
	"fmt"
	"strings"
)

// Spec describes a method. Flags, the panel, hints, sweeps and saved files all
// derive from it. [Register] needs Name and New; the rest may be left out.
type Spec struct {
	Name   string // in flags and JSON
	Title  string // in legends
	Help   string
	Params []Param
	// Rate names the parameter that most needs tuning, if there is one.
	Rate string
	// Sublinear says that the error falls like a power of the passes, as SGD's
	// does, so that after a few epochs the run always counts as stalled.
	Sublinear bool

	// New returns a run, which should embed the Base.
	New func(Base) Method `json:"-"`
	// Defaults returns the defaults that depend on the problem.
	Defaults func(Problem) Params `json:"-"`
	// Requires returns an error if the method cannot run on the problem. Its
	// text follows the method's name, as in "only finds eigenvectors".
	Requires func(Problem) error `json:"-"`
	// Diagnostics is behind [Spec.Facts].
	Diagnostics func(Params, Metrics) []Fact `json:"-"`
	// Hint is behind [Spec.Advise]. It returns "" to leave the usual advice.
	Hint func(Trouble) string `json:"-"`
	// Caution is behind [Spec.Remark].
	Caution func(changed string, params Params) string `json:"-"`
	// ExtraVectors counts the vectors that a run holds beyond the usual dozen.
	ExtraVectors func(Params) int `json:"-"`
}

// Param finds one of the method's parameters by name.
func (s Spec) Param(name string) (Param, error) {
	var names []string
	for _, p := range s.Params {
		if p.Name == name {
			return p, nil
		}
		names = append(names, p.Name)
	}
	if names == nil {
		return Param{}, fmt.Errorf("%s has no parameters, so %q cannot be set", s.Name, name)
	}
	return Param{}, fmt.Errorf("%s has no parameter %q: it has %s", s.Name, name, strings.Join(names, ", "))
}

// Check returns an error if the method has no such parameter or the value is
// out of range.
func (s Spec) Check(name string, value float64) error {
	p, err := s.Param(name)
	if err != nil {
		return err
	}
	return p.Check(value)
}

// Suits returns an error if the method cannot run on the problem.
func (s Spec) Suits(p Problem) error {
	if s.Requires == nil {
		return nil
	}
	if err := s.Requires(p); err != nil {
		return fmt.Errorf("%s %w", s.Name, err)
	}
	return nil
}

// Complete returns the given parameters, checked, with the rest at their defaults.
func (s Spec) Complete(p Problem, given Params) (Params, error) {
	if err := s.Suits(p); err != nil {
		return nil, err
	}
	var defaults Params
	if s.Defaults != nil {
		defaults = s.Defaults(p)
	}
	params := Params{}
	for name, value := range given {
		if err := s.Check(name, value); err != nil {
			return nil, err
		}
		params[name] = value
	}
	for _, param := range s.Params {
		if _, isGiven := given[param.Name]; isGiven {
			continue
		}
		if value, ok := defaults[param.Name]; ok {
			params[param.Name] = min(max(value, param.Min), param.Max)
		} else if params[param.Name] = param.Default; param.Check(param.Default) != nil {
			return nil, fmt.Errorf("%s has no default for %s: give it %s", s.Name, param.Name, param.Range())
		}
	}
	return params, nil
}

// Vectors estimates how many vectors, each the size of a point, a run holds.
func (s Spec) Vectors(params Params) int {
	const usual = 12
	if s.ExtraVectors == nil {
		return usual
	}
	return usual + s.ExtraVectors(params)
}
