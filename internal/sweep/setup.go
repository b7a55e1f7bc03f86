// Package sweep searches a grid of parameters for the fewest passes to the
// tolerance, stopping losers early. docs/sweep.md describes it and its file.
package sweep

import (
	"errors"
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/study"
)

// MaxTrials bounds the settings times the seeds, and so the size of a sweep's file.
const MaxTrials = 200_000

// Request is what a user asks for, besides the data and the runs.
type Request struct {
	Grid    []Axis
	Seeds   int // consecutive ones, from the source's
	Halving bool
	Shard   Shard
	// Programs has a [ProgramMethod] for each of the plan's programs.
	Programs []Method
}

// Shard is part Index, from 1, of a sweep split Count ways.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

// Whole is the shard of a sweep that is not split.
var Whole = Shard{1, 1}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

func (s Shard) holds(setting int) bool { return setting%s.Count == s.Index-1 }

// Setup is all that decides a sweep's numbers. It heads the sweep's file.
type Setup struct {
	Data    experiment.Info `json:"data"`
	Methods []Method        `json:"methods"`
	Grid    []Axis          `json:"grid"`
	Seeds   int             `json:"seeds"`
	Passes  float64         `json:"passes"`
	Tol     float64         `json:"tol"`
	Halving bool            `json:"halving"`
	Shard   Shard           `json:"shard"`
}

// Programs lists the commands that the sweep runs.
func (s Setup) Programs() (commands []string) {
	for _, m := range s.Methods {
		if m.Abilities().Process() && !slices.Contains(commands, m.Program) {
			commands = append(commands, m.Program)
		}
	}
	return commands
}

// Check finds what is wrong with a request whatever the data.
func (r Request) Check(plan session.Plan) error {
	for i, axis := range r.Grid {
		_, fixed := plan.Params[axis.Name]
		for _, m := range plan.Methods {
			_, set := m.Params[axis.Name]
			fixed = fixed || set
		}
		switch {
		case fixed:
			return fmt.Errorf("%s is both fixed and on the grid: give it once", axis.Name)
		case slices.ContainsFunc(r.Grid[:i], func(a Axis) bool { return a.Name == axis.Name }):
			return fmt.Errorf("%s is on the grid twice: join its values with commas", axis.Name)
		}
	}
	switch {
	case len(r.Grid) == 0:
		return errors.New("say what to search, such as --grid 'eta2=1e-3..1:7' --grid 'M=2,10'")
	case plan.Passes != nil && *plan.Passes == 0 && (len(plan.Programs) == 0 || len(plan.Methods) > 0):
		return errors.New("a sweep needs a budget: --passes must be above 0")
	case r.Halving && r.Shard != Whole:
		return errors.New("halving needs every trial in one process: leave out --shard or --halving=on")
	}
	return nil
}

// Setup settles a request. The methods are those that the plan names, or else
// those of the experiment that have a parameter on the grid, and its programs.
func (r Request) Setup(exp *experiment.Experiment, plan session.Plan) (Setup, error) {
	if err := r.Check(plan); err != nil {
		return Setup{}, err
	}
	recipes, err := plan.Recipes(exp)
	if err != nil {
		return Setup{}, err
	}
	config := plan.Config(exp)
	s := Setup{
		Data: study.WithAbsolutePaths(exp.Info), Grid: r.Grid, Seeds: r.Seeds,
		Passes: config.Passes, Tol: config.Tol, Halving: r.Halving, Shard: r.Shard,
	}
	for _, recipe := range recipes {
		m := Method{Name: recipe.Method, Changes: recipe.Changes}
		if recipe.Origin.Abilities().Process() {
			m, err = r.programMethod(recipe)
		} else if len(plan.Programs) > 0 && len(plan.Methods) == 0 {
			continue
		} else {
			m.Params, err = m.spec().Complete(exp.Problem, recipe.Params)
		}
		if err != nil {
			return Setup{}, err
		}
		axes := s.axesOf(m)
		for _, axis := range axes {
			delete(m.Params, axis.Name)
		}
		if len(axes) > 0 || len(plan.Methods)+len(plan.Programs) > 0 {
			s.Methods = append(s.Methods, m)
		}
	}
	return s, s.check()
}

// axesOf returns the axes of the grid that a method has.
func (s Setup) axesOf(m Method) []Axis {
	spec := m.spec()
	return slices.DeleteFunc(slices.Clone(s.Grid), func(a Axis) bool { _, err := spec.Param(a.Name); return err != nil })
}
