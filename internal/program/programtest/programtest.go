// Package programtest finds interpreters and writes scripts, for tests that run real programs.
package programtest

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

// requireVariable, if set, makes a missing interpreter fail a test and not skip it.
const requireVariable = "GEOTUNE_TEST_PROGRAMS"

// Absent skips a test for the lack of something.
func Absent(tb testing.TB, what string) {
	tb.Helper()
	if os.Getenv(requireVariable) != "" {
		tb.Fatal(what + " is not installed")
	}
	tb.Skip(what + " is not installed")
}

var pythons sync.Map // by the modules asked for

// Python returns the path of a python3 that has some modules. The first on the
// PATH may lack those of the system's packages, so it tries them all.
func Python(tb testing.TB, modules ...string) string {
	tb.Helper()
	wanted := strings.Join(modules, " ")
	find, _ := pythons.LoadOrStore(wanted, sync.OnceValue(func() string {
		const probe = "import importlib.util as u, sys; all(map(u.find_spec, sys.argv[1:])) and print(sys.executable)"
		for _, folder := range append([]string{"/usr/bin"}, filepath.SplitList(os.Getenv("PATH"))...) {
			out, err := exec.Command(filepath.Join(folder, "python3"), append([]string{"-c", probe}, modules...)...).Output()
			if path := strings.TrimSpace(string(out)); err == nil && path != "" {
				return path
			}
		}
		return ""
	}))
	path := find.(func() string)()
	if path == "" {
		Absent(tb, strings.TrimSuffix("python3 with "+wanted, " with "))
	}
	return path
}

// Script writes a Python script, and returns the command that runs it.
func Script(tb testing.TB, text string) string {
	tb.Helper()
	python, path := Python(tb), filepath.Join(tb.TempDir(), "mine.py")
	if err := os.WriteFile(path, []byte("import geotune, os, random, sys, time\n"+text), 0o600); err != nil {
		tb.Fatal(err)
	}
	return `'` + python + `' -S '` + path + `'` // -S starts sooner
}

// Descent is a script whose error shrinks by 1 − step at each pass, and which
// logs as curves the step in force and a random number.
const Descent = `
run = geotune.Run("descent", params={"step": geotune.Param(0.1, high=10), "M": 5, "fast": False})
rng, x, k = random.Random(run.seed), 1.0, 0
print("\x1b[2Jstarted with seed", run.seed)
while True:
    x, k = x * (1 - run["step"]), k + 1
    if not run.log(passes=k, error=abs(x), used=run["step"], draw=rng.random()):
        break
`
