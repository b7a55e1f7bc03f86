package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/optim"
)

// contender is a column of the study of defaults.
type contender struct {
	title, method string
	params        optim.Params // nil for the tuned baseline
}

// The first is compared with the second.
var contenders = []contender{
	{"rSV-LBFGS", "rsv-lbfgs", optim.Params{}},
	{"rSVRG, tuned", "rsvrg", nil},
	{"safeguard on", "rsv-lbfgs", optim.Params{"safeguard": 1}},
	{"safeguard off", "rsv-lbfgs", optim.Params{"safeguard": 0}},
	{"rsv-anchor", "rsv-anchor", optim.Params{}},
	{"rL-BFGS", "rlbfgs", optim.Params{}},
}

// studyDefaults prints a row for each case: untuned methods against a tuned rSVRG.
func studyDefaults(w io.Writer, o options) error {
	header := []string{"data", "tolerance", "budget", "rSVRG's step, batch"}
	for _, c := range contenders {
		header = append(header, c.title)
	}
	printRow(w, append(header, "ratio"))
	printRow(w, slices.Repeat([]string{"---"}, len(header)+1))
	for _, c := range cases(o.folder) {
		if !o.only.MatchString(c.name) {
			continue
		}
		cells, err := c.measure(o)
		if err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
		printRow(w, cells)
	}
	return nil
}

func (c dataCase) measure(o options) ([]string, error) {
	data := loader{source: c.source}
	defer data.close()
	type tuning struct {
		Params optim.Params
		Tol    float64
	}
	tuned, err := cached(o.cache, fmt.Sprint(c.name, " tuning ", c.budget), func() (tuning, error) {
		exp, err := data.load(0)
		if err != nil {
			return tuning{}, err
		}
		params, err := tuneRSVRG(exp, c.budget)
		return tuning{params, exp.Tol}, err
	})
	if err != nil {
		return nil, err
	}
	curves := make([][]curve, len(contenders)) // by contender and seed
	for seed := uint64(1); seed <= uint64(o.seeds); seed++ {
		for i, run := range contenders {
			if run.params == nil {
				run.params = tuned.Params
			}
			// The others are only for orientation, and cost most where they fail.
			if i >= 2 && seed > 1 {
				continue
			}
			result, err := cached(o.cache, fmt.Sprint(c.name, seed, run.method, run.params, c.budget), func() (curve, error) {
				exp, err := data.load(seed)
				if err != nil {
					return nil, err
				}
				return follow(exp, run.method, run.params, seed, c.budget)
			})
			if err != nil {
				return nil, err
			}
			curves[i] = append(curves[i], result)
		}
	}
	cells := []string{c.name, fmt.Sprint(tuned.Tol), fmt.Sprint(c.budget), fmt.Sprintf("%.2g, %g", tuned.Params["step"], tuned.Params["batch"])}
	for _, bySeed := range curves {
		cells = append(cells, summariseCurves(bySeed, tuned.Tol))
	}
	return append(cells, compareCurves(curves[0], curves[1], tuned.Tol)), nil
}

// compareCurves gives the geometric mean of the ratio of passes, over the seeds
// on which both converge. If there are none, it compares the passes to the
// least error that both reach, and says so with italics.
func compareCurves(ours, theirs []curve, tol float64) string {
	var toTolerance, toCommonError []float64
	for seed := range ours {
		target := max(tol, ours[seed].least(), theirs[seed].least())
		ratio := ours[seed].passesTo(target) / theirs[seed].passesTo(target)
		if toCommonError = append(toCommonError, ratio); target == tol {
			toTolerance = append(toTolerance, ratio)
		}
	}
	if len(toTolerance) == 0 {
		return fmt.Sprintf("*%.2g*", stat.GeometricMean(toCommonError, nil))
	}
	return fmt.Sprintf("%.2f", stat.GeometricMean(toTolerance, nil)) + seedCount(len(toTolerance), len(ours))
}

func seedCount(some, all int) string {
	if some == all {
		return ""
	}
	return fmt.Sprintf(", %d of %d seeds", some, all)
}

// summariseCurves gives the median and range of the passes, or in italics the
// median of the least errors if no seed converged.
func summariseCurves(bySeed []curve, tol float64) string {
	var passes, errors []float64
	for _, c := range bySeed {
		if errors = append(errors, c.least()); c.least() <= tol {
			passes = append(passes, c.passesTo(tol))
		}
	}
	switch {
	case len(passes) == 0:
		slices.Sort(errors)
		return fmt.Sprintf("*%.2g*", errors[len(errors)/2])
	case len(bySeed) == 1:
		return fmt.Sprintf("%.0f", passes[0])
	}
	return spread("%.0f", passes) + seedCount(len(passes), len(bySeed))
}

func printRow(w io.Writer, cells []string) { fmt.Fprintln(w, "|", strings.Join(cells, " | "), "|") }

// loader holds one seed's data at a time. A seed makes a preset's data anew, and leaves a file's alone.
type loader struct {
	source experiment.Source
	exp    *experiment.Experiment
}

func (l *loader) load(seed uint64) (_ *experiment.Experiment, err error) {
	if l.exp == nil || l.source.Preset != "" && l.source.Seed != seed {
		l.close()
		l.source.Seed = seed
		fmt.Fprintf(os.Stderr, "%s, seed %d\n", l.source.Title(), seed)
		l.exp, err = experiment.Load(context.Background(), l.source, 0, nil)
	}
	return l.exp, err
}

func (l *loader) close() {
	if l.exp != nil {
		_ = l.exp.Close() // the data were only read
	}
}
