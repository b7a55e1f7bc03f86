package sweep

import (
	"fmt"
	"maps"
	"slices"

	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/source/origin"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// Method is a method with the parameters that the grid leaves alone.
type Method struct {
	Name    string         `json:"name"`
	Params  optim.Params   `json:"params"`
	Changes []trace.Change `json:"changes,omitempty"`
	origin.Origin
	// Declared describes a method that is not registered, such as a program's.
	Declared *trace.Declaration `json:"declared,omitempty"`
}

// ProgramMethod returns the method that a program's run has declared.
func ProgramMethod(r trace.Run) Method {
	return Method{Name: r.Method, Params: r.Initial, Origin: r.Origin, Declared: trace.Declare(r.Spec())}
}

// programMethod gives a program those of a recipe's parameters that it has.
func (r Request) programMethod(recipe trace.Recipe) (Method, error) {
	at := slices.IndexFunc(r.Programs, func(m Method) bool { return m.Origin == recipe.Origin })
	if at < 0 {
		return Method{}, fmt.Errorf("%s has not declared its parameters", recipe.Origin.Program)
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
	if m.Declared == nil {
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
