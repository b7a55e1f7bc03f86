package main

import (
	"math"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/optim"
)

// curve is a run's error at the start and after each epoch. Measuring it more
// often would cost more than the run, on problems whose error takes a pass.
type curve []point

type point struct{ Passes, Error float64 }

func (c curve) last() point { return c[len(c)-1] }

// passesTo interpolates the first time that the error reaches a target, or is +Inf.
func (c curve) passesTo(target float64) float64 {
	for i, to := range c {
		if to.Error <= target {
			if i == 0 {
				return 0
			}
			from := c[i-1]
			return from.Passes + (to.Passes-from.Passes)*math.Log(from.Error/target)/math.Log(from.Error/to.Error)
		}
	}
	return math.Inf(1)
}

// least is the least error so far.
func (c curve) least() float64 {
	least := math.Inf(1)
	for _, p := range c {
		least = min(least, p.Error)
	}
	return least
}

// beats reports whether c reaches the tolerance sooner or, if neither does, gets nearer.
func (c curve) beats(other curve, tol float64) bool {
	if ours, theirs := c.passesTo(tol), other.passesTo(tol); ours != theirs {
		return ours < theirs
	}
	return c.least() < other.least()
}

// follow runs a method until it converges, blows up or has used the budget.
func follow(exp *experiment.Experiment, method string, params optim.Params, seed uint64, budget float64) (c curve, err error) {
	m, err := optim.New(method, exp.Problem, params, optim.Options{Seed: seed, Threads: 1})
	if err != nil {
		return nil, err
	}
	defer m.Close()
	// An epoch falls short of two passes by less than a batch.
	epoch := 2 - (max(params["batch"], 1)-0.5)/float64(exp.Problem.Samples())
	for {
		value, err := exp.Gauge(m.Point())
		if err != nil || len(c) > 0 && !(value < 1e8*c[0].Error) {
			return c, err
		}
		passes := m.Progress().Passes
		if c = append(c, point{passes, max(value, 1e-300)}); value <= exp.Tol || passes >= budget {
			return c, nil
		}
		for m.Progress().Passes < passes+epoch {
			m.Step()
		}
	}
}
