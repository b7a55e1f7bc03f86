// Command halving measures what successive halving saves and what it costs, on
// both quick presets, and prints the table of docs/sweep.md. It fails if any
// sweep misses the target.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/sweep"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// The target: a winner within 15% of the full grid's best, for a third of its work.
const (
	mostPasses = 1.15
	mostWork   = 1.0 / 3
)

var presetNames = []string{"karcher-quick", "eig-quick"}

// The grids were fixed before any was run: the first example in the docs, and
// one over all four of the paper's parameters.
var ordinaryGrids = [][]string{
	{"eta2=1e-3..1:7", "M=2,5,10"},
	{"eta1=0.001,0.01,0.1", "eta2=1e-3..1:7", "R=1,5,10", "M=2,10"},
}

func main() {
	first := flag.Uint64("seed", 1, "the first seed; each one makes its own data")
	seeds := flag.Uint64("seeds", 5, "how many seeds to measure on")
	own := flag.String("grid", "", "measure this grid instead, such as 'eta2=0.1..1:5 M=2,10'")
	flag.Parse()
	grids := ordinaryGrids
	if *own != "" {
		grids = [][]string{strings.Fields(*own)}
	}
	if err := run(context.Background(), os.Stdout, grids, *first, max(*seeds, 1)); err != nil {
		fmt.Fprintln(os.Stderr, "halving:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, w io.Writer, grids [][]string, first, seeds uint64) error {
	fmt.Fprintln(w, "| preset | settings | best passes | halving's passes ÷ best | halving's work ÷ full grid's | seeds on target |")
	fmt.Fprintln(w, "|---|---|---|---|---|---|")
	var misses []error
	for _, preset := range presetNames {
		for _, grid := range grids {
			var best, passes, work []float64
			var c comparison
			hits := 0
			for seed := first; seed < first+seeds; seed++ {
				var err error
				if c, err = compare(ctx, experiment.Source{Preset: preset, Seed: seed}, grid); err != nil {
					return err
				}
				best, passes, work = append(best, c.best), append(passes, c.passes), append(work, c.work)
				if c.onTarget() {
					hits++
				} else {
					misses = append(misses, fmt.Errorf("%s, %d settings, seed %d: %.2f of the best passes for %.2f of the work", preset, c.settings, seed, c.passes, c.work))
				}
			}
			fmt.Fprintf(w, "| %s | %d | %s | %s | %s | %d of %d |\n",
				preset, c.settings, spread(best, 1), spread(passes, 2), spread(work, 2), hits, seeds)
		}
	}
	return errors.Join(misses...)
}

// comparison is a halving sweep against the same grid run in full.
type comparison struct {
	settings     int
	best         float64 // the full grid's passes to the tolerance
	passes, work float64 // halving's, over the full grid's
}

func (c comparison) onTarget() bool { return c.passes <= mostPasses && c.work <= mostWork }

func compare(ctx context.Context, source experiment.Source, grid []string) (_ comparison, err error) {
	exp, err := experiment.Load(ctx, source, 0, nil)
	if err != nil {
		return comparison{}, err
	}
	defer func() { err = errors.Join(err, exp.Close()) }()
	full, err := search(ctx, exp, grid, false)
	if err != nil {
		return comparison{}, err
	}
	halved, err := search(ctx, exp, grid, true)
	if err != nil {
		return comparison{}, err
	}
	return comparison{len(full.Leaderboard), toTolerance(full), toTolerance(halved) / toTolerance(full), halved.Work / full.Work}, nil
}

func search(ctx context.Context, exp *experiment.Experiment, grid []string, halving bool) (sweep.Report, error) {
	spec, err := optim.Lookup("rsv-lbfgs")
	if err != nil {
		return sweep.Report{}, err
	}
	request := sweep.Request{Seeds: 1, Halving: halving, Shard: sweep.Whole}
	for _, text := range grid {
		axis, err := sweep.ParseAxis(text, spec.Param)
		if err != nil {
			return sweep.Report{}, err
		}
		request.Grid = append(request.Grid, axis)
	}
	setup, err := request.Setup(exp, session.Plan{Methods: []trace.Recipe{{Method: spec.Name}}})
	if err != nil {
		return sweep.Report{}, err
	}
	s := sweep.New(setup)
	err = s.Run(ctx, exp, 0, func(sweep.Progress) {})
	return s.Report(), err
}

func toTolerance(r sweep.Report) float64 {
	if r.Winner == nil || r.Winner.Status != optim.Converged {
		return math.Inf(1)
	}
	return r.Winner.Passes
}

// spread is the median, with the range.
func spread(values []float64, decimals int) string {
	slices.Sort(values)
	n := len(values)
	return fmt.Sprintf("%.[1]*[2]f (%.[1]*[3]f–%.[1]*[4]f)", decimals, (values[(n-1)/2]+values[n/2])/2, values[0], values[n-1])
}
