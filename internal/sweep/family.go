package sweep

import (
	"maps"
	"slices"

	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// family is one method's part of the grid. Settings are numbered through the
// methods in order, and within one with the last axis turning fastest.
type family struct {
	Method
	title        string
	axes         []Axis
	first, count int
}

func (s Setup) families() []family {
	var families []family
	next := 0
	for _, m := range s.Methods {
		f := family{Method: m, title: s.titleOf(m), axes: s.axesOf(m), first: next, count: 1}
		for _, axis := range f.axes {
			f.count *= len(axis.Values)
		}
		families, next = append(families, f), next+f.count
	}
	return families
}

// position returns which of an axis's values a setting has.
func (f family) position(setting, axis int) int {
	rest := setting - f.first
	for _, faster := range f.axes[axis+1:] {
		rest /= len(faster.Values)
	}
	return rest % len(f.axes[axis].Values)
}

func (f family) recipe(setting int) trace.Recipe {
	params := optim.Params{}
	maps.Copy(params, f.Params)
	for i, axis := range f.axes {
		params[axis.Name] = axis.Values[f.position(setting, i)]
	}
	return trace.Recipe{Method: f.Name, Origin: f.Origin, Params: params, Changes: f.Changes}
}

// titleOf names a method, with the parameters that tell it from others of its name.
func (s Setup) titleOf(m Method) string {
	spec := m.spec()
	title := spec.Title
	for _, p := range spec.Params {
		if slices.ContainsFunc(s.Methods, func(o Method) bool { return o.Name == m.Name && o.Params[p.Name] != m.Params[p.Name] }) {
			title += " " + p.Label + "=" + p.Format(m.Params[p.Name])
		}
	}
	return title
}

// param describes one of the family's axes.
func (f family) param(axis int) optim.Param {
	p, _ := f.spec().Param(f.axes[axis].Name) // axesOf has found it
	return p
}
