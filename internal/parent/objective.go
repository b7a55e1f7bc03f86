package parent

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/optim"
)

// Declaration is what the parent says of its objective.
type Declaration struct {
	Title    string   `json:"title"`
	Samples  int      `json:"samples"`
	Manifold []Factor `json:"manifold"`
	// Error says that the parent measures the error of a point itself.
	Error bool `json:"error"`
	// Check asks for the gradient to be compared with finite differences.
	Check bool `json:"check"`
}

// Objective is a mean of terms that the parent computes. It is an [experiment.Script].
type Objective struct {
	declared Declaration
	link     *Link
	start    []float64 // nil if it is to be random
}

// NewObjective checks a declaration, and the start that came with it, if any.
func NewObjective(link *Link, declared Declaration, start []byte) (*Objective, error) {
	d, err := newDomain(declared.Manifold)
	switch {
	case err != nil:
		return nil, err
	case d.Dim() == 0:
		return nil, fmt.Errorf("%s has no direction to move in, so there is nothing to minimise", d)
	case declared.Samples < 1:
		return nil, errors.New("an objective needs at least one sample")
	case len(start) != 0 && len(start) != 8*d.Size():
		return nil, fmt.Errorf("x0 has %d values, and a point of %s has %d", len(start)/8, d, d.Size())
	}
	o := &Objective{declared: declared, link: link}
	if len(start) > 0 {
		arrays := make([]float64, d.Size())
		readFloats(arrays, start)
		o.start, err = d.point(arrays)
	}
	return o, err
}

// Title implements [experiment.Script].
func (o *Objective) Title() string { return safetext.Line(cmp.Or(o.declared.Title, "objective")) }

// Load implements [experiment.Script].
func (o *Objective) Load(ctx context.Context, seed uint64) (experiment.ScriptProblem, error) {
	p, err := o.problem(ctx, seed)
	if err != nil {
		return experiment.ScriptProblem{}, err
	}
	loaded := experiment.ScriptProblem{Problem: p, Manifold: p.domain.String(), Digest: p.digest(ctx.Done())}
	return loaded, ctx.Err()
}

func (o *Objective) newDomain() *domain {
	d, _ := newDomain(o.declared.Manifold) // NewObjective has accepted it
	return d
}

// problem evaluates the objective at its start, which the seed picks if the parent gave none.
func (o *Objective) problem(ctx context.Context, seed uint64) (*problem, error) {
	p := &problem{objective: o, domain: o.newDomain(), stop: ctx.Done()}
	start := o.start
	if start == nil {
		start = p.domain.random(rand.New(rand.NewPCG(seed, 0x7374617274)))
	}
	err := p.begin(start)
	if err == nil && o.declared.Check {
		err = checkGradient(p.newOracle(optim.Options{Stop: ctx.Done()}), p.first)
	}
	return p, cmp.Or(ctx.Err(), err)
}
