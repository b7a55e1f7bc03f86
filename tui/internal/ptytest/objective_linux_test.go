package ptytest

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/geotune/geotune/internal/testenv"
)

// objectiveScript does in its function what a file in its folder says.
const objectiveScript = `
import os, time, numpy as np, geotune
X = np.random.default_rng(0).normal(size=(400, 5)) * [3, 2, 1.5, 1, 1]
def cost(W, batch):
    print("NOISE")
    os.write(2, b"NOISE\n")
    if os.path.exists("fail"):
        raise ZeroDivisionError("my own fault")
    while os.path.exists("hang"):
        time.sleep(0.01)
    Y = X[batch] @ W
    return -(Y * Y * [2, 1]).sum() / len(Y), -2 * X[batch].T @ (Y * [2, 1]) / len(Y)
result = geotune.main(geotune.Objective(cost, geotune.Stiefel(5, 2), len(X)))
least = -np.linalg.eigvalsh(X.T @ X / len(X))[-2:] @ [1, 2]
print("eta2", result.params["eta2"], result.status, abs(result.fun - least) < 1e-9)
`

func launchObjective(t *testing.T, args string) *terminal {
	t.Helper()
	t.Parallel()
	python := testenv.Python(t, "numpy")
	clients, err := filepath.Abs("../../../clients/python")
	check(t, err)
	dir := t.TempDir()
	check(t, os.WriteFile(filepath.Join(dir, "mine.py"), []byte(objectiveScript), 0o600))
	return launch(t, args, setup{
		dir: dir, env: []string{"PYTHONPATH=" + clients, "PYTHONDONTWRITEBYTECODE=1", "OPENBLAS_NUM_THREADS=1"},
		script: `export GEOTUNE_BINARY="$1"; shift; exec '` + python + `' mine.py "$@"`,
	})
}

func (t *terminal) touch(name string) { check(t, os.WriteFile(filepath.Join(t.dir, name), nil, 0o600)) }

const slowly = "--method rsv-lbfgs:eta2=0.1 --speed 0.001 "

func TestRSVLBFGSIsSteeredAndForkedOnAPythonObjective(t *testing.T) {
	term := launchObjective(t, slowly+"--save kept.json")
	term.see(`mine\.py .*Stiefel\(5, 2\)(?s:.*)` + ready)
	term.send(".")
	term.see(`rSV-LBFGS +paused`)
	term.send(enter, "0.2", enter)
	term.see(`η2 +‹0\.2›`)
	term.send(".", "f")
	term.see(`2 rSV-LBFGS`)
	term.send(enter, "0.3", enter, "m ")
	term.see(`η2=0\.2 +converged(?s:.*)η2=0\.3 +converged`)
	if strings.Contains(term.written(), "NOISE") {
		t.Error("the script's output reached the screen")
	}
	term.send("q")
	term.exitRestored(0)
	if out := term.written(); !strings.Contains(out, "eta2 0.3 converged True") || !strings.Contains(out, "NOISE") {
		t.Errorf("the script did not get the fork's result and its own output:\n%s", term.screen())
	}
	fork, _ := load(t, filepath.Join(term.dir, "kept.json")).Run(2)
	if fork.Parent != 1 || len(fork.Changes) == 0 || fork.Now.Error > 1e-12 {
		t.Errorf("the fork has parent %d, changes %v and error %g", fork.Parent, fork.Changes, fork.Now.Error)
	}
}

func TestAnObjectivesExceptionComesAfterTheScreenAndItsAutosave(t *testing.T) {
	term := launchObjective(t, slowly)
	term.see(ready)
	term.touch("fail")
	term.send("m")
	term.exitRestored(1)
	term.see(`in cost(?s:.*)ZeroDivisionError: my own fault`)
	if saves := term.autosaves(); len(saves) != 1 || load(t, saves[0]).Runs[0].Finished() {
		t.Errorf("the autosaves are %v, and should be one with the run unfinished", saves)
	}
}

func TestASlowGradientDoesNotFreezeTheScreen(t *testing.T) {
	term := launchObjective(t, slowly)
	term.see(ready)
	term.touch("hang")
	term.send("m", "f")
	term.see(`2 rSV-LBFGS`)
	term.send("S", "3", enter, "?")
	term.see(`esc close`)
	term.send("x", "q")
	term.await("the screen to close", func() bool { return strings.Contains(term.written(), "Autosaved") })
	check(t, os.Remove(filepath.Join(term.dir, "hang")))
	term.exitRestored(0)
}

func TestAScriptRepairsTheTerminalOfAKilledScreen(t *testing.T) {
	term := launchObjective(t, slowly)
	term.see(ready)
	pid := strconv.Itoa(term.cmd.Process.Pid)
	children, err := os.ReadFile(filepath.Join("/proc", pid, "task", pid, "children"))
	check(t, err)
	child, err := strconv.Atoi(strings.TrimSpace(string(children)))
	check(t, err)
	check(t, syscall.Kill(child, syscall.SIGKILL))
	term.exitRestored(1)
	term.see(`geotune was killed by signal 9`)
}
