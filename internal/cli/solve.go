package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// solveReport is the JSON of solve. Scripts depend on its names.
type solveReport struct {
	Problem      string       `json:"problem"`
	Samples      int          `json:"samples"`
	Dim          int          `json:"dim"`
	Method       string       `json:"method"`
	Status       optim.Status `json:"status"`
	Passes       float64      `json:"passes"`
	Seconds      float64      `json:"seconds"`
	Objective    trace.Number `json:"objective"`
	GradientNorm trace.Number `json:"gradient_norm"`

	facts []problem.Fact
}

// MarshalJSON follows the fields that every problem has with the problem's own facts.
func (r solveReport) MarshalJSON() ([]byte, error) {
	type common solveReport
	text, err := json.Marshal(common(r))
	if err != nil {
		return nil, err
	}
	for _, fact := range r.facts {
		if fact.Key == "" {
			continue
		}
		value, err := json.Marshal(trace.Number(fact.Value))
		if err != nil {
			return nil, err
		}
		text = fmt.Appendf(text[:len(text)-1], ",%q:%s}", fact.Key, value)
	}
	return text, nil
}

type solveFlags struct {
	source      experiment.Source
	options     experiment.SolveOptions
	tol, passes *float64
	out         string
	output
}

func solveCommand() *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:   "solve FILE...",
		Short: "Find the mean of SPD matrices, or a table's leading eigenvector",
		Long: `Solve finds the Karcher mean of SPD matrices, or the leading eigenvector of a
table, with nothing to tune. It goes on until the gradient is below --tol or is
nothing but rounding. If it stops short, it still writes its best result, and
exits with 3.`,
		Example: `  geotune solve matrices.npy --out mean.npy
  geotune solve subjects/ --shrink 0.01 --out mean.csv
  geotune solve table.csv --center --drop-invalid --json`,
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&f.out, "out", "", "write the answer to this `FILE`: "+dataset.OutputFormats())
	f.addJSONFlag(cmd)
	addDataFlags(cmd, &f.source)
	addAmount(flags, &f.tol, "tol", "the gradient norm to reach, relative to the eigenvalue for a table (default 1e-13)")
	addAmount(flags, &f.passes, "passes", "the budget; 0 is endless (default 2000)")
	addFlag(flags, "method", "NAME[:key=value,...]", "use this method, not the fastest", func(text string) error {
		recipe, err := parseMethod(text)
		f.options.Method, f.options.Params = recipe.Method, recipe.Params
		return err
	})
	complete(cmd, "method", methodNames())
	addSeedFlag(cmd, &f.options.Seed)
	addThreadsFlag(cmd, &f.options.Threads)
	return cmd
}

func (f *solveFlags) run(cmd *cobra.Command, files []string) (err error) {
	if len(files)+len(f.source.Files) == 0 {
		return usage(errors.New("solve needs a data file, a folder, or - for stdin"))
	}
	if err := errors.Join(finishSource(&f.source, files), checkDataOutput(f.out)); err != nil {
		return err
	}
	f.options.Tol, f.options.Passes = 1e-13, 2000
	if f.tol != nil {
		f.options.Tol = *f.tol
	}
	if f.passes != nil {
		if f.options.Passes = *f.passes; *f.passes == 0 {
			f.options.Passes = math.Inf(1)
		}
	}

	bar := newProgressBar(cmd)
	set, err := f.source.Data(cmd.Context(), f.options.Threads, bar.show)
	bar.clear()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, set.Close()) }()
	note(cmd, set.Notes...)
	answer, err := experiment.Solve(cmd.Context(), set, f.options, bar.show)
	bar.clear()
	if err != nil {
		return err
	}
	note(cmd, answer.Warnings...)
	if f.out != "" {
		if err = dataset.Write(cmd.Context(), f.out, dataset.Output{Shape: answer.Shape, Values: answer.Values, Columns: answer.Names, Name: "answer"}); err == nil {
			note(cmd, "wrote "+f.out)
		}
	}
	if err := errors.Join(err, f.print(cmd.OutOrStdout(), f.source.Describe(set), answer)); err != nil || answer.Status == optim.Converged {
		return err
	}
	remedy := "try another --method"
	if answer.Status == optim.Budget {
		remedy = "raise --passes"
	}
	return exitError{fmt.Errorf("not converged (%s, after %.4g passes): the result is the best found, with gradient norm %.1e; %s",
		answer.Status, answer.Passes, answer.Gradient, remedy), exitNotConverged}
}

func (f *solveFlags) print(w io.Writer, info experiment.Info, a experiment.Answer) error {
	report := solveReport{
		Problem: info.Problem, Samples: info.Samples, Dim: info.Dim, Method: a.Method, Status: a.Status,
		Passes: a.Passes, Seconds: a.Seconds, Objective: trace.Number(a.Objective), GradientNorm: trace.Number(a.Gradient),
		facts: a.Facts,
	}
	if f.json {
		return printJSON(w, report)
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, info.Summary())
	fmt.Fprintf(table, "status\t%s (%s, %.4g passes, %.3g s)\n", a.Status, a.Method, a.Passes, a.Seconds)
	for _, fact := range a.Facts {
		if fact.Label != "" {
			fmt.Fprintf(table, "%s\t%.13g\n", fact.Label, fact.Value)
		}
	}
	fmt.Fprintf(table, "gradient norm\t%.1e\n", a.Gradient)
	if f.out == "" {
		fmt.Fprintln(table)
		printAnswer(table, a, a.Names)
	}
	return table.Flush()
}

// printAnswer shows an answer that fits on a screen.
func printAnswer(table io.Writer, a experiment.Answer, names []string) {
	const mostRows, mostColumns = 40, 6
	columns := len(a.Values) / a.Shape[0]
	if a.Shape[0] > mostRows || columns > mostColumns {
		fmt.Fprintln(table, "The answer is too large to show: add --out FILE.npy or --out FILE.csv.")
		return
	}
	for i, row := range slices.Collect(slices.Chunk(a.Values, columns)) {
		if len(a.Shape) == 1 && names != nil {
			fmt.Fprintf(table, "%s\t", safetext.Line(names[i]))
		}
		for _, v := range row[:columns-1] {
			fmt.Fprintf(table, "% .8g\t", v)
		}
		fmt.Fprintf(table, "% .8g\n", row[columns-1])
	}
}
