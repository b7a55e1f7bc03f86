package figure

import (
	"encoding/csv"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// writeCSV writes a row for each sample. A parameter's column holds the value
// under which the sample was reached, and is empty for a method without it.
func writeCSV(w io.Writer, panels []trace.Snapshot) error {
	var names []string
	for _, s := range panels {
		for _, r := range s.Runs {
			for _, p := range r.Spec().Params {
				if !r.Hidden && !slices.Contains(names, p.Name) {
					names = append(names, p.Name)
				}
			}
		}
	}
	// A csv.Writer keeps its first error for Error.
	out := csv.NewWriter(w)
	_ = out.Write(append([]string{
		"panel", "data", "run", "label", "method", "status",
		"steps", "passes", "evaluations", "seconds", "error", "gradient_norm", "step_length",
	}, names...))
	for panel, s := range panels {
		for i, label := range s.Labels() {
			r := s.Runs[i]
			if r.Hidden {
				continue
			}
			run := []string{strconv.Itoa(panel + 1), safetext.Cell(s.Info.Title), strconv.Itoa(r.ID), safetext.Cell(label), r.Method, string(r.Status)}
			params, pending := optim.Params{}, r.Changes
			maps.Copy(params, r.Initial)
			for _, sample := range r.Trace {
				for ; len(pending) > 0 && pending[0].Passes < sample.Passes; pending = pending[1:] {
					params[pending[0].Name] = pending[0].To
				}
				row := append(slices.Clip(run), sampleCells(sample)...)
				for _, name := range names {
					value, has := params[name]
					if !has {
						value = math.NaN()
					}
					row = append(row, Cell(value))
				}
				_ = out.Write(row)
			}
		}
	}
	out.Flush()
	return out.Error()
}

func sampleCells(s trace.Sample) []string {
	return []string{
		strconv.FormatInt(s.Step, 10), Cell(s.Passes), strconv.FormatInt(s.Evaluations, 10),
		Cell(s.Seconds), Cell(s.Error), Cell(s.Gradient), Cell(s.StepLength),
	}
}

// Cell writes a number for a CSV file at full precision. One that is not finite is left empty.
func Cell(v float64) string {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return ""
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}
