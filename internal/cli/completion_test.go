package cli

import (
	"encoding/csv"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

type completionReport struct {
	L2          float64   `json:"l2"`
	RMSE        float64   `json:"holdout_rmse"`
	OffsetsRMSE float64   `json:"holdout_offsets_rmse"`
	Rows        []string  `json:"row_names"`
	Columns     []string  `json:"column_names"`
	Predictions []float64 `json:"predictions"`
}

func completed(t *testing.T, line string) completionReport {
	t.Helper()
	stdout, _ := expect(t, 0, line+" --json")
	return decode[completionReport](t, stdout)
}

// withCase moves to an empty folder that holds one file of testdata, as t.csv.
func withCase(t *testing.T, name string) {
	t.Helper()
	text := readText(t, "testdata/"+name)
	emptyFolder(t)
	writeText(t, "t.csv", text)
}

func TestRatingsArePredictedByIdentifier(t *testing.T) {
	withCase(t, "ratings_triples.csv")
	const solve = "solve t.csv --triples --rank 2"
	report := completed(t, solve+" --holdout 0.1 --out all.npy")
	if math.Abs(report.RMSE-0.72) > 0.06 || report.OffsetsRMSE < 0.9 ||
		len(report.Rows) != 150 || len(report.Columns) != 200 {
		t.Fatalf("RMSE %v against %v, on %d×%d", report.RMSE, report.OffsetsRMSE, len(report.Rows), len(report.Columns))
	}
	all := readArray(t, "all.npy")
	cell := func(row, column string) float64 {
		return all[200*slices.Index(report.Rows, row)+slices.Index(report.Columns, column)]
	}
	writeText(t, "pairs.csv", "userId,movieId\n1,5\n150,3\n7,199\n999,998\n")
	asked := completed(t, solve+" --holdout 0.1 --predict pairs.csv")
	near(t, "the pairs", asked.Predictions[:3], []float64{1.5, cell("150", "3"), cell("7", "199")}, 1e-12)
	if stranger := asked.Predictions[3]; stranger < 2.5 || stranger > 4 {
		t.Errorf("an unknown pair got %v, not the mean rating", stranger)
	}
	_, stderr := expect(t, 0, solve+" --l2 0.01 --predict pairs.csv")
	contains(t, stderr, "1 of the 4 pairs", "the offsets alone")
	if _, stderr = expect(t, 0, solve+" --l2 0.01 --no-center"); strings.Contains(stderr, "fitted an offset") {
		t.Errorf("--no-center kept the offsets:\n%s", stderr)
	}
	refused(t, exitUsage, solve+" --predict pairs.csv --out pairs.csv", "would replace an input")
}

func TestIdentifiersStayTextInCSV(t *testing.T) {
	emptyFolder(t)
	text := "who,what,score\n"
	for i, who := range []string{"=1+1", `"b, c"`, "007"} {
		for j, what := range []string{"@x", "y", "z", "w"} {
			if i != j {
				text += fmt.Sprintf("%s,%s,%d.5\n", who, what, (i+1)*(j+1))
			}
		}
	}
	writeText(t, "t.csv", text)
	expect(t, 0, "solve t.csv --triples --rank 1 --out all.csv")
	lines, err := csv.NewReader(strings.NewReader(readText(t, "all.csv"))).ReadAll()
	if err != nil || len(lines) != 4 {
		t.Fatal(lines, err)
	}
	row := slices.IndexFunc(lines, func(line []string) bool { return line[0] == "b, c" })
	if column := slices.Index(lines[0], "'@x"); row < 0 || column < 0 || lines[row][column] != "2.5" {
		t.Errorf("got %q", lines)
	}
	writeText(t, "pairs.csv", "who,what\n=1+1,y\n007,@x\n")
	expect(t, 0, "solve t.csv --triples --rank 1 --predict pairs.csv --out some.csv")
	contains(t, readText(t, "some.csv"), "row,column,value\n'=1+1,y,2.5\n007,'@x,3.5\n")
}

func TestWildFillsAreOfferedTheirRemedy(t *testing.T) {
	withCase(t, "vitals_gaps.csv")
	const solve = "solve t.csv --problem completion --rank 2"
	const remedy = " --center --scale --l2 auto"
	_, stderr := expect(t, 0, solve)
	contains(t, stderr, "warning: some fills are far outside", `"temp"`, remedy)
	if _, stderr = expect(t, 0, solve+remedy+" --out all.npy"); strings.Contains(stderr, "warning") {
		t.Error(stderr)
	}
	all := readArray(t, "all.npy")
	for row := range slices.Chunk(all, 6) {
		if row[0] < 36.6 || row[0] > 40.3 { // those known
			t.Fatalf("a temperature of %v", row[0])
		}
	}
	writeText(t, "pairs.csv", "row,column\n1,temp\n1,2\n")
	near(t, "the pairs", completed(t, solve+remedy+" --predict pairs.csv").Predictions, all[:2], 1e-12)
	writeText(t, "pairs.csv", "row,column\n301,temp\n")
	refused(t, exitData, solve+" --predict pairs.csv", "from 1 to 300")
}

func TestAHugeTableIsNotFilled(t *testing.T) {
	const side = 1 << 20
	emptyFolder(t)
	var text strings.Builder
	fmt.Fprintf(&text, "%%%%MatrixMarket matrix coordinate real general\n%d %d %d\n", side, side/32, side/16)
	for n := range side / 16 {
		fmt.Fprintf(&text, "%d %d %d\n", 1+n/4, 1+n%(side/32), 1+n%5)
	}
	writeText(t, "t.mtx", text.String())
	const solve = "solve t.mtx --problem completion --rank 1 --l2 1 --tol 1"
	refused(t, exitData, solve+" --out all.npy", "--predict")
	stdout, _ := expect(t, 0, solve)
	contains(t, stdout, "too large to show")
}

func TestASessionKeepsItsChosenPenalty(t *testing.T) {
	withCase(t, "ratings_triples.csv")
	expect(t, 0, "run t.csv --triples --rank 2 --passes 3 --method rsvrg --save s.json")
	expect(t, 0, "replay s.json")
	saved := readText(t, "s.json")
	choice := regexp.MustCompile(`("choices":\s*\{\s*"l2":\s*)[^\s}]+`)
	if !choice.MatchString(saved) {
		t.Fatal("the session has no chosen penalty")
	}
	writeText(t, "s.json", choice.ReplaceAllString(saved, "${1}5"))
	refused(t, exitData, "replay s.json", "rSVRG")
}

func TestMovieLensGainsOnItsOffsets(t *testing.T) {
	path := filepath.Join(publicData(t), "sparse", "movielens-small.csv.gz")
	for _, rank := range []int{5, 10, 20} {
		report := completed(t, fmt.Sprintf("solve %s --triples --holdout 0.1 --rank %d", path, rank))
		if report.RMSE > 0.99*report.OffsetsRMSE || report.OffsetsRMSE > 0.87 {
			t.Errorf("rank %d: %v, and %v with offsets alone", rank, report.RMSE, report.OffsetsRMSE)
		}
	}
}
