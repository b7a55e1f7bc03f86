package watch

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/program"
	"github.com/geotune/geotune/internal/program/logs/tfevents/tfeventstest"
	"github.com/geotune/geotune/internal/series"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

const twoRows = "step,loss\n1,4\n2,3\n"

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// write makes files, given their paths and texts in turn.
func write(tb testing.TB, folder string, files ...string) string {
	tb.Helper()
	for pair := range slices.Chunk(files, 2) {
		path := filepath.Join(folder, pair[0])
		check(tb, os.MkdirAll(filepath.Dir(path), 0o750))
		check(tb, os.WriteFile(path, []byte(pair[1]), 0o600))
	}
	return folder
}

func readPath(t *testing.T, path string, columns trace.Columns, growing bool) ([]trace.Run, []string, error) {
	t.Helper()
	ctx, host := program.WithHost(t.Context())
	defer host.Close()
	program.PermitLog(ctx, path, nil)
	contents, err := Read(ctx, []string{path}, columns, growing)
	if err != nil {
		return nil, nil, err
	}
	return contents.Panels[path][0].Runs, contents.Notes, nil
}

func readText(t *testing.T, text string, columns trace.Columns, growing bool) (trace.Run, error) {
	t.Helper()
	runs, _, err := readPath(t, filepath.Join(write(t, t.TempDir(), "log", text), "log"), columns, growing)
	if err != nil {
		return trace.Run{}, err
	}
	checkSaving(t, runs)
	return runs[0], nil
}

// checkSaving requires every series to come back from a saved session.
func checkSaving(t *testing.T, runs []trace.Run) {
	t.Helper()
	var encoded strings.Builder
	panel := study.Merge([]study.Snapshot{{Info: experiment.Outside("", 1), Runs: runs}})
	check(t, study.Encode(&encoded, panel...))
	loaded, err := study.Load(filepath.Join(write(t, t.TempDir(), "saved.json", encoded.String()), "saved.json"))
	check(t, err)
	if len(loaded[0].Runs) != len(runs) {
		t.Fatalf("%d runs came back as %d", len(runs), len(loaded[0].Runs))
	}
	for i, run := range runs {
		back := loaded[0].Runs[i]
		if run.Series == nil {
			continue
		}
		for _, name := range run.Series.Metrics() {
			want := points(run.Series.Curve(series.Query{Y: name}))
			if got := points(back.AllSeries().Curve(series.Query{Y: name})); got != want {
				t.Errorf("%s was%s, and came back as%s", name, want, got)
			}
		}
		if back.Status != run.Status || fmt.Sprint(back.Now.Error) != fmt.Sprint(run.Now.Error) {
			t.Errorf("it was %s at %g, and came back %s at %g", run.Status, run.Now.Error, back.Status, back.Now.Error)
		}
	}
}

func points(c series.Curve) (text string) {
	for _, p := range c.Points {
		text += fmt.Sprintf(" %g:%g", p.X, p.Y)
	}
	return text
}

func curve(r trace.Record) string {
	text := r.Columns.X + "/" + r.Columns.Y
	for _, s := range r.Trace {
		text += fmt.Sprintf(" %g:%g", s.Passes, s.Error)
	}
	return text
}

func titles(runs []trace.Run) (all []string) {
	for _, r := range runs {
		all = append(all, r.Method)
	}
	return all
}

func TestMainSeriesIsShown(t *testing.T) {
	for text, want := range map[string]string{
		"iter,Cost,Epoch\n10,4,1\n20,3,1\n30,2,2\n":    "iter/Cost 10:4 20:3 30:2",
		"step,val_loss,loss\n0,9,\n1,,3\n2,,2\n3,8,\n": "step/loss 1:3 2:2",
		"step,lr,train_loss\n1,0.1,4\n":                "step/train_loss 1:4",
		"step,loss,b\n(n),(J),(s)\n1,4,0\n":            "step/loss 1:4",
		"step,f\n5,-2\n":                               "step/f 5:-2",
		"loss,accuracy\n4,0\n3,1\n":                    "row/loss 1:4 2:3",
		"10 4\n20 3\n":                                 "1/2 10:4 20:3",
		"episode,seed,reward\n1,77,4\n2,31,3\n3,5,2\n": "episode/reward 1:4 2:3 3:2",
		"4\n3\n": "row/1 1:4 2:3",
		"{\"epochs\":9,\"lr\":1}\n{\"step\":2,\"loss\":3}\n":             "step/loss 2:3",
		"step,loss\n1,4\n2,nan\nnan,7\n3,2\n":                            "step/loss 1:4 3:2",
		"step,loss\n1,4\n2,3\n3,2\n2,5\n3,1\n":                           "step/loss 1:4 2:5 3:1",
		"step,loss,seconds\n1,4,9\n2,3,1\n1e999,1,1\n3,2,inf\n4,1,nan\n": "step/loss 1:4 2:3 3:2 4:1",
	} {
		if r, err := readText(t, text, trace.Columns{}, false); err != nil || curve(r.Record) != want {
			t.Errorf("%q gave %s, %v; want %s", text, curve(r.Record), err, want)
		}
	}
}

