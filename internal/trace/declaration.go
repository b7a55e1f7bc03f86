package trace

import (
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/optim"
)

// Declaration describes a method in a saved file, so that a geotune that lacks
// the method can still show its runs.
type Declaration struct {
	Title  string          `json:"title"`
	Params []declaredParam `json:"params"`
	Rate   string          `json:"rate,omitempty"`
}

type declaredParam struct {
	Name  string `json:"name"`
	Label string `json:"label"`
	Kind  string `json:"kind"`
	Min   Number `json:"min"`
	Max   Number `json:"max"`
}

var kindNames = []string{optim.Real: "real", optim.Integer: "integer", optim.Switch: "switch"}

// Declare returns the part of a method's description that is saved.
func Declare(spec optim.Spec) *Declaration {
	d := &Declaration{Title: spec.Title, Rate: spec.Rate, Params: []declaredParam{}}
	for _, p := range spec.Params {
		d.Params = append(d.Params, declaredParam{p.Name, p.Label, kindNames[p.Kind], Number(p.Min), Number(p.Max)})
	}
	return d
}

// Spec returns the method that was declared, with its texts safe to print.
func (d *Declaration) Spec(name string) (*optim.Spec, error) {
	spec := &optim.Spec{Name: name, Title: safetext.Line(d.Title), Rate: safetext.Line(d.Rate)}
	for _, p := range d.Params {
		kind := slices.Index(kindNames, p.Kind)
		if kind < 0 || !(p.Min <= p.Max) {
			return nil, fmt.Errorf("the kind or range of its parameter %q is wrong", p.Name)
		}
		spec.Params = append(spec.Params, optim.Param{
			Name: safetext.Line(p.Name), Label: safetext.Line(p.Label), Kind: optim.Kind(kind), Min: float64(p.Min), Max: float64(p.Max),
		})
	}
	return spec, nil
}
