package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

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
	Rank         int          `json:"rank,omitempty"`
	Method       string       `json:"method"`
	Status       optim.Status `json:"status"`
	Passes       float64      `json:"passes"`
	Seconds      float64      `json:"seconds"`
	Objective    trace.Number `json:"objective"`
	GradientNorm trace.Number `json:"gradient_norm"`
	Notes        []string     `json:"notes"`

	facts []problem.Fact
}

func newSolveReport(info experiment.Info, a experiment.Answer, notes []string) solveReport {
	return solveReport{
		Problem: info.Problem, Samples: info.Samples, Dim: info.Dim, Rank: info.Rank, Method: a.Method, Status: a.Status,
		Passes: a.Passes, Seconds: a.Seconds, Objective: trace.Number(a.Objective), GradientNorm: trace.Number(a.Gradient),
		Notes: append([]string{}, notes...), facts: a.Facts,
	}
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
		value, err := json.Marshal(fact)
		if err != nil {
			return nil, err
		}
		text = fmt.Appendf(text[:len(text)-1], ",%q:%s}", fact.Key, value)
	}
	return text, nil
}

// printSolution prints the facts of an answer, and its values if asked.
func printSolution(w io.Writer, info experiment.Info, a experiment.Answer, values bool) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, info.Summary())
	unit := "passes"
	if a.Passes == 1 {
		unit = "pass"
	}
	fmt.Fprintf(table, "status\t%s (%s, %.4g %s, %.3g s)\n", a.Status, a.Method, a.Passes, unit, a.Seconds)
	for _, fact := range a.Facts {
		if fact.Label != "" {
			fmt.Fprintf(table, "%s\t%s\n", fact.Label, fact)
		}
	}
	fmt.Fprintf(table, "gradient norm\t%.1e\n", a.Gradient)
	if values {
		printValues(table, a.Answer)
	}
	return table.Flush()
}

// printValues shows an answer that fits on a screen.
func printValues(table io.Writer, a problem.Answer) {
	const mostRows, mostColumns = 40, 6
	columns := 1
	if len(a.Shape) > 1 {
		columns = a.Shape[len(a.Shape)-1]
	}
	rows := len(a.Values) / columns
	if a.Form == problem.Table {
		rows = a.Shape[0]
	}
	if rows > mostRows || columns > mostColumns || a.Imag != nil && 2*columns > mostColumns {
		fmt.Fprintf(table, "\nThe answer is too large to show: add --out FILE, ending in %s.\n", dataset.OutputFormats())
		return
	}
	if a.Form == problem.Cells || a.Form == problem.Table {
		printCells(table, a)
		return
	}
	for i := range rows {
		if len(a.Shape) == 3 && i%a.Shape[1] == 0 {
			fmt.Fprintf(table, "\nclass %s\n", safetext.Line(a.Names[0][i/a.Shape[1]]))
		} else if i == 0 {
			fmt.Fprintln(table)
		}
		if a.Form == problem.Loadings && a.Names[0] != nil {
			fmt.Fprintf(table, "%s\t", safetext.Line(a.Names[0][i]))
		}
		for j, end := range append(slices.Repeat([]string{"\t"}, columns-1), "\n") {
			fmt.Fprintf(table, "% .8g", a.Values[i*columns+j])
			if a.Imag != nil {
				fmt.Fprintf(table, "%+.8gi", a.Imag[i*columns+j])
			}
			fmt.Fprint(table, end)
		}
	}
}

// printCells shows a completed table or some of its cells, with their identifiers if they have any.
func printCells(table io.Writer, a problem.Answer) {
	fmt.Fprintln(table)
	if a.Form == problem.Cells {
		for n, value := range a.Values {
			fmt.Fprintf(table, "%s\t%s\t% .8g\n", safetext.Line(a.Names[0][n]), safetext.Line(a.Names[1][n]), value)
		}
		return
	}
	named := a.Names[0] != nil
	if named {
		for _, name := range a.Names[1] {
			fmt.Fprintf(table, "\t %s", safetext.Line(name))
		}
		fmt.Fprintln(table)
	}
	for i := range a.Shape[0] {
		var cells []string
		if named {
			cells = append(cells, safetext.Line(a.Names[0][i]))
		}
		for j := range a.Shape[1] {
			cells = append(cells, fmt.Sprintf("% .8g", a.Cell(i, j)))
		}
		fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
}
