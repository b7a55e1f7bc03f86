package optim

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
)

var registry = struct {
	sync.RWMutex
	specs []Spec
}{specs: []Spec{rsvLBFGSSpec, rsvrgSpec, vrPCASpec, rsgdSpec, rsrgSpec, rsvAnchorSpec, rlbfgsSpec, lanczosSpec, newtonSpec, gramSpec}}

// Register adds a method to those that [Specs], [Lookup] and [New] know, and so
// to the flags, the screen, sweeps and saved files of this program. Call it
// before those start. An empty Title or Label takes the Name.
func Register(s Spec) error {
	s = s.clone()
	s.Title = cmp.Or(s.Title, s.Name)
	for i, p := range s.Params {
		s.Params[i].Label = cmp.Or(p.Label, p.Name)
		if p.Kind == Switch {
			s.Params[i].Max = cmp.Or(p.Max, 1)
		}
	}
	registry.Lock()
	defer registry.Unlock()
	if err := s.validate(registry.specs); err != nil {
		return fmt.Errorf("cannot register the method %q: %w", s.Name, err)
	}
	registry.specs = append(registry.specs, s)
	return nil
}

// Names stand in flags, and in lists such as NAME:key=value,key=value.
var validName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_-]*$`)

const nameRule = "must be a letter followed by letters, digits, - or _"

func (s Spec) validate(others []Spec) error {
	switch {
	case !validName.MatchString(s.Name):
		return errors.New("its Name " + nameRule)
	case slices.ContainsFunc(others, func(o Spec) bool { return o.Name == s.Name }):
		return errors.New("that name is taken")
	case s.New == nil:
		return errors.New("it needs a New function")
	}
	if _, err := s.Param(s.Rate); s.Rate != "" && err != nil {
		return fmt.Errorf("its Rate %q is not one of its Params", s.Rate)
	}
	for i, p := range s.Params {
		switch {
		case !validName.MatchString(p.Name):
			return fmt.Errorf("the parameter name %q %s", p.Name, nameRule)
		case slices.ContainsFunc(s.Params[:i], func(q Param) bool { return q.Name == p.Name }):
			return fmt.Errorf("it declares %s twice", p.Name)
		case p.Kind < Real || p.Kind > Switch:
			return fmt.Errorf("the Kind of %s must be Real, Integer or Switch", p.Name)
		case !(p.Min < p.Max):
			return fmt.Errorf("%s needs a Min below its Max", p.Name)
		case p.Kind == Switch && (p.Min != 0 || p.Max != 1 && p.Max != 2):
			return fmt.Errorf("the switch %s needs a Min of 0 and a Max of 1 or 2", p.Name)
		case s.Defaults == nil && p.Check(p.Default) != nil:
			return fmt.Errorf("%s needs a Default that is %s", p.Name, p.Range())
		}
		for _, other := range others {
			if q, err := other.Param(p.Name); err == nil && q.Kind != p.Kind {
				return fmt.Errorf("%s has a %s of another Kind, and they would share a flag: rename yours", other.Name, p.Name)
			}
		}
	}
	return nil
}

func (s Spec) clone() Spec {
	s.Params = slices.Clone(s.Params)
	return s
}

// Specs returns copies of the methods' descriptions, the built-in ones first.
func Specs() []Spec {
	registry.RLock()
	defer registry.RUnlock()
	specs := make([]Spec, len(registry.specs))
	for i, s := range registry.specs {
		specs[i] = s.clone()
	}
	return specs
}

// Lookup returns a copy of the named method's description.
func Lookup(name string) (Spec, error) {
	registry.RLock()
	defer registry.RUnlock()
	var names []string
	for _, s := range registry.specs {
		if s.Name == name {
			return s.clone(), nil
		}
		names = append(names, s.Name)
	}
	return Spec{}, fmt.Errorf("unknown method %q: the methods are %s", name, strings.Join(names, ", "))
}

// New starts a run of the named method. Parameters left out take their defaults.
func New(name string, p Problem, params Params, options Options) (Method, error) {
	spec, err := Lookup(name)
	if err != nil {
		return nil, err
	}
	if params, err = spec.Complete(p, params); err != nil {
		return nil, err
	}
	return spec.New(newBase(spec, p, params, options)), nil
}
