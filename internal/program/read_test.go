package program

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/source/origin"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func readText(t *testing.T, text string, columns trace.Columns, growing bool) (trace.Run, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "log")
	check(t, os.WriteFile(path, []byte(text), 0o600))
	panels, err := Read(t.Context(), trace.Recipe{Origin: origin.Origin{Log: path}, Columns: columns}, growing)
	if err != nil {
		return trace.Run{}, err
	}
	// Whatever was read must survive being saved.
	saved := filepath.Join(t.TempDir(), "saved.json")
	var encoded strings.Builder
	check(t, study.Encode(&encoded, panels...))
	check(t, os.WriteFile(saved, []byte(encoded.String()), 0o600))
	_, err = study.Load(saved)
	check(t, err)
	return panels[0].Runs[0], nil
}

func curve(r trace.Run) string {
	text := r.Columns.X + "/" + r.Columns.Y
	for _, s := range r.Trace {
		text += fmt.Sprintf(" %g:%g", s.Passes, s.Error)
	}
	return text
}

func TestColumnsAreFound(t *testing.T) {
	for rows, want := range map[string]string{
		`{"iter":10,"Cost":4,"Epoch":1} {"iter":20,"Cost":3,"Epoch":2}`: "Epoch/Cost 1:4 2:3",
		`{"step":1,"lr":0.1,"train_loss":4}`:                            "step/train_loss 1:4",
		`{"step":5,"f":-2}`:                                             "step/f 5:-2",
		`{"loss":4,"accuracy":0} {"loss":3,"accuracy":1}`:               "row/loss 1:4 2:3",
		`{"step":1,"loss":4} {"step":2,"loss":NaN} {"step":3,"loss":2}`: "step/loss 1:4 2:NaN 3:2",
		`{"step":1,"loss":4} {"step":3,"loss":3} {"step":2,"loss":5}`:   "step/loss 1:4 2:5",
	} {
		text := startLine + strings.ReplaceAll(rows, " ", "\n")
		if r, err := readText(t, text, trace.Columns{}, false); err != nil || curve(r) != want {
			t.Errorf("%s gave %s, %v; want %s", rows, curve(r), err, want)
		}
	}
}

func TestColumnsFromFlags(t *testing.T) {
	r, err := readText(t, startLine+`{"n":1,"a":2,"b":3}`, trace.Columns{X: "n", Y: "B"}, false)
	if err != nil || curve(r) != "n/b 1:3" || !slices.Equal(r.Curves, []string{"a"}) {
		t.Errorf("got %s with %q, %v", curve(r), r.Curves, err)
	}
}

func TestLongLogKeepsItsSpikeAndItsRareCurve(t *testing.T) {
	var text strings.Builder
	for i := range 20_000 {
		loss, rare := 1/float64(i+1), ""
		if i == 7777 {
			loss = 50
		}
		if i%1000 == 500 {
			rare = `,"val":1`
		}
		fmt.Fprintf(&text, "{\"step\":%d,\"loss\":%g%s}\n", 1_000_000+i, loss, rare)
	}
	r, err := readText(t, text.String(), trace.Columns{}, false)
	check(t, err)
	rare := slices.DeleteFunc(slices.Clone(r.Trace), func(s trace.Sample) bool { return math.IsNaN(s.Curve(0)) })
	if n := len(r.Trace); n > 4096 || n < 500 || len(rare) != 20 || !slices.ContainsFunc(r.Trace, func(s trace.Sample) bool { return s.Error == 50 }) {
		t.Errorf("kept %d samples, %d of them with the rare curve", n, len(rare))
	}
}

const startLine = `{"geotune":"start","protocol":1,"name":"a\u001b[2Jb","params":[{"name":"lr","value":0.5}]}` + "\n"

func TestRunFolderLog(t *testing.T) {
	var wide strings.Builder
	for i := range 2 * maxCurves {
		fmt.Fprintf(&wide, `,"c\u001b%d":1`, i)
	}
	r, err := readText(t, startLine+`{"passes":1,"f":4`+wide.String()+`}
{"geotune":"set","values":{"lr":2,"other":1}}
{"geotune":"later"}
{"passes":2,"f":3}
{"geotune":"end","failure":"ValueError: bad"}
`, trace.Columns{}, true)
	check(t, err)
	if want := []trace.Change{{Step: 1, Passes: 1, Name: "lr", From: 0.5, To: 2}}; !slices.Equal(r.Changes, want) || curve(r) != "passes/f 1:4 2:3" {
		t.Errorf("got %v and %s", r.Changes, curve(r))
	}
	if r.Method != `a\x1b[2Jb` || len(r.Curves) != maxCurves || r.Curves[0] != `c\x1b0` || r.Status != optim.Failed || r.Message != "ValueError: bad" {
		t.Errorf("got %q, %q, %s: %s", r.Method, r.Curves, r.Status, r.Message)
	}
}

func TestBadDeclarations(t *testing.T) {
	for fields, want := range map[string]string{
		`"protocol":2`: "speaks protocol 2",
		`"protocol":1,"params":[{"name":"a=b","value":1}]`:                        "cannot name a parameter",
		`"protocol":1,"params":[{"name":"a","value":"x"}]`:                        "needs a number",
		`"protocol":1,"params":[{"name":"a","value":2,"high":1}]`:                 "not 2",
		`"protocol":1,"params":[{"name":"a","value":1},{"name":"a","value":1}]`:   "declared twice",
		`"protocol":1,"params":[` + strings.Repeat(`{},`, maxParams) + `{"a":1}]`: "the limit is 32",
	} {
		if r, err := readText(t, `{"geotune":"start",`+fields+"}\n", trace.Columns{}, true); err != nil || !strings.Contains(r.Message, want) {
			t.Errorf("%s gave %q, %v", fields, r.Message, err)
		}
	}
}
