// Package sweep searches a grid of parameters for the fewest passes to the
// tolerance, stopping losers early. docs/sweep.md describes it and its file.
package sweep

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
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

// Method is a method with the parameters that the grid leaves alone.
type Method struct {
	Name    string         `json:"name"`
	Params  optim.Params   `json:"params"`
	Changes []trace.Change `json:"changes,omitempty"`
	// Program is the command that computes the method, which it has declared.
	Program  string             `json:"program,omitempty"`
	Declared *trace.Declaration `json:"declared,omitempty"`
}

// ProgramMethod returns the method that a program's run has declared.
func ProgramMethod(r trace.Run) Method {
	return Method{Name: r.Method, Params: r.Initial, Program: r.Program, Declared: trace.Declare(r.Spec())}
}

// Programs lists the commands that the sweep runs.
func (s Setup) Programs() (commands []string) {
	for _, m := range s.Methods {
		if m.Program != "" && !slices.Contains(commands, m.Program) {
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
		Data: trace.WithAbsolutePaths(exp.Info), Grid: r.Grid, Seeds: r.Seeds,
		Passes: config.Passes, Tol: config.Tol, Halving: r.Halving, Shard: r.Shard,
	}
	for _, recipe := range recipes {
		m := Method{Name: recipe.Method, Changes: recipe.Changes}
		if recipe.Program != "" {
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

// programMethod gives a program those of a recipe's parameters that it has.
func (r Request) programMethod(recipe trace.Recipe) (Method, error) {
	at := slices.IndexFunc(r.Programs, func(m Method) bool { return m.Program == recipe.Program })
	if at < 0 {
		return Method{}, fmt.Errorf("%s has not declared its parameters", recipe.Program)
	}
	m := r.Programs[at]
	m.Params = maps.Clone(m.Params)
	// One that it must have is kept, for the check of the setup to refuse.
	applies := func(name string) bool {
		_, has := m.Params[name]
		return has || !slices.Contains(recipe.Optional, name)
	}
	m.Changes = slices.DeleteFunc(slices.Clone(recipe.Changes), func(c trace.Change) bool { return !applies(c.Name) })
	for name, value := range recipe.Params {
		if applies(name) {
			m.Params[name] = value
		}
	}
	return m, nil
}

func (m Method) lookup() (optim.Spec, error) {
	if m.Program == "" || m.Declared == nil {
		return optim.Lookup(m.Name)
	}
	spec, err := m.Declared.Spec(safetext.Line(m.Name))
	if err != nil {
		return optim.Spec{}, err
	}
	return *spec, nil
}

// spec is for a method that has been checked.
func (m Method) spec() optim.Spec {
	spec, _ := m.lookup()
	return spec
}

// axesOf returns the axes of the grid that a method has.
func (s Setup) axesOf(m Method) []Axis {
	spec := m.spec()
	return slices.DeleteFunc(slices.Clone(s.Grid), func(a Axis) bool { _, err := spec.Param(a.Name); return err != nil })
}

func (s Setup) check() error {
	trials := 0.0
	for _, m := range s.Methods {
		if err := s.checkMethod(m); err != nil {
			return err
		}
		count := float64(s.Seeds)
		for _, axis := range s.axesOf(m) {
			count *= float64(len(axis.Values))
		}
		trials += count
	}
	for _, axis := range s.Grid {
		if !slices.ContainsFunc(s.Methods, func(m Method) bool { _, err := m.spec().Param(axis.Name); return err == nil }) {
			return fmt.Errorf("no run has the parameter %s: leave it out, or add a --method that has it", axis.Name)
		}
	}
	switch {
	case trials > MaxTrials:
		return fmt.Errorf("the grid and the seeds make %.0f trials, and the limit is %d: use fewer values, then search again around the winner", trials, MaxTrials)
	case trials < 1 || len(s.Grid) == 0 || s.Passes < 0 || s.Passes == 0 && s.Programs() == nil || s.Tol < 0:
		return errors.New("its methods, grid, seeds, passes or tol are missing or wrong")
	case s.Shard.Index < 1 || s.Shard.Index > s.Shard.Count || s.Shard.Count > MaxTrials || s.Halving && s.Shard != Whole:
		return fmt.Errorf("there can be no shard %v", s.Shard)
	}
	return nil
}

func (s Setup) checkMethod(m Method) error {
	spec, err := m.lookup()
	if err != nil {
		return err
	}
	errs, axes := []error{}, s.axesOf(m)
	for _, p := range spec.Params {
		if _, fixed := m.Params[p.Name]; fixed == slices.ContainsFunc(axes, func(a Axis) bool { return a.Name == p.Name }) {
			return fmt.Errorf("%s needs %s either fixed or on the grid", m.Name, p.Name)
		}
	}
	for name, value := range m.Params {
		errs = append(errs, spec.Check(name, value))
	}
	for _, c := range m.Changes {
		errs = append(errs, spec.Check(c.Name, c.To))
	}
	for i, axis := range axes {
		if len(axis.Values) == 0 || !slices.IsSorted(axis.Values) || slices.ContainsFunc(axes[:i], func(a Axis) bool { return a.Name == axis.Name }) {
			return fmt.Errorf("the values of %s are missing, out of order or given twice", axis.Name)
		}
		for _, value := range axis.Values {
			errs = append(errs, spec.Check(axis.Name, value))
		}
	}
	return errors.Join(errs...)
}

// difference names the first thing, besides the shard, in which two setups
// differ. It is empty if they are the same sweep.
func (s Setup) difference(other Setup) string {
	sameMethod := func(a, b Method) bool {
		return a.Name == b.Name && a.Program == b.Program && maps.Equal(a.Params, b.Params) && slices.Equal(a.Changes, b.Changes)
	}
	sameAxis := func(a, b Axis) bool { return a.Name == b.Name && slices.Equal(a.Values, b.Values) }
	switch {
	case s.Data.Source.Seed != other.Data.Source.Seed || s.Seeds != other.Seeds:
		return "seeds"
	case dataIdentity(s.Data) != dataIdentity(other.Data):
		return "data"
	case !slices.EqualFunc(s.Grid, other.Grid, sameAxis):
		return "grid"
	case !slices.EqualFunc(s.Methods, other.Methods, sameMethod):
		return "methods or fixed parameters"
	case s.Passes != other.Passes:
		return "--passes"
	case s.Tol != other.Tol:
		return "--tol"
	case s.Halving != other.Halving:
		return "--halving"
	case s.Shard.Count != other.Shard.Count:
		return "number of shards"
	}
	return ""
}

// dataIdentity leaves out the paths of files, which differ between machines.
func dataIdentity(data experiment.Info) string {
	identity := fmt.Sprintln(data.Problem, data.Samples, data.Dim, data.Digest)
	if source := data.Source; source.Preset != "" {
		source.Dim, source.Samples = 0, 0
		identity += fmt.Sprint(source.Reseeded(0).Args())
	}
	return identity
}
