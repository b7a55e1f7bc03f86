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

	"github.com/charmbracelet/x/ansi"

	"github.com/geotune/geotune/internal/advice"
	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/series"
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
	Columns trace.Columns  `json:"columns,omitzero"`
	Warning string         `json:"warning,omitempty"`
	XNames  []string       `json:"x_names,omitempty"`
	Series  []seriesReport `json:"series,omitempty"`
}

// seriesReport is one metric of a log, with every point as [x, y].
type seriesReport struct {
	Name      string       `json:"name"`
	Direction string       `json:"direction"`
	Count     int          `json:"count"`
	Latest    trace.Number `json:"latest"`
	Best      trace.Number `json:"best"`
	Points    [][2]float64 `json:"points"`
}

func newSeriesReport(r *trace.Run, set *series.Set, name string) seriesReport {
	curve := set.Curve(series.Query{Y: name})
	direction := plot.YAxis(name).Direction(r)
	report := seriesReport{
		Name: name, Count: curve.Count, Latest: trace.Number(plot.Latest(&curve)), Best: trace.Number(math.NaN()),
		Direction: [...]string{series.Neither: "none", series.Lower: "lower", series.Higher: "higher"}[direction],
		Points:    make([][2]float64, len(curve.Points)),
	}
	if curve.Count > 0 && direction != series.Neither {
		report.Best = trace.Number(curve.Best(direction).Y)
	}
	for i, p := range curve.Points {
		report.Points[i] = [2]float64{p.X, p.Y}
	}
	return report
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
	if r.Can.ReportValues {
		set := r.AllSeries()
		for _, name := range set.Metrics() {
			run.XNames = set.XNames()
			run.Series = append(run.Series, newSeriesReport(&r, set, name))
		}
	}
	r.Record = r.Whole()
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

func printTables(w io.Writer, panels []study.Snapshot, look launch.Look) error {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for p, s := range panels {
		if p > 0 {
			fmt.Fprintln(table)
		}
		for _, line := range tableLines(s, look.Axes) {
			if look.ASCII {
				line = toASCII.Replace(line)
			}
			fmt.Fprintln(table, line)
		}
	}
	_ = table.Flush() // a builder cannot fail
	_, err := io.WriteString(w, foldLines(text.String(), terminalWidth(w)))
	return err
}

// foldLines breaks long lines between words, and indents what follows. A width of zero has no limit.
func foldLines(text string, width int) string {
	const indent = "    "
	var folded strings.Builder
	for line := range strings.Lines(text) {
		used := 0
		for word := range strings.SplitAfterSeq(line, " ") {
			if width > 0 && used > len(indent) && used+ansi.StringWidth(word) > width {
				folded.WriteString("\n" + indent)
				used = len(indent)
			}
			folded.WriteString(word)
			used += ansi.StringWidth(word)
		}
	}
	return folded.String()
}

// tableLines returns a panel's heading, its ranking with tabs between the cells, and its notes.
func tableLines(s study.Snapshot, axes plot.Axes) []string {
	heading := s.Info.Title + " · " + s.Info.Summary()
	if s.Info.HasData() || slices.ContainsFunc(s.Runs, func(r trace.Run) bool { return r.Can.Fork }) {
		heading += fmt.Sprintf(" · %s · tolerance %g", describeSeeds(s), s.Config.Tol)
	}
	labels := s.Labels()
	columns := []plot.Column{{Heading: "run", Cells: labels}, column("status", s.Runs, statusText)}
	seconds := column("seconds", s.Runs, func(r trace.Run) string { return fmt.Sprintf("%.3f", r.Now.Seconds) })
	parameters := column("parameters", s.Runs, settings)
	var notes []string
	if plot.ByMetric(s.Runs, axes) {
		columns = append(columns, plot.Columns(s.Runs, axes)...)
		if slices.ContainsFunc(s.Runs, func(r trace.Run) bool { return r.Now.Seconds > 0 }) {
			columns = append(columns, seconds)
		}
		if slices.Max(parameters.Cells) != "" {
			columns = append(columns, parameters)
		}
		notes = describeAxes(s.Runs, axes)
	} else {
		columns = append(columns, column("passes", s.Runs, trace.Run.PassesText), column("error", s.Runs, errorText))
		columns = append(columns, seconds, parameters)
		for _, pair := range s.Overlaps() {
			const overlap = "The ranges of %s and %s overlap, so their order may be luck."
			notes = append(notes, fmt.Sprintf(overlap, labels[pair[0]], labels[pair[1]]))
		}
	}
	row := func(cell func(plot.Column) string) string {
		var cells []string
		for _, c := range columns {
			cells = append(cells, cell(c))
		}
		return strings.Join(cells, "\t")
	}
	lines := []string{heading, row(func(c plot.Column) string { return c.Heading })}
	var hints []string
	for _, i := range plot.Ranking(s.Runs, axes) {
		lines = append(lines, row(func(c plot.Column) string { return c.Cells[i] }))
		if hint := advice.Diagnose(s.Runs[i], s.Config.Tol).Hint; hint != "" {
			hints = append(hints, labels[i]+": "+hint)
		}
	}
	return slices.Concat(lines, hints, notes)
}

func column(heading string, runs []trace.Run, cell func(trace.Run) string) plot.Column {
	c := plot.Column{Heading: heading}
	for _, r := range runs {
		c.Cells = append(c.Cells, cell(r))
	}
	return c
}

func statusText(r trace.Run) string {
	status := string(r.Status)
	if !r.Finished() {
		status = "unfinished"
	}
	if spread := r.Spread(); spread.Converged+spread.BlownUp > 0 {
		return cmp.Or(spread.String(), status)
	}
	return status
}

func errorText(r trace.Run) string {
	if math.IsNaN(r.Now.Error) {
		return "-"
	}
	if loss, ok := trace.Loss(r.Now.Error, r.LogsItsError()); ok {
		return loss
	}
	return fmt.Sprintf("%.1e", r.Now.Error)
}

// describeAxes says which x and y a table has, and what else the runs offer.
func describeAxes(runs []trace.Run, axes plot.Axes) []string {
	describe := func(axis, chosen string, others []string) string {
		const most = 12
		text := axis + " is " + chosen
		if len(others) > most {
			others = append(others[:most], fmt.Sprintf("and %d more, which --json lists", len(others)-most))
		}
		if len(others) > 0 {
			text += "; --" + axis + " also takes " + strings.Join(others, ", ")
		}
		return text + "."
	}
	var ys []string
	for _, y := range plot.Others(runs, axes) {
		ys = append(ys, axisName(y, runs))
	}
	axes.X = plot.Passes
	axes.YScale = plot.Linear // which adds nothing to the names
	p := plot.New(runs, axes)
	return []string{describe("x", p.XLabel(), plot.XColumns(runs)[1:]), describe("y", p.YNames(), ys)}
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
