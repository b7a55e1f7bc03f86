package program

import (
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/program/process"
	"github.com/geotune/geotune/internal/program/programtest"
	"github.com/geotune/geotune/internal/source/origin"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// runJob runs a script as a watched job, and returns its run once it has exited.
func runJob(t *testing.T, script string) trace.Run {
	t.Helper()
	words, err := process.Split(programtest.Script(t, script))
	check(t, err)
	folder := t.TempDir()
	job := exec.CommandContext(t.Context(), words[0], words[1:]...)
	job.Env = clientEnv(t, folder)
	output, _ := job.CombinedOutput() // some are meant to fail
	t.Logf("%s", output)
	panels, err := Read(t.Context(), trace.Recipe{Origin: origin.Origin{Log: folder}}, true)
	check(t, err)
	return panels[0].Runs[0]
}

// runProgram runs a script that geotune starts, to its end.
func runProgram(t *testing.T, script string, recipe trace.Recipe) trace.Run {
	t.Helper()
	recipe.Origin.Program = programtest.Script(t, script)
	ctx, host := WithHost(t.Context())
	defer host.Close()
	check(t, Permit(ctx, recipe.Origin.Program))
	s, err := Start(ctx, new(experiment.Experiment), recipe, 1, trace.Config{})
	check(t, err)
	s.Allow(NoLimit)
	return await(t, s, trace.Run.Finished)
}

func TestOneProcessOwnsTheLog(t *testing.T) {
	const head = `
import multiprocessing, subprocess
run = geotune.Run("job", params={"lr": 1.0})
def idle(): pass
def stray(): run.log(error=-1)
def train(between=idle):
    for k in range(1, 101):
        run.log(passes=k, error=run["lr"])
        if k == 9: between()
def worker(work, method="spawn"):
    child = multiprocessing.get_context(method).Process(target=work)
    child.start()
    child.join()
if __name__ == "__main__":
    `
	cases := map[string]string{
		"a worker in mid-run":     `train(lambda: worker(idle))`,
		"a worker before the run": `worker(idle); train()`,
		"a worker that logs":      `train(lambda: worker(stray))`,
		"only the worker logs":    `worker(train)`,
		"another rank": `if "RANK" in os.environ: geotune._FIRST_RANKS_LEAD_SECONDS = 0; stray()
    else: train(lambda: subprocess.run([sys.executable, __file__], env=dict(os.environ, RANK="1", GEOTUNE_HOST="")))`,
		"another job": `if sys.argv[1:]: stray()
    else: train(lambda: subprocess.run([sys.executable, __file__, "2"], env=dict(os.environ, GEOTUNE_HOST="")))`,
	}
	if runtime.GOOS == "linux" {
		cases["a fork that logs"] = `train(lambda: worker(stray, "fork"))`
		cases["only the fork logs"] = `worker(train, "fork")`
	}
	for name, main := range cases {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			watched := runJob(t, head+main)
			started := runProgram(t, head+main, trace.Recipe{Params: optim.Params{"lr": 2}})
			for want, r := range map[float64]trace.Run{1: watched, 2: started} {
				other := func(s trace.Sample) bool { return s.Error != want }
				if len(r.Trace) != 100 || slices.ContainsFunc(r.Trace, other) || r.Status != trace.Ended || r.Warning != "" {
					t.Errorf("it is %s with %s: %s%s", r.Status, curve(r), r.Message, r.Warning)
				}
			}
		})
	}
}

func TestWatchedJobSaysHowItEnded(t *testing.T) {
	cases := map[string]string{
		`sys.exit("out of memory")`:             "out of memory",
		`sys.exit(3)`:                           "it ended with exit status 3",
		`with run: raise SystemExit("no data")`: "no data",
		`raise KeyboardInterrupt`:               "it was interrupted",
		`with run: raise KeyboardInterrupt`:     "it was interrupted",
		`1 / 0`:                                 "ZeroDivisionError: division by zero",
		`sys.exit()`:                            "",
		`raise SystemExit(0)`:                   "",
		"try: sys.exit(2)\nexcept SystemExit as e: assert e.code == 2": "",
	}
	if runtime.GOOS == "linux" {
		cases[`raise SystemExit("out of memory")`] = "it ended with exit status 1"
	}
	for ending, want := range cases {
		r := runJob(t, "run = geotune.Run()\nrun.log(error=1)\n"+ending)
		if r.Message != want || (r.Status == optim.Failed) != (want != "") || !r.Finished() {
			t.Errorf("after %s it is %s: %s", ending, r.Status, r.Message)
		}
	}
}

func TestChangeThatIsNeverReadIsFlagged(t *testing.T) {
	const script = `
run = geotune.Run("job", params={"once": 1.0, "always": 1.0, "seldom": 1.0})
once = run["once"]
for k in range(1, 21):
    run.log(passes=k, error=once * run["always"] * (run["seldom"] if k % 10 == 0 else 1))
`
	for name, flagged := range map[string]bool{"once": true, "always": false, "seldom": false} {
		r := runProgram(t, script, trace.Recipe{Changes: []trace.Change{{Passes: 3, Name: name, To: 2}}})
		if strings.Contains(r.Warning, "has not read "+name) != flagged || len(r.Changes) != 1 {
			t.Errorf("a change of %s gives %v and %q", name, r.Changes, r.Warning)
		}
	}
}

func TestParametersDeclaredLate(t *testing.T) {
	const script = `
run = geotune.Run("job", params={"a": 1.0})
run.declare({"a": 5.0, "b": geotune.Param(1.0, high=9)})
for k in range(1, 4):
    run.log(passes=k, error=run["a"] * run["b"])
`
	late := []trace.Change{{Passes: 2, Name: "b", To: 3}}
	r := runProgram(t, script, trace.Recipe{Params: optim.Params{"b": 2}, Changes: late})
	if curve(r) != "passes/error 1:2 2:2 3:3" || r.Initial["b"] != 2 || len(r.Changes) != 1 {
		t.Errorf("got %s from %v, with %v", curve(r), r.Initial, r.Changes)
	}
	for name, value := range (optim.Params{"b": 10, "c": 1}) {
		if r := runProgram(t, script, trace.Recipe{Params: optim.Params{name: value}}); r.Status != optim.Failed {
			t.Errorf("with %s=%g it is %s", name, value, r.Status)
		}
	}
}