func TestColumnsFromFlags(t *testing.T) {
	const text = "n,a,b\n1,2,3\n"
	r, err := readText(t, text, trace.Columns{X: "n", Y: "B"}, false)
	if err != nil || curve(r.Record) != "n/b 1:3" || !slices.Equal(r.Whole().Curves, []string{"a"}) {
		t.Errorf("got %s with %q, %v", curve(r.Record), r.Whole().Curves, err)
	}
	_, err = readText(t, text, trace.Columns{X: "t", Y: "a"}, false)
	if err == nil || !strings.Contains(err.Error(), "no column t: its columns are n, a, b") {
		t.Errorf("got %v", err)
	}
}

func TestStatusOfALog(t *testing.T) {
	for _, c := range []struct {
		text    string
		growing bool
		want    optim.Status
	}{
		{twoRows, true, optim.Running},
		{twoRows, false, trace.Ended},
		{twoRows + "3,nan\n4,nan\n", true, optim.Diverged},
		{twoRows + "3,\n", false, trace.Ended},
	} {
		r, err := readText(t, c.text, trace.Columns{}, c.growing)
		if err != nil || r.Status != c.want || r.Can.Steer || r.Can.Fork || r.Can.CountPasses {
			t.Errorf("%+v is %s, and can %+v; %v", c, r.Status, r.Can, err)
		}
	}
}

func TestHalfWrittenLastLine(t *testing.T) {
	const first = `{"step":1,"loss":4}` + "\n"
	for _, c := range []struct {
		text    string
		growing bool
		want    float64
	}{
		{"step,loss\n1,4\n2,3", true, 1},
		{"step,loss\n1,4\n2,3", false, 2},
		{"step,loss,a\n1,4,0\n2,3", false, 1},
		{first + `{"step":2,"loss":3`, false, 1},
		{first + `{"step":2,"loss":3}`, true, 2},
	} {
		if r, err := readText(t, c.text, trace.Columns{}, c.growing); err != nil || r.Now.Passes != c.want {
			t.Errorf("%+v ends at %g, %v", c, r.Now.Passes, err)
		}
	}
}

func TestFolderMeansEveryLogBelowIt(t *testing.T) {
	folder := write(t, t.TempDir(),
		"lr-10/version_0/metrics.csv", twoRows,
		"lr-2/version_0/metrics.csv", twoRows,
		"lr-2/version_1/metrics.csv", twoRows,
		"lr-2/version_1/hparams.json", `{"lr": 2, "epochs": 3}`,
		"iris.csv", "width,height\n1.5,2\n1.2,3\n1.7,1\n",
		".git/metrics.csv", twoRows,
		"venv/pyvenv.cfg", "",
		"venv/metrics.csv", twoRows,
	)
	runs, notes, err := readPath(t, folder, trace.Columns{}, false)
	check(t, err)
	if want := []string{"lr-2/version_0", "lr-2/version_1", "lr-10/version_0"}; !slices.Equal(titles(runs), want) {
		t.Errorf("got %q", titles(runs))
	}
	if len(notes) != 1 || !strings.Contains(notes[0], "iris.csv") || !strings.Contains(notes[0], "hparams.json") {
		t.Errorf("got %q", notes)
	}
	checkSaving(t, runs)
}

func TestFolderOfSeveralKinds(t *testing.T) {
	const job = `{"geotune":"start","protocol":1,"name":"job"}` + "\n" + `{"passes":1,"error":5}` + "\n"
	folder := write(t, t.TempDir(), "a/log.jsonl", job, "a/control.jsonl", "", "c/train.log", twoRows)
	tfeventstest.Append(t, filepath.Join(folder, "b", tfeventstest.Name), tfeventstest.Scalar(7, "loss", 2))
	runs, _, err := readPath(t, folder, trace.Columns{}, true)
	check(t, err)
	var got []string
	for _, r := range runs {
		got = append(got, curve(r.Record))
	}
	if want := []string{"passes/error 1:5", "step/loss 7:2", "step/loss 1:4 2:3"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestNothingToShowIsExplained(t *testing.T) {
	folder := write(t, t.TempDir(), "empty", "", "counts", "step,epoch\n1,1\n2,1\n", "data/a.csv", "a,b\n0.5,2\n0.1,3\n")
	for path, want := range map[string]string{
		filepath.Join(folder, "empty"):  "it is empty",
		filepath.Join(folder, "counts"): "nothing to plot against its counters",
		filepath.Join(folder, "data"):   "name one, such as",
		filepath.Join(folder, "absent"): "there is no",
		t.TempDir():                     "no logs or event files",
	} {
		if _, _, err := readPath(t, path, trace.Columns{}, false); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestTooDeepAFolderIsReported(t *testing.T) {
	folder := write(t, t.TempDir(), "a.csv", twoRows, strings.Repeat("d/", maxDepth+1)+"b.csv", twoRows)
	runs, notes, err := readPath(t, folder, trace.Columns{}, false)
	if err != nil || len(runs) != 1 || len(notes) != 1 || !strings.Contains(notes[0], "8 levels") {
		t.Errorf("got %q, %q, %v", titles(runs), notes, err)
	}
}

func TestNamesAreWhatDiffers(t *testing.T) {
	for paths, want := range map[string]string{
		"runs/a/log.csv runs/b/log.csv": "a b",
		"x/a.csv x/b.csv":               "a.csv b.csv",
		"a/b/log b/a/log":               "a/b/log b/a/log",
		"runs/a runs/a/eval":            "a eval",
	} {
		if got := strings.Join(distinctNames(strings.Fields(paths)), " "); got != want {
			t.Errorf("%s gave %s", paths, got)
		}
	}
}
