package cli

import (
	"fmt"
	"strings"
	"testing"
)

func writeTrainingLogs(t *testing.T) {
	t.Helper()
	emptyFolder(t)
	const header = "epoch,step,loss,val_loss,acc\n"
	writeText(t, "a.csv", header+"0,1,4,,\n0,2,2,3,0.9\n1,3,1,,\n1,4,1.5,2,0.6\n")
	writeText(t, "b.csv", header+"0,1,5,,\n0,2,4,5,0.5\n1,3,3,,\n1,4,2,4,0.8\n")
}

func TestTheTableFollowsTheMetric(t *testing.T) {
	writeTrainingLogs(t)
	for flags, want := range map[string]string{
		"--smooth 0.9": "run status step loss best a finished 4 1.5 1 b finished 4 2 2 " +
			"x is step; --x also takes epoch, row. y is loss; --y also takes val_loss, acc.",
		"--x step --y acc":      "run status step acc best b finished 4 0.8 0.8 a finished 4 0.6 0.9 ",
		"--y val_loss --y loss": "run status step val_loss best loss best a finished 4 2 2 1.5 1 ",
	} {
		stdout, _ := expect(t, 0, "compare a.csv b.csv "+flags)
		contains(t, strings.Join(strings.Fields(strings.ReplaceAll(stdout, ".csv", "")), " "), want)
	}
	refused(t, 2, "compare a.csv --y loss --y absent", "absent", "val_loss")
	for _, weight := range []string{"1", "-0.1", "NaN", "much"} {
		refused(t, 2, "compare a.csv --smooth "+weight, "from 0 to below 1")
	}
}

func TestJSONHasEverySeriesUnsmoothed(t *testing.T) {
	writeTrainingLogs(t)
	r := runs(t, "compare a.csv --smooth 0.9")[0]
	const want = "[step epoch row] [{loss lower 4 1.5 1 [[1 4] [2 2] [3 1] [4 1.5]]} " +
		"{val_loss lower 2 2 2 [[2 3] [4 2]]} {acc higher 2 0.6 0.9 [[2 0.9] [4 0.6]]}]"
	if got := fmt.Sprint(r.XNames, r.Series); got != want {
		t.Errorf("got %s", got)
	}
	if r.Error != 1.5 || len(r.Trace) != 4 || r.Trace[1].Curves["acc"] != 0.9 {
		t.Errorf("got %+v", r)
	}
}

func TestEverySeriesComesBackFromCSV(t *testing.T) {
	writeTrainingLogs(t)
	wide := "iter,reward"
	for i := range 40 {
		wide += fmt.Sprint(",m", i)
	}
	writeText(t, "wide.csv", wide+"\n1"+strings.Repeat(",0.5", 41)+"\n2"+strings.Repeat(",0.7", 41)+"\n")
	for _, files := range []string{"a.csv b.csv", "wide.csv"} {
		out := fmt.Sprint(len(files), ".csv")
		before := runs(t, "compare "+files+" --smooth 0.9 --export "+out)
		for i, after := range runs(t, "compare "+out) {
			if fmt.Sprint(after.Series) != fmt.Sprint(before[i].Series) || after.Columns != before[i].Columns {
				t.Errorf("%v came back as %v", before[i].Series, after.Series)
			}
		}
	}
}

func TestALogsNamesStayTextInCSV(t *testing.T) {
	emptyFolder(t)
	writeText(t, "log.jsonl", `{"step":1,"=loss()":2,"@x":1,"seed":3}`+"\n"+`{"step":2,"=loss()":1,"@x":2,"seed":4}`+"\n")
	expect(t, 0, "compare log.jsonl --export out.csv")
	contains(t, readText(t, "out.csv"), ",'=loss()\n", ",'@x,", ",logged_seed,")
}

func TestFiguresTakeTheAuthorsWords(t *testing.T) {
	emptyFolder(t)
	const words = " --title A_title --xlabel across --ylabel upward --font serif --export "
	for _, command := range []string{
		"run" + small + "--save runs.json", "compare runs.json",
		sweepSmall + " --save sweep.json", "sweep --resume sweep.json", "compare sweep.json",
	} {
		expect(t, 0, command+words+"f.svg")
		contains(t, readText(t, "f.svg"), ">A_title<", ">across<", ">upward<", "Liberation Serif")
	}
	for _, file := range []string{"runs.json", "sweep.json"} {
		expect(t, 0, "compare "+file+words+"f.tex")
		contains(t, readText(t, "f.tex"), `{A\_title}`, "xlabel={across}", "ylabel={upward}")
	}
	refused(t, exitUsage, "compare runs.json --font comic", "sans or serif")
}
