// Command paper prints the tables of docs/paper.md: the paper's experiments, or
// with -study defaults, untuned methods against a tuned rSVRG on other problems.
// At full size each takes up to an hour.
package main

import (
	"flag"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"

	"github.com/geotune/geotune/presets"
)

type options struct {
	only, rows *regexp.Regexp
	seeds, dim int
	folder     string
	cache      *cache
}

func main() {
	o := options{only: new(regexp.Regexp), rows: new(regexp.Regexp)}
	study := flag.String("study", "paper", "paper or defaults")
	flag.TextVar(o.only, "only", regexp.MustCompile(""), "study the data sets whose names match this")
	flag.TextVar(o.rows, "rows", regexp.MustCompile(""), "paper: measure the rows whose labels match this")
	flag.IntVar(&o.seeds, "seeds", 5, "measure on seeds 1 to this; tuning uses seed 0")
	flag.IntVar(&o.dim, "dim", 0, "paper: resize the presets, for a quicker look")
	flag.StringVar(&o.folder, "data", "", "defaults: a folder with the real tables that docs/paper.md lists")
	cachePath := flag.String("cache", "", "keep finished runs in this file, and reuse them; delete it when a method changes")
	flag.Parse()
	run := map[string]func(io.Writer, options) error{"paper": studyPaper, "defaults": studyDefaults}[*study]
	if run == nil || o.seeds < 1 {
		flag.Usage()
		os.Exit(2)
	}
	var err error
	if o.cache, err = openCache(*cachePath); err == nil {
		err = run(os.Stdout, o)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "paper:", err)
		os.Exit(1)
	}
}

func studyPaper(w io.Writer, o options) error {
	var studies []*study
	for _, figure := range presets.Figures() {
		for _, name := range figure.Panels {
			preset, err := presets.Find(name)
			if err != nil {
				return err
			}
			rows := slices.DeleteFunc(rowsFor(preset), func(r *row) bool { return !o.rows.MatchString(r.label) })
			if o.only.MatchString(name) {
				studies = append(studies, &study{preset: preset, dim: o.dim, cache: o.cache, rows: rows})
			}
		}
	}
	for _, s := range studies {
		if err := s.tune(); err != nil {
			return err
		}
		for seed := 1; seed <= o.seeds; seed++ {
			if err := s.measure(uint64(seed)); err != nil {
				return err
			}
		}
	}
	printTables(w, studies)
	if o.rows.MatchString(anchorRow) && o.rows.MatchString(oracleRow) {
		printAnchorRatios(w, studies)
	}
	return nil
}
