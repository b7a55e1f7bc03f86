package main

import (
	"fmt"
	"math"
	"os"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/optim"
)

// setting is a place on rSVRG's grid: a step of √2^step / L, and a batch of 4^batch.
type setting struct{ step, batch int }

func (s setting) params(p optim.Problem) optim.Params {
	return optim.Params{"step": math.Pow(2, float64(s.step)/2) / p.Scale().Curvature, "batch": math.Pow(4, float64(s.batch))}
}

// neighbours go with a step that is the same, or grows like the batch or its root.
func (s setting) neighbours() []setting {
	all := []setting{{s.step + 1, s.batch}, {s.step - 1, s.batch}, {s.step + 2, s.batch}, {s.step - 2, s.batch}}
	for _, way := range []int{1, -1} {
		for _, steps := range []int{4, 2, 0} {
			all = append(all, setting{s.step + way*steps, s.batch + way})
		}
	}
	return all
}

// tuneRSVRG finds a setting that none of its neighbours beats on seed 0, over
// the whole budget. It starts from the best step of short runs at batch 16.
func tuneRSVRG(exp *experiment.Experiment, budget float64) (optim.Params, error) {
	var best setting
	var record curve
	try := func(s setting, budget float64) (bool, error) {
		params := s.params(exp.Problem)
		if s.batch < 0 || params["batch"] > float64(exp.Problem.Samples()) {
			return false, nil
		}
		c, err := follow(exp, "rsvrg", params, 0, min(budget, record.passesTo(exp.Tol)))
		if err != nil || record != nil && !c.beats(record, exp.Tol) {
			return false, err
		}
		best, record = s, c
		return true, nil
	}
	for step := -12; step <= 10; step += 2 {
		if _, err := try(setting{step, 2}, budget/10); err != nil {
			return nil, err
		}
	}
	record = nil
	tried := map[setting]bool{}
	for queue := []setting{best}; len(queue) > 0; {
		s := queue[0]
		if queue = queue[1:]; tried[s] {
			continue
		}
		tried[s] = true
		if better, err := try(s, budget); err != nil {
			return nil, err
		} else if better {
			fmt.Fprintf(os.Stderr, "  rSVRG %v: %.0e at pass %.0f\n", s.params(exp.Problem), record.last().Error, record.last().Passes)
			queue = s.neighbours()
		}
	}
	return best.params(exp.Problem), nil
}
