package main

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parallel"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/optim/objective"
	"github.com/geotune/geotune/presets"
)

// data is one data set, in memory for geotune and in a file for the peers.
type data struct {
	*problem.Data
	problem objective.Problem
	file    string
}

func (b *bench) makeData(source experiment.Source) (d data, err error) {
	source.Seed, d.file = 1, filepath.Join(b.folder, "data.npy")
	if d.Data, err = source.Data(context.Background(), 0, nil); err != nil {
		return d, err
	}
	if d.problem, err = d.Objective(optim.Options{}); err != nil {
		return d, err
	}
	return d, dataset.Write(context.Background(), d.file, dataset.Output{Shape: d.Dims(), Values: d.Values})
}

// timed returns the best time of as many runs as fit in a second, as peers.py does.
func timed(run func()) float64 {
	best := math.Inf(1)
	for stop := time.Now().Add(time.Second); time.Now().Before(stop); {
		begin := time.Now()
		run()
		best = min(best, time.Since(begin).Seconds())
	}
	return best
}

// contest is one task for both sides.
type contest struct {
	data
	task string
	// tolerance, if not zero, disqualifies a peer whose residual is larger.
	tolerance float64
	threads   []int // to try for the peers
	ours      []func()
}

// compare alternates between the sides, so that a slow spell hits both.
func (b *bench) compare(c contest) (ours []float64, theirs []timing, err error) {
	ours = slices.Repeat([]float64{math.Inf(1)}, len(c.ours))
	for range b.rounds {
		for i, run := range c.ours {
			ours[i] = min(ours[i], timed(run))
		}
		for _, threads := range c.threads {
			timings, err := b.timePeers(c, threads)
			if err != nil {
				return nil, nil, err
			}
			for _, t := range timings {
				if c.tolerance == 0 || t.Residual <= c.tolerance {
					theirs = keepBest(theirs, t)
				}
			}
		}
	}
	if theirs == nil {
		return nil, nil, fmt.Errorf("no peer reached %g in the %s task", c.tolerance, c.task)
	}
	return ours, theirs, nil
}

func oneAndAllCores() []int { return slices.Compact([]int{1, runtime.NumCPU()}) }

func (b *bench) gradients() error {
	printHeader("Karcher gradient, one core", "geotune, a matrix", "NumPy, a matrix", "speed-up")
	for _, n := range []int{3, 10, 32, 64, 100} {
		d, err := b.makeData(experiment.Source{Preset: "karcher-1e3", Dim: n, Samples: 20_000 / n})
		if err != nil {
			return err
		}
		oracle, x, gradient := d.problem.Oracle(optim.Options{Threads: 1}), d.problem.Start(1), make([]float64, n*n)
		ours, theirs, err := b.compare(contest{data: d, task: "gradient", threads: []int{1}, ours: []func(){
			func() { oracle.Full(gradient, x, false) },
		}})
		if err != nil {
			return err
		}
		peer, count := theirs[0], float64(d.Samples)
		if norm := linalg.Norm(gradient); !(math.Abs(norm/peer.Residual-1) < 1e-12) {
			return fmt.Errorf("at %d×%d the gradient's norm is %v, and NumPy's is %v", n, n, norm, peer.Residual)
		}
		printRow(fmt.Sprintf("%d×%d", n, n), duration(ours[0]/count), duration(peer.Seconds/count), ratio(peer.Seconds, ours[0]))
	}
	return nil
}

func (b *bench) passes() error {
	preset, err := presets.Find("eig-0.01")
	if err != nil {
		return err
	}
	d, err := b.makeData(experiment.Source{Preset: preset.Name})
	if err != nil {
		return err
	}
	method, err := optim.New(preset.Runs[0].Method, d.problem, preset.Runs[0].Params, optim.Options{Seed: 1})
	if err != nil {
		return err
	}
	advance := func(m optim.Method, passes float64) {
		for until := m.Progress().Passes + passes; m.Progress().Passes < until-1e-9; {
			m.Step()
		}
	}
	for method.Progress().Pairs < int(preset.Runs[0].Params["M"]) { // steps cost less until then
		advance(method, 2)
	}
	oracle, x, gradient := d.problem.Oracle(optim.Options{}), d.problem.Start(1), make([]float64, d.Dim)
	ours, theirs, err := b.compare(contest{data: d, task: "sweep", threads: oneAndAllCores(), ours: []func(){
		func() { readOnce(d.Values) },
		func() { oracle.Full(gradient, x, false) },
		func() { advance(method.Clone(), 2) },
	}})
	if err != nil {
		return err
	}
	read := min(ours[0], theirs[1].Seconds)
	printHeader("`"+preset.Name+"`, all cores", "time", "over reading once")
	row := func(name string, seconds float64) { printRow(name, duration(seconds), ratio(seconds, read)) }
	row("reading the data once, at the quicker of geotune and NumPy", read)
	row("a full gradient", ours[1])
	row("an rSV-LBFGS epoch", ours[2])
	row("a full gradient in NumPy", theirs[0].Seconds)
	return nil
}

// readOnce streams the values through every core, with one multiply-add for two.
func readOnce(values []float64) {
	const shards = 32
	parallel.NewTeam(0, nil).Run(parallel.Func(func(shard, _ int) {
		from, to := parallel.Span(shard, shards, len(values), 16)
		linalg.Dot(values[from:(from+to)/2], values[(from+to)/2:to])
	}), shards)
}
