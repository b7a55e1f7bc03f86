package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"

	"github.com/geotune/geotune/internal/advice"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// report is the JSON of run, replay and compare. Scripts depend on its names.
type report struct {
	Runs []runReport `json:"runs"`
}

type runReport struct {
	Data        string         `json:"data"`
	Label       string         `json:"label"`
	Method      string         `json:"method"`
	Params      optim.Params   `json:"params"` // at the start
	Status      optim.Status   `json:"status"`
	Message     string         `json:"message,omitempty"`
	Passes      float64        `json:"passes"`
	Evaluations int64          `json:"evaluations"`
	Seconds     float64        `json:"seconds"`
	Error       trace.Number   `json:"error"`
	Changes     []trace.Change `json:"changes"`
	Trace       []sampleReport `json:"trace"`
}

type sampleReport struct {
	Passes  float64      `json:"passes"`
	Seconds float64      `json:"seconds"`
	Error   trace.Number `json:"error"`
}

func newReport(panels []trace.Snapshot) report {
	var all report
	for _, s := range panels {
		for i, label := range s.Labels() {
			r := s.Runs[i]
			run := runReport{
				Data: s.Info.Title, Label: label, Method: r.Method, Params: r.Initial, Status: r.Status, Message: r.Message,
				Passes: r.Now.Passes, Evaluations: r.Now.Evaluations, Seconds: r.Now.Seconds, Error: trace.Number(r.Now.Error),
				Changes: append([]trace.Change{}, r.Changes...),
			}
			if !r.Finished() {
				run.Status = optim.Budget // it was given no more passes
			}
			for _, sample := range r.Trace {
				run.Trace = append(run.Trace, sampleReport{sample.Passes, sample.Seconds, trace.Number(sample.Error)})
			}
			all.Runs = append(all.Runs, run)
		}
	}
	return all
}

func printJSON[T any](w io.Writer, value T) error { return json.NewEncoder(w).Encode(value) }

// toASCII spells out the few other characters that tables use.
var toASCII = strings.NewReplacer("η", "eta", "·", "-", "×", "x", "Γ", "Gamma", "γ", "gamma")

func printTables(w io.Writer, panels []trace.Snapshot, ascii bool) error {
	spell := func(text string) string { return text }
	if ascii {
		spell = toASCII.Replace
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for p, s := range panels {
		if p > 0 {
			fmt.Fprintln(table)
		}
		fmt.Fprintln(table, spell(fmt.Sprintf("%s · %s · seed %d · tolerance %g",
			s.Info.Title, s.Info.Summary(), s.Info.Source.Seed, s.Config.Tol)))
		fmt.Fprintln(table, "run\tstatus\tpasses\terror\tseconds\tparameters")
		labels := s.Labels()
		var hints []string
		for _, i := range s.Ranking() {
			r := s.Runs[i]
			status, value := string(r.Status), fmt.Sprintf("%.1e", r.Now.Error)
			if !r.Finished() {
				status = "unfinished"
			}
			if math.IsNaN(r.Now.Error) {
				value = "-"
			}
			fmt.Fprintf(table, "%s\t%s\t%.1f\t%s\t%.3f\t%s\n", spell(labels[i]), status, r.Now.Passes, value, r.Now.Seconds, settings(r))
			if hint := advice.Diagnose(r, s.Config.Tol).Hint; hint != "" {
				hints = append(hints, spell(labels[i]+": "+hint))
			}
		}
		for _, hint := range hints {
			fmt.Fprintln(table, hint)
		}
	}
	return table.Flush()
}

// settings lists a run's parameters at the start, then its changes.
func settings(r trace.Run) string {
	spec := r.Spec()
	text := formatParams(spec, r.Initial, nil)
	for _, c := range r.Changes {
		p, _ := spec.Param(c.Name)
		text += fmt.Sprintf("; %s=%s at pass %.4g", c.Name, p.Format(c.To), c.Passes)
	}
	return text
}
