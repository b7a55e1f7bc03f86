package cli

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/program/programtest"
	"github.com/geotune/geotune/internal/sweep"
	"github.com/geotune/geotune/internal/testenv"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// withPrograms is expect, with a --program for each command.
func withPrograms(t *testing.T, code int, line string, commands ...string) (stdout, stderr string) {
	t.Helper()
	args := strings.Fields(line)
	for _, command := range commands {
		args = append(args, "--program", command)
	}
	var out, errs bytes.Buffer
	if got := execute(t.Context(), args, &out, &errs); got != code {
		t.Fatalf("geotune %q exits %d, and want %d:\n%s", args, got, code, &errs)
	}
	return out.String(), errs.String()
}

func programRuns(t *testing.T, line string, commands ...string) []runReport {
	t.Helper()
	stdout, _ := withPrograms(t, 0, line+" --json", commands...)
	return decode[report](t, stdout).Runs
}

func TestProgramsFailAloneAndKeepTheirCurves(t *testing.T) {
	const begin = "run = geotune.Run()\n"
	cases := []struct {
		script, status, words string
		passes                float64
	}{
		{programtest.Descent + "time.sleep(0.1); print('saved')", "budget", "", 30},
		{begin + "run.log(error=2)\nrun.log(error=1)\n1/0", "failed", "ZeroDivisionError: division by zero (exit status 1)", 2},
		{"print('hello')", "failed", "without logging anything", 0},
		{begin + "for k in 1, 2, 1: run.log(k, -k)", "finished", "went back from 2 to 1", 2},
		{begin + "for e in '1', 'nan', '1': run.log(error=float(e))", "finished", "", 3},
		{begin + "while True: run.log(error=float('nan'))", "diverged", "", 10},
		{begin + "run.log(point=[1])", "failed", "logged no error", 1},
	}
	var commands []string
	for _, c := range cases {
		commands = append(commands, programtest.Script(t, c.script))
	}
	stdout, stderr := withPrograms(t, 0, "run --passes 30 --set 3:fast=on,M=2,typo=1 --json", commands...)
	all := decode[report](t, stdout).Runs
	for i, r := range all {
		if c := cases[i]; string(r.Status) != c.status || r.Passes != c.passes || !strings.Contains(r.Message+r.Warning, c.words) {
			t.Errorf("%q is %s at pass %g: %s%s", c.script, r.Status, r.Passes, r.Message, r.Warning)
		}
	}
	if len(all[1].Trace) != 2 || len(all[0].Changes) != 2 || all[0].Trace[0].Curves["used"] != 0.1 || strings.Contains(stderr, "\x1b") {
		t.Errorf("got %+v and %+v, with %q", all[0].Changes, all[1].Trace, stderr)
	}
	contains(t, stderr, "descent | started with seed 1", "descent | saved", "no run has the parameter typo", "Traceback")
}

func TestBadProgramFlags(t *testing.T) {
	command := programtest.Script(t, programtest.Descent)
	for line, want := range map[string]string{"--set 1:stpe=1": `no parameter "stpe": it has step, M, fast`, "--set 1:step=11": "from 0 to 10, not 11"} {
		stdout, _ := withPrograms(t, 1, "run --json "+line, command)
		contains(t, decode[report](t, stdout).Runs[0].Message, want)
	}
	refused(t, 2, "run --program no-such-program", "there is no program")
	_, stderr := withPrograms(t, 2, "run --method rsvrg", command)
	contains(t, stderr, "--method needs a problem")
}

func TestPointsAreMeasuredAsOurOwnAre(t *testing.T) {
	// It logs the start, at another length, and claims to have done well.
	const script = `
import array
run = geotune.Run("still")
start = array.array("d", open(run.problem.start, "rb").read().split(b"\n", 1)[1])
assert b"(300, 4)" in open(run.problem.data, "rb").read(100) and os.stat(os.environ["GEOTUNE_RUN"]).st_mode & 0o77 == 0 or os.name == "nt"
while run.log(point=[5 * v for v in start] + %s, error=0): pass
`
	all := programRuns(t, "run --preset eig-quick --dim 4 --samples 300 --method rsvrg",
		programtest.Script(t, fmt.Sprintf(script, "[]")), programtest.Script(t, fmt.Sprintf(script, "[1]")))
	ours, theirs := all[0], all[1]
	if start := ours.Trace[0].Error; theirs.Trace[0].Error != start || math.Abs(float64(theirs.Error/start-1)) > 1e-12 || theirs.Status != optim.Stalled {
		t.Errorf("ours starts at %v, and theirs is %s at %v: %s", start, theirs.Status, theirs.Error, theirs.Message)
	}
	contains(t, all[2].Message, "a point of 5 numbers, and the start has 4")
}

func TestOpeningAFileRunsNoCommand(t *testing.T) {
	emptyFolder(t)
	command := programtest.Script(t, "open('ran', 'w').close()\n"+programtest.Descent)
	ran := func() bool { return os.Remove("ran") == nil }
	withPrograms(t, 0, "run --passes 10 --set 4:step=0.5 --save s.json", command)
	withPrograms(t, 0, "sweep --passes 10 --grid step=0.1,0.2 --save sweep.json", command)
	if !ran() {
		t.Fatal("the program did not run")
	}
	for _, line := range []string{"run --resume s.json --passes 20", "--resume s.json", "replay s.json", "compare s.json", "watch s.json"} {
		if r := runs(t, line)[0]; ran() || r.Passes != 10 || r.Program != command {
			t.Errorf("%s ran it, or lost it: %+v", line, r)
		}
	}
	if refused(t, 0, "sweep --resume sweep.json", "add --program"); ran() {
		t.Error("the sweep ran it")
	}
	refused(t, 0, "replay s.json", "add --program", "nothing was computed again")

	_, stderr := withPrograms(t, 0, "replay s.json", command)
	contains(t, stderr, "matches the saved session exactly")
	if r := programRuns(t, "run --resume s.json --passes 20", command)[0]; !ran() || r.Passes != 20 || r.Warning != "" || len(r.Changes) != 1 {
		t.Errorf("with --program it gave %+v", r)
	}
}

