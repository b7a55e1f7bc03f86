package experiment

import (
	"context"
	"fmt"

	"github.com/geotune/geotune/optim/objective"
)

// Script is the process that started geotune on an objective of its own.
type Script interface {
	// Title names the objective.
	Title() string
	// Load evaluates and checks the objective. The seed picks its start, if that is random.
	Load(ctx context.Context, seed uint64) (ScriptProblem, error)
}

// ScriptProblem is a script's objective, ready to run.
type ScriptProblem struct {
	Problem  objective.Problem
	Manifold string // its name
	Digest   string // changes when the objective does
}

type scriptKey struct{}

// WithScript returns a context under which a source with an Objective can be loaded.
func WithScript(ctx context.Context, script Script) context.Context {
	return context.WithValue(ctx, scriptKey{}, script)
}

// scriptTol is the square of the relative gradient norm at which geotune.minimize stops.
const scriptTol = 1e-12

func fromScript(ctx context.Context, source Source, threads int, progress Progress) (*Experiment, error) {
	script, ok := ctx.Value(scriptKey{}).(Script)
	if !ok {
		return nil, fmt.Errorf("the objective of %s is computed by its script, so run that in place of geotune, "+
			"with the same arguments", source.Title())
	}
	progress.report("checking the objective", -1)
	loaded, err := script.Load(ctx, source.dataSeed())
	if err != nil {
		return nil, err
	}
	p := loaded.Problem
	e := withDefaults(p, Info{
		Source: source, Title: source.Title(), Problem: custom, Samples: p.Samples(), Dim: p.Manifold().Dim(),
		Manifold: loaded.Manifold, Digest: loaded.Digest,
	})
	e.Tol = scriptTol
	e.CostlyGauge = true
	p.Scale() // The first call waits for the script, which starting a run must not.
	return e, e.prepare(ctx, threads, progress)
}
