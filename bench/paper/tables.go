package main

import (
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/geotune/geotune/presets"
)

func printTables(w io.Writer, studies []*study) {
	for _, problem := range []string{presets.Karcher, presets.Eigen} {
		group := slices.DeleteFunc(slices.Clone(studies), func(s *study) bool { return s.preset.Problem != problem })
		if len(group) == 0 {
			continue
		}
		printTable(w, fmt.Sprint("passes to ", group[0].preset.Tol), group, summarise)
		printTable(w, "best of the grid", group, func(r *row) string {
			if !r.tuned || r.perSeed {
				return ""
			}
			return fmt.Sprintf("%.3g", grid[r.chosen]*r.unit)
		})
	}
}

// printTable has a column for each preset, and leaves out empty rows.
func printTable(w io.Writer, corner string, studies []*study, cell func(*row) string) {
	line := func(first string, rest func(*study) string) {
		cells := []string{first}
		for _, s := range studies {
			cells = append(cells, rest(s))
		}
		if cells[1] != "" {
			printRow(w, cells)
		}
	}
	line(corner, func(s *study) string { return "`" + s.preset.Name + "`" })
	line("---", func(*study) string { return "---" })
	for i, r := range studies[0].rows {
		line(r.label, func(s *study) string { return cell(s.rows[i]) })
	}
	fmt.Fprintln(w)
}

// summarise gives the median and range of the passes, or of the final errors if
// no seed converged.
func summarise(r *row) string {
	var passes, errors []float64
	for _, o := range r.outcomes {
		if o.Converged {
			passes = append(passes, o.Passes)
		} else {
			errors = append(errors, float64(o.Error))
		}
	}
	switch {
	case len(r.outcomes) == 0:
		return ""
	case len(passes) == 0:
		return "error " + spread("%.0e", errors)
	}
	return spread("%.1f", passes) + seedCount(len(passes), len(r.outcomes))
}

// spread gives the median and the range.
func spread(format string, values []float64) string {
	slices.Sort(values)
	return fmt.Sprintf(format+" ("+format+"–"+format+")", values[len(values)/2], values[0], values[len(values)-1])
}

func printAnchorRatios(w io.Writer, studies []*study) {
	var all []float64
	fmt.Fprintln(w, "| passes of rsv-anchor over rSVRG tuned on each seed | geometric mean | worst |\n| --- | --- | --- |")
	line := func(name string, ratios []float64) {
		if len(ratios) > 0 {
			fmt.Fprintf(w, "| %s | %.2f | %.2f |\n", name, stat.GeometricMean(ratios, nil), slices.Max(ratios))
		}
	}
	for _, s := range studies {
		find := func(label string) []outcome {
			return s.rows[slices.IndexFunc(s.rows, func(r *row) bool { return r.label == label })].outcomes
		}
		var ratios []float64
		for seed, ours := range find(anchorRow) {
			ratio := math.Inf(1)
			if ours.Converged {
				ratio = ours.Passes / find(oracleRow)[seed].Passes
			}
			ratios = append(ratios, ratio)
		}
		line("`"+s.preset.Name+"`", ratios)
		all = append(all, ratios...)
	}
	line("all", all)
}
