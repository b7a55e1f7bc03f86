package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"sync"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/parallel"
	"github.com/geotune/geotune/internal/source"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/presets"
)

// study is the work on one preset.
type study struct {
	preset presets.Preset
	dim    int
	cache  *cache
	rows   []*row
}

// outcome is how one run ended.
type outcome struct {
	Converged bool
	Passes    float64
	Error     trace.Number
	Place     int // in the grid
}

// data loads one seed's experiment if a run turns out to need it.
type data struct {
	*study
	seed uint64
	load func() (*experiment.Experiment, error)
}

// eachRow works on the rows side by side, a core each, sharing one seed's data.
func (s *study) eachRow(seed uint64, work func(data, *row) error) error {
	var exp *experiment.Experiment
	d := data{s, seed, sync.OnceValues(func() (_ *experiment.Experiment, err error) {
		fmt.Fprintf(os.Stderr, "%s, seed %d\n", s.preset.Name, seed)
		exp, err = experiment.Load(context.Background(), experiment.Source{Preset: s.preset.Name, Dim: s.dim, Seed: seed}, 0, nil)
		return exp, err
	})}
	errs := make([]error, len(s.rows))
	parallel.NewTeam(0, nil).Run(parallel.Func(func(i, _ int) { errs[i] = work(d, s.rows[i]) }), len(s.rows))
	if exp != nil {
		errs = append(errs, exp.Close())
	}
	return errors.Join(errs...)
}

func (s *study) tune() error {
	everywhere := make([]int, len(grid))
	for i := range everywhere {
		everywhere[i] = i
	}
	return s.eachRow(0, func(d data, r *row) error {
		if !r.tuned {
			return nil
		}
		best, err := d.race(r, everywhere)
		r.chosen = best.Place
		fmt.Fprintf(os.Stderr, "  %s: %g\n", r.label, grid[r.chosen]*r.unit)
		return err
	})
}

func (s *study) measure(seed uint64) error {
	return s.eachRow(seed, func(d data, r *row) error {
		places := []int{r.chosen}
		if r.perSeed {
			places = slices.Compact([]int{max(r.chosen-1, 0), r.chosen, min(r.chosen+1, len(grid)-1)})
		}
		best, err := d.race(r, places)
		r.outcomes = append(r.outcomes, best)
		return err
	})
}

// race runs a row at some places in the grid, in step, and returns the first to
// converge, or else the one with the least error.
func (d data) race(r *row, places []int) (outcome, error) {
	config := trace.Config{Passes: d.preset.Passes, Tol: d.preset.Tol, Threads: 1}
	if r.budget > 0 {
		config.Passes = r.budget
	}
	var candidates []optim.Params
	for _, place := range places {
		candidates = append(candidates, r.paramsAt(d.preset, place))
	}
	key := fmt.Sprint(d.preset.Name, d.dim, d.seed, r.method, config, candidates)
	best, err := cached(d.cache, key, func() (outcome, error) {
		exp, err := d.load()
		if err != nil {
			return outcome{}, err
		}
		var trials []source.Source
		for _, params := range candidates {
			trial, err := source.New(context.Background(), exp, trace.Recipe{Method: r.method, Params: params}, config)
			if err != nil {
				return outcome{}, err
			}
			defer trial.Close()
			trials = append(trials, trial)
		}
		return runInStep(trials), nil
	})
	best.Place = places[best.Place]
	return best, err
}

// runInStep drops a trial once, after four passes, it has gained less than half
// the leader's decades.
func runInStep(all []source.Source) outcome {
	compare := func(a, b source.Source) int { return trace.Compare(source.Picture(a), source.Picture(b)) }
	decades := func(t source.Source) float64 {
		return math.Log10(source.Picture(t).Trace[0].Error / source.Picture(t).Now.Error)
	}
	racing := slices.Clone(all)
	for passes := 2.0; ; passes += 2 {
		for _, t := range racing {
			source.AdvanceTo(context.Background(), t, passes)
		}
		leader := slices.MinFunc(all, compare)
		racing = slices.DeleteFunc(racing, func(t source.Source) bool {
			out := source.Picture(t).Finished() || t != leader && passes >= 4 && decades(t) < decades(leader)/2
			if out {
				t.Close()
			}
			return out
		})
		if r := source.Picture(leader); r.Status == optim.Converged || len(racing) == 0 {
			return outcome{r.Status == optim.Converged, r.Now.Passes, trace.Number(r.Now.Error), slices.Index(all, leader)}
		}
	}
}
