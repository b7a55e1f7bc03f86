package optim

import (
	"fmt"
	"slices"
	"strings"
)

// Method is one run of an optimizer. It belongs to one goroutine at a time.
type Method interface {
	// Step takes one inner step or one full gradient. It always reads samples.
	Step()
	// Set changes a parameter from the next step on.
	Set(name string, value float64) error
	// Point returns the current iterate, valid until the next Step.
	Point() []float64
	// Progress returns the counters.
	Progress() Progress
	// InverseHessianRange returns the extreme eigenvalues of the inverse Hessian
	// estimate, the paper's γ and Γ, or NaN if the method holds none.
	InverseHessianRange() (low, high float64)
	// Clone returns a run in the same state, with the same mini-batches to come.
	Clone() Method
	// Close gives back scratch memory. A later Step takes it again.
	Close()

	base() *core
}

// Progress is what a run has done so far.
type Progress struct {
	Steps  int64
	Passes float64 // samples read, over N
	// Evaluations counts the term gradients that the algorithm calls for,
	// whether computed or remembered.
	Evaluations int64
	StepLength  float64 // of the latest move

	FullGradients       int64
	Objective, Gradient float64 // value and norm at the latest full gradient, or NaN

	Pairs         int   // correction pairs in memory
	Kept, Skipped int64 // pairs so far
	Guarded       int64 // quasi-Newton steps that the safeguard shortened
	QuasiNewton   int64 // all quasi-Newton steps

	// Gap is the relative gap below the leading Ritz value, for lanczos, else NaN.
	// It is an upper bound, and GapDoubt is the second Ritz pair's relative residual.
	Gap, GapDoubt float64
}

// Spec describes a method.
type Spec struct {
	Name   string // in flags and JSON
	Title  string // in legends
	Help   string
	Params []Param
	// Rate names the parameter that most needs tuning, if there is one.
	Rate string

	momentOnly bool
	defaults   func(Problem) Params
	build      func(core) Method
}

var specs = []Spec{rsvLBFGSSpec, rsvrgSpec, vrPCASpec, rsgdSpec, rsrgSpec, rsvAnchorSpec, rlbfgsSpec, lanczosSpec}

// Specs lists the methods.
func Specs() []Spec { return slices.Clone(specs) }

// Lookup finds a method by name.
func Lookup(name string) (Spec, error) {
	var names []string
	for _, s := range specs {
		if s.Name == name {
			return s, nil
		}
		names = append(names, s.Name)
	}
	return Spec{}, fmt.Errorf("unknown method %q: the methods are %s", name, strings.Join(names, ", "))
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
	if s.momentOnly && !isMoment(p) {
		return fmt.Errorf("%s only finds leading eigenvectors: try rsvrg or rlbfgs on this problem", s.Name)
	}
	return nil
}

// Complete returns the given parameters, checked, with the rest at defaults
// that come from the problem's scale.
func (s Spec) Complete(p Problem, given Params) (Params, error) {
	if err := s.Suits(p); err != nil {
		return nil, err
	}
	params := s.defaults(p)
	for name, value := range given {
		if err := s.Check(name, value); err != nil {
			return nil, err
		}
		params[name] = value
	}
	return params, nil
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
	return spec.build(newCore(spec, p, params, options)), nil
}
