// Command paper reruns the paper's experiments and prints the tables of
// docs/paper.md. At full size it takes about half an hour on two cores.
package main

import (
	"flag"
	"fmt"
	"os"
	"strings"

	"github.com/geotune/geotune/presets"
)

func main() {
	var all []string
	for _, f := range presets.Figures() {
		all = append(all, f.Panels...)
	}
	names := flag.String("presets", strings.Join(all, ","), "the presets to study")
	seeds := flag.Int("seeds", 5, "measure on seeds 1 to this; tuning uses seed 0")
	dim := flag.Int("dim", 0, "resize the presets, for a quicker look")
	cache := flag.String("cache", "", "keep finished runs in this file, and reuse them; delete it when a method changes")
	flag.Parse()
	if err := run(strings.Split(*names, ","), *seeds, *dim, *cache); err != nil {
		fmt.Fprintln(os.Stderr, "paper:", err)
		os.Exit(1)
	}
}

func run(names []string, seeds, dim int, cachePath string) error {
	cache, err := openCache(cachePath)
	if err != nil {
		return err
	}
	var studies []*study
	for _, name := range names {
		preset, err := presets.Find(name)
		if err != nil {
			return err
		}
		s := &study{preset: preset, dim: dim, cache: cache, rows: rowsFor(preset)}
		if err := s.tune(); err != nil {
			return err
		}
		studies = append(studies, s)
	}
	for seed := 1; seed <= seeds; seed++ {
		for _, s := range studies {
			if err := s.measure(uint64(seed)); err != nil {
				return err
			}
		}
	}
	printTables(os.Stdout, studies)
	return nil
}