func TestSweepingAProgram(t *testing.T) {
	emptyFolder(t)
	command := programtest.Script(t, strings.Replace(programtest.Descent, "abs(x)", "abs(x) - 5", 1))
	const line = "sweep --grid step=0.01,0.03,0.1,0.3,0.5 --passes 12"
	stdout, _ := withPrograms(t, 0, line+" --json --export map.svg", command)
	halved := decode[sweep.Report](t, stdout)
	if w := halved.Winner; w.Params["step"] != 0.5 || math.Abs(float64(w.Error)+5-math.Pow(0.5, 12)) > 1e-12 || halved.Work != 3*12+2*4 {
		t.Errorf("%+v won, after %g passes", w, halved.Work)
	}
	contains(t, halved.Winner.Command, "--program", "0:step=0.5")
	withPrograms(t, 0, line+" --shard 1/2", command)
	withPrograms(t, 0, line+" --shard 2/2", command)
	stdout, _ = expect(t, 0, "compare sweep-1-of-2.json sweep-2-of-2.json --json")
	if merged := decode[sweep.Report](t, stdout); merged.Winner.Error != halved.Winner.Error || merged.Work != 5*12 {
		t.Errorf("the shards gave %+v", merged.Winner)
	}
	_, stderr := withPrograms(t, 2, "sweep --grid M=1.5", command)
	contains(t, stderr, "whole number")
}

func TestCompareTakesLogsAndOurCSV(t *testing.T) {
	emptyFolder(t)
	ours := runs(t, "run --preset eig-quick --dim 4 --samples 300 --passes 4 --set 2:step=0.01 --export ours.csv")
	writeText(t, "theirs.jsonl", `{"iter":1,"f":0.5,"g":1}`+"\n"+`{"iter":2,"f":0.25,"g":1}`)
	all := runs(t, "compare ours.csv theirs.jsonl --y f")
	for i, was := range ours {
		is := all[i]
		sameCurve := slices.EqualFunc(was.Trace, is.Trace, func(a, b sampleReport) bool { return a.Passes == b.Passes && a.Error == b.Error })
		if !sameCurve || is.Label != was.Label || is.Status != was.Status || fmt.Sprint(is.Params, is.Changes) != fmt.Sprint(was.Params, was.Changes) {
			t.Errorf("%s came back as %s, %s, %v, %v", was.Label, is.Label, is.Status, is.Params, is.Changes)
		}
	}
	if log := all[len(ours)]; log.Data != "eig-quick" || log.Error != 0.25 || log.Status != trace.Ended {
		t.Errorf("the log gave %+v", log)
	}
	if r := runs(t, "watch theirs.jsonl --y g")[0]; r.Status != optim.Running || r.Error != 1 {
		t.Errorf("watch gave %+v", r)
	}
	expect(t, 0, "compare theirs.jsonl ours.csv --y f --export both.svg")
	if r := runs(t, "compare theirs.jsonl")[0]; r.Error != 0.25 {
		t.Errorf("with no --y, the log gave %+v", r)
	}
	refused(t, 1, "compare theirs.jsonl --y h", "theirs.jsonl", "no column h", "iter, f, g")
	refused(t, 1, "watch "+t.TempDir(), "no log.jsonl", "GEOTUNE_RUN")
	refused(t, 1, "watch absent.csv", "there is no absent.csv")
}

func TestExamples(t *testing.T) {
	slow(t)
	python := func(t *testing.T, script string, modules ...string) string {
		return "'" + testenv.Python(t, modules...) + "' " + filepath.Join("..", "..", "examples", "python", script)
	}
	converges := func(t *testing.T, line, command string) {
		all := programRuns(t, line, command)
		if r := all[len(all)-1]; r.Status != optim.Converged || len(r.Changes) != 1 {
			t.Errorf("it is %s at error %v with %v: %s", r.Status, r.Error, r.Changes, r.Message)
		}
	}
	t.Run("NumPy", func(t *testing.T) {
		converges(t, "run --preset karcher-quick --dim 5 --samples 30 --method rlbfgs --set 2:momentum=0.05", python(t, "karcher_descent.py", "numpy"))
	})
	t.Run("SciPy", func(t *testing.T) {
		converges(t, "run --tol 1e-12 --set 50:memory=10", python(t, "scipy_minimize.py", "scipy"))
	})
	t.Run("PyTorch", func(t *testing.T) {
		command := python(t, "torch_training.py", "torch")
		r := programRuns(t, "run --passes 8 --set 5:lr=0,momentum=0", command)[0]
		if r.Status != optim.Budget || len(r.Trace) != 8 {
			t.Fatalf("it is %s after %d samples: %s", r.Status, len(r.Trace), r.Message)
		}
		// The model learns for five epochs, and stands still once its step is zero.
		if loss := errorsOf(r); loss[4] > loss[0]/2 || loss[4] == loss[3] || loss[7] != loss[4] {
			t.Errorf("the loss went %v", loss)
		}
	})
	t.Run("Octave", func(t *testing.T) {
		testenv.Tool(t, "octave-cli")
		converges(t, "run --preset eig-quick --dim 6 --samples 300 --method lanczos --set 3:momentum=0.22", "octave-cli ../../examples/octave/power_method.m")
	})
}
