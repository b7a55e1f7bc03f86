// Package programtest writes scripts for tests that run real programs.
package programtest

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/geotune/geotune/internal/testenv"
)

// Script writes a Python script, and returns the command that runs it.
func Script(tb testing.TB, text string) string {
	tb.Helper()
	python := testenv.Python(tb)
	path := filepath.Join(tb.TempDir(), "mine.py")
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
