package table

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/remedy"
)

// messyTable returns the lines of a table with some of everything that is not a sample, and its width.
func messyTable(rng *rand.Rand) (lines []string, width int) {
	pick := func(items ...string) string { return items[rng.IntN(len(items))] }
	makers := []func(i int) string{
		func(int) string { return fmt.Sprintf("%.3f", rng.NormFloat64()) },
		func(int) string { return fmt.Sprintf("%.3f", 50+rng.NormFloat64()) },
		func(int) string { return pick("$(1.00)", "$-", "$2.50", "3%") },
		func(int) string { return pick("1.5", "2.5", "0.5", "NA", "#N/D", "") },
		func(i int) string { return pick("#", "S", "%", "# ") + strconv.Itoa(i) },
		func(i int) string { return strconv.Itoa(i % 12) },
		func(i int) string { return fmt.Sprint(1.6e9 + float64(i)/2) },
		func(int) string { return pick("red", "green", "7") },
		func(int) string { return "" },
	}
	columns := []func(int) string{makers[0]}
	for range rng.IntN(6) {
		columns = slices.Insert(columns, rng.IntN(len(columns)+1), makers[rng.IntN(len(makers))])
	}
	row := func(cell func(j int) string) string {
		cells := make([]string, len(columns))
		for j := range cells {
			cells[j] = cell(j)
		}
		return strings.Join(cells, ",")
	}
	names := row(func(j int) string { return pick("v", "id", "date", "time") + strings.Repeat("_", j) })
	sometimes := func(chance float64, choices ...string) {
		for _, line := range choices {
			if rng.Float64() < chance {
				lines = append(lines, line)
			}
		}
	}
	sometimes(0.3, "Survey of 2024", "# made by a script", "# version 2", "", names, row(func(j int) string { return fmt.Sprint(400.5 + float64(j)) }))
	for i := range 1 + rng.IntN(30) {
		lines = append(lines, row(func(j int) string { return columns[j](i) }))
		sometimes(0.02, "", "# checked", "%"+lines[len(lines)-1], names, row(func(int) string { return "" }), "1,2")
	}
	sometimes(0.2, "# end", row(func(j int) string { return []string{"Total", "9"}[min(j, 1)] }), "", "Source: a survey", "# really")
	return lines, len(columns)
}

var listInNote = regexp.MustCompile(`^left out (?:the closing )?(line|column)s? ((?:(?:\d+|"[^"]*")(?:, )?)+)(?: and (\d+) more)?`)

// countLeftOut adds up the lines and the columns that notes say were left out.
func countLeftOut(notes []string) map[string]int {
	counts := map[string]int{}
	for _, note := range notes {
		if m := listInNote.FindStringSubmatch(note); m != nil {
			more, _ := strconv.Atoi(m[3])
			counts[m[1]] += strings.Count(m[2], ", ") + 1 + more
		}
	}
	return counts
}

func TestEveryRowAndColumnIsUsedOrCounted(t *testing.T) {
	const tables = 1500
	rng, read := rand.New(rand.NewPCG(1, 2)), 0
	for range tables {
		lines, width := messyTable(rng)
		text := strings.Join(lines, "\n")
		o := []Options{{}, {}, {Skip: 1}, {Header: "yes"}, {Header: "no"}, {Header: "2"}, {Columns: "1"}, {Missing: true}, {Comments: "yes"}}[rng.IntN(9)]
		o.Delimiter = "comma"
		got, err := parse(text, o)
		if err != nil {
			continue
		}
		read++
		checkReadsAgain(t, text, o, got)
		left := countLeftOut(remedy.Strings(got.Notes))
		accounted := got.Rows + left["line"] + oneIf(got.Names != nil)
		if filled := len(slices.DeleteFunc(lines, func(line string) bool { return line == "" })); accounted < filled || accounted > len(lines) {
			t.Fatalf("%d of %d lines are accounted for with %+v:\n%s\n%q", accounted, filled, o, text, got.Notes)
		}
		// A very short table may take its width from a stray row, and the other rows are then flawed.
		if columns := got.Array.Shape[1] + left["column"]; columns != width && got.Flaw == "" && got.Rows > 1 {
			t.Fatalf("%d of %d columns are accounted for with %+v:\n%s\n%q", columns, width, o, text, got.Notes)
		}
	}
	if read < tables*2/3 {
		t.Errorf("only %d of %d tables were read", read, tables)
	}
}
