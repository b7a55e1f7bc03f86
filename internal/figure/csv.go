package figure

import (
	"encoding/csv"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// writeCSV writes a row for each sample of each seed. A parameter's column holds
// the value under which the sample was reached, and is empty for a method
// without it. The seed and any further curves come last, and then what
// any logs call their passes and error.
func writeCSV(w io.Writer, panels []study.Snapshot, twins bool) error {
	panels = slices.Clone(panels)
	for i := range panels {
		runs := slices.Clone(panels[i].Runs)
		for j := range runs {
			runs[j].Record = runs[j].Whole()
		}
		panels[i].Runs = runs
	}
	// A csv.Writer keeps its first error for Error.
	out := newSampleWriter(w, panels)
	for panel, s := range panels {
		for i, label := range s.Labels() {
			r := s.Runs[i]
			if r.Hidden {
				continue
			}
			head := []string{strconv.Itoa(panel + 1), safetext.Cell(s.Info.Title), strconv.Itoa(r.ID)}
			out.writeRun(head, label, r)
			if r.Twin != nil && twins {
				out.writeRun(head, label+" unchanged", *r.Twin)
			}
		}
	}
	out.Flush()
	return out.Error()
}

type sampleWriter struct {
	*csv.Writer
	params, curves []string
	named          bool
}

func newSampleWriter(w io.Writer, panels []study.Snapshot) sampleWriter {
	out := sampleWriter{Writer: csv.NewWriter(w)}
	include := func(names *[]string, name string) {
		if !slices.Contains(*names, name) {
			*names = append(*names, name)
		}
	}
	for _, s := range panels {
		for _, i := range slices.Sorted(slices.Values(s.Ranking())) {
			for _, p := range s.Runs[i].Spec().Params {
				include(&out.params, p.Name)
			}
			out.named = out.named || s.Runs[i].IsLog()
			for _, name := range s.Runs[i].Curves {
				include(&out.curves, name)
			}
		}
	}
	header := []string{
		"panel", "data", "run", "label", "method", "status",
		"steps", "passes", "evaluations", "seconds", "error", "gradient_norm", "step_length",
	}
	for _, name := range append(slices.Clip(out.params), "seed") {
		header = append(header, safetext.Cell(name))
	}
	names := []string{"x_name", "y_name"}
	for _, name := range out.curves {
		for slices.Contains(header, safetext.Cell(name)) || slices.Contains(names, name) {
			name = "logged_" + name
		}
		header = append(header, safetext.Cell(name))
	}
	if out.named {
		header = append(header, names...)
	}
	_ = out.Write(header)
	return out
}

func (out sampleWriter) writeRun(head []string, label string, run trace.Run) {
	for _, r := range run.EachSeed() {
		lead := append(slices.Clip(head), safetext.Cell(label), safetext.Cell(r.Method), string(r.Status))
		params, pending := optim.Params{}, r.Changes
		maps.Copy(params, r.Initial)
		for _, sample := range r.Trace {
			for ; len(pending) > 0 && pending[0].Passes < sample.Passes; pending = pending[1:] {
				params[pending[0].Name] = pending[0].To
			}
			row := slices.Concat(lead, sampleCells(sample))
			for _, name := range out.params {
				value, has := params[name]
				if !has {
					value = math.NaN()
				}
				row = append(row, Cell(value))
			}
			row = append(row, strconv.FormatUint(r.Seed, 10))
			for _, name := range out.curves {
				row = append(row, Cell(sample.Curve(slices.Index(r.Curves, name))))
			}
			if r.IsLog() {
				row = append(row, safetext.Cell(r.Columns.X), safetext.Cell(r.Columns.Y))
			} else if out.named {
				row = append(row, "", "")
			}
			_ = out.Write(row)
		}
	}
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
