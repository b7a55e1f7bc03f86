package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/geotune/geotune/internal/advice"
	"github.com/geotune/geotune/internal/source/origin"
	"github.com/geotune/geotune/internal/study"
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
	Seed        uint64         `json:"seed"`
	Params      optim.Params   `json:"params"` // at the start
	Status      optim.Status   `json:"status"`
	Message     string         `json:"message,omitempty"`
	Passes      float64        `json:"passes"`
	Evaluations int64          `json:"evaluations"`
	Seconds     float64        `json:"seconds"`
	Error       trace.Number   `json:"error"`
	Changes     []trace.Change `json:"changes"`
	Trace       []sampleReport `json:"trace"`
	origin.Origin
	Columns trace.Columns `json:"columns,omitzero"`
	Warning string        `json:"warning,omitempty"`
}

type sampleReport struct {
	Passes  float64                 `json:"passes"`
	Seconds float64                 `json:"seconds"`
	Error   trace.Number            `json:"error"`
	Curves  map[string]trace.Number `json:"curves,omitempty"`
}

func newReport(panels []study.Snapshot) report {
	var all report
	for _, s := range panels {
		for i, label := range s.Labels() {
			for _, r := range s.Runs[i].EachSeed() {
				all.Runs = append(all.Runs, newRunReport(s.Info.Title, label, r))
			}
		}
	}
	return all
}

func newRunReport(data, label string, r trace.Run) runReport {
	run := runReport{
		Data: data, Label: label, Method: r.Method, Seed: r.Seed, Params: r.Initial, Status: r.Status, Message: r.Message,
		Passes: r.Now.Passes, Evaluations: r.Now.Evaluations, Seconds: r.Now.Seconds, Error: trace.Number(r.Now.Error),
		Changes: append([]trace.Change{}, r.Changes...),
		Origin:  r.Origin, Columns: r.Columns, Warning: r.Warning,
	}
	if !r.Finished() && !r.Can.Outlive {
		run.Status = optim.Budget // it was given no more passes
	}
	loggedNothing := len(r.Trace) == 1 && r.Trace[0].Step == 0 && math.IsNaN(r.Trace[0].Error)
	if r.Can.ReportValues && loggedNothing {
		run.Trace, r.Trace = []sampleReport{}, nil
	}
	for _, sample := range r.Trace {
		run.Trace = append(run.Trace, sampleReport{sample.Passes, sample.Seconds, trace.Number(sample.Error), curvesOf(r, sample)})
	}
	return run
}

// curvesOf returns the further values that a sample has, by name.
func curvesOf(r trace.Run, s trace.Sample) map[string]trace.Number {
	if !r.Can.ReportValues {
		return nil
	}
	curves := map[string]trace.Number{}
	values := append([]float64{s.Gradient, s.StepLength}, s.Curves...)
	for i, name := range append([]string{"gradient_norm", "step_length"}, r.Curves...) {
		if i < len(values) && !math.IsNaN(values[i]) {
			curves[name] = trace.Number(values[i])
		}
	}
	return curves
}

func printJSON[T any](w io.Writer, value T) error { return json.NewEncoder(w).Encode(value) }

// toASCII spells out the few other characters that tables use.
var toASCII = strings.NewReplacer("η", "eta", "·", "-", "×", "x", "–", "-", "∞", "inf", "Γ", "Gamma", "γ", "gamma")

func printTables(w io.Writer, panels []study.Snapshot, ascii bool) error {
	spell := func(text string) string { return text }
	if ascii {
		spell = toASCII.Replace
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for p, s := range panels {
		if p > 0 {
			fmt.Fprintln(table)
		}
		heading := s.Info.Title + " · " + s.Info.Summary()
		if s.Info.HasData() || slices.ContainsFunc(s.Runs, func(r trace.Run) bool { return r.Can.Fork }) {
			heading += fmt.Sprintf(" · %s · tolerance %g", describeSeeds(s), s.Config.Tol)
		}
		fmt.Fprintln(table, spell(heading))
		fmt.Fprintln(table, "run\tstatus\tpasses\terror\tseconds\tparameters")
		labels := s.Labels()
		var hints []string
		for _, i := range s.Ranking() {
			r := s.Runs[i]
			status, value := string(r.Status), fmt.Sprintf("%.1e", r.Now.Error)
			if loss, ok := trace.Loss(r.Now.Error, r.LogsItsError()); ok {
				value = loss
			}
			if !r.Finished() {
				status = "unfinished"
			}
			if math.IsNaN(r.Now.Error) {
				value = "-"
			}
			passes, spread := r.PassesText(), r.Spread()
			if spread.Converged+spread.BlownUp > 0 {
				status = cmp.Or(spread.String(), status)
			}
			fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%.3f\t%s\n", spell(labels[i]), status, spell(passes), value, r.Now.Seconds, settings(r))
			if hint := advice.Diagnose(r, s.Config.Tol).Hint; hint != "" {
				hints = append(hints, spell(labels[i]+": "+hint))
			}
		}
		for _, pair := range s.Overlaps() {
			hints = append(hints, spell(fmt.Sprintf("The ranges of %s and %s overlap, so their order may be luck.", labels[pair[0]], labels[pair[1]])))
		}
		for _, hint := range hints {
			fmt.Fprintln(table, hint)
		}
	}
	return table.Flush()
}

// describeSeeds names the one seed of a panel's runs, or counts their several.
func describeSeeds(s study.Snapshot) string {
	seeds := map[uint64]bool{}
	for _, r := range s.Runs {
		for _, seed := range r.Recipe().Seeds {
			seeds[seed] = true
		}
	}
	switch {
	case len(seeds) == 1:
		return fmt.Sprint("seed ", s.Runs[0].Seed)
	case s.Pooled:
		return fmt.Sprintf("median (range) over %d seeds, each with data of its own", len(seeds))
	}
	return fmt.Sprintf("median (range) over %d seeds", len(seeds))
}

// settings lists a run's parameters at the start, then its changes.
func settings(r trace.Run) string {
	spec := r.Spec()
	text := formatParams(spec, r.Initial, nil)
	for _, c := range r.Changes {
		p, _ := spec.Param(c.Name)
		digits := max(4, len(fmt.Sprintf("%.0f", c.Passes)))
		text += fmt.Sprintf("; %s=%s at pass %.*g", c.Name, p.Format(c.To), digits, c.Passes)
	}
	return text
}
