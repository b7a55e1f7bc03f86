package session

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/source/origin"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/presets"
)

// ErrPlan marks an error in what was asked for, as against in the data.
var ErrPlan = errors.New("bad plan")

type planError struct{ error }

func (planError) Is(target error) bool { return target == ErrPlan }

// Plan is what a user asks for, before the experiment and its defaults are known.
type Plan struct {
	// Methods, if any, replace the experiment's runs. A method that the
	// experiment has too starts from the parameters that it has there.
	Methods []trace.Recipe
	// Programs are commands, which run beside the methods.
	Programs []string
	// Logs, if not nil, lists the watched runs, which may come and go.
	Logs func() []trace.Recipe
	// Params and Changes apply to every run that has the parameter.
	Params  optim.Params
	Changes []trace.Change
	// A nil setting takes the experiment's default.
	Passes, Tol, Speed *float64
	Threads, Seeds     int
	Twins              bool
}

// Config returns the settings, with the experiment's defaults for the rest.
func (p Plan) Config(exp *experiment.Experiment) trace.Config {
	or := func(given *float64, otherwise float64) float64 {
		if given != nil {
			return *given
		}
		return otherwise
	}
	return trace.Config{
		Passes: or(p.Passes, exp.Passes), Tol: or(p.Tol, exp.Tol), Speed: or(p.Speed, exp.Speed),
		Threads: p.Threads, Seeds: p.Seeds, Twins: p.Twins,
	}
}

// Recipes returns the runs to make. Its errors match [ErrPlan].
func (p Plan) Recipes(exp *experiment.Experiment) ([]trace.Recipe, error) {
	asked := p.Methods
	if len(asked) == 0 {
		for _, run := range exp.Runs {
			asked = append(asked, trace.Recipe{Method: run.Method})
		}
	}
	unused := slices.Sorted(maps.Keys(p.Params))
	for _, c := range p.Changes {
		unused = append(unused, c.Name)
	}
	names := slices.Clone(unused)
	var recipes []trace.Recipe
	for _, ask := range asked {
		spec, err := optim.Lookup(ask.Method)
		if err == nil {
			err = spec.Suits(exp.Problem)
		}
		if err != nil {
			return nil, planError{err}
		}
		has := func(name string) bool { _, err := spec.Param(name); return err == nil }
		recipe := DefaultRecipe(exp, ask.Method)
		for name, value := range p.Params {
			if has(name) {
				recipe.Params[name] = value
			}
		}
		maps.Copy(recipe.Params, ask.Params)
		recipe.Changes = slices.DeleteFunc(slices.Concat(ask.Changes, p.Changes), func(c trace.Change) bool { return !has(c.Name) })
		recipes, unused = append(recipes, recipe), slices.DeleteFunc(unused, has)
	}
	// A program's parameters are not known until it has started. It must have
	// those that no other run can.
	optional := slices.DeleteFunc(names, func(name string) bool { return len(p.Programs) == 1 && slices.Contains(unused, name) })
	for _, command := range p.Programs {
		recipes = append(recipes, trace.Recipe{
			Origin: origin.Origin{Program: command}, Params: p.Params, Changes: p.Changes, Optional: optional,
		})
	}
	if len(unused) > 0 && len(p.Programs) == 0 {
		return nil, planError{fmt.Errorf("no run has the parameter %s: leave it out, or add a --method that has it", unused[0])}
	}
	return recipes, nil
}

// DefaultRecipe returns a method as the experiment runs it. One that it does
// not run gets the batch size of those that it does.
func DefaultRecipe(exp *experiment.Experiment, method string) trace.Recipe {
	recipe := trace.Recipe{Method: method, Params: optim.Params{}}
	if i := slices.IndexFunc(exp.Runs, func(r presets.Run) bool { return r.Method == method }); i >= 0 {
		maps.Copy(recipe.Params, exp.Runs[i].Params)
	} else if spec, err := optim.Lookup(method); err == nil && len(exp.Runs) > 0 {
		for _, p := range spec.Params {
			if size, given := exp.Runs[0].Params[p.Name]; given && p.CountsSamples && p.Check(size) == nil {
				recipe.Params[p.Name] = size
			}
		}
	}
	return recipe
}

// Start begins the planned session.
func (p Plan) Start(ctx context.Context, exp *experiment.Experiment) (*Session, error) {
	recipes, err := p.Recipes(exp)
	if err != nil {
		return nil, err
	}
	s := newSession(ctx, exp, p.Config(exp))
	if p.Logs != nil {
		s.following = following{list: p.Logs, listed: p.Logs()}
	}
	return s.begin(append(recipes, s.following.listed...))
}
