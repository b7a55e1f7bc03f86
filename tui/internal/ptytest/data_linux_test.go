package ptytest

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/geotune/geotune/optim"
)

// littleMemory is too little for a copy of the file that mappedData writes.
const littleMemory = "GOMEMLIMIT=40MiB"

func mappedData(t *testing.T) (dir string) {
	dir = t.TempDir()
	check(t, geotune(t, dir, "gen --preset eig-quick --dim 50 --samples 30000 --out t.npy").Run())
	check(t, os.Chtimes(filepath.Join(dir, "t.npy"), time.Time{}, time.Now().Add(-time.Hour)))
	return dir
}

var changes = map[string]func(t *testing.T, path string){
	"truncated": func(t *testing.T, path string) { check(t, os.Truncate(path, 0)) },
	"overwritten": func(t *testing.T, path string) {
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		check(t, err)
		_, err = f.WriteAt(bytes.Repeat([]byte{0x44}, 1<<20), 4096)
		check(t, err)
		check(t, f.Close())
	},
}

const changedMessage = "t.npy changed while"

func TestRunKeepsItsCurvesWhenTheDataChanges(t *testing.T) {
	t.Parallel()
	for name, change := range changes {
		t.Run(name, func(t *testing.T) {
			term := launch(t, "run --data t.npy --speed 10 --tol 0 --passes 0 --save s.json", setup{dir: mappedData(t), env: []string{littleMemory}})
			term.see(`pass [2-9]`)
			change(t, filepath.Join(term.dir, "t.npy"))
			term.exit(1)
			term.see("geotune: " + changedMessage)
			for _, r := range load(t, filepath.Join(term.dir, "s.json")).Runs {
				if r.Status != optim.Failed || !strings.Contains(r.Message, changedMessage) || r.Now.Passes < 1 || !(r.Now.Error < 10*r.Trace[0].Error) {
					t.Errorf("%s is %s (%s) at %+v", r.Method, r.Status, r.Message, r.Now)
				}
			}
		})
	}
}

func TestScreenOutlivesItsData(t *testing.T) {
	t.Parallel()
	term := launch(t, "--data t.npy --speed 10 --tol 0 --passes 0", setup{dir: mappedData(t), env: []string{littleMemory}})
	term.see(ready)
	changes["truncated"](t, filepath.Join(term.dir, "t.npy"))
	term.see(changedMessage)
	term.send("q")
	term.exitRestored(0)
	if len(term.autosaves()) != 1 {
		t.Errorf("the autosaves are %v", term.autosaves())
	}
}

func TestSweepAndSolveStopWhenTheDataChanges(t *testing.T) {
	t.Parallel()
	for args, underWay := range map[string]string{
		"sweep t.npy --grid step=1e-9,2e-9 --tol 0 --passes 1e6 --save s.json": `(?i)round`,
		"solve t.npy --method rsgd --tol 0 --passes 0 --out x.csv":             `solving`,
	} {
		term := launch(t, args, setup{dir: mappedData(t), env: []string{littleMemory}})
		term.see(underWay)
		changes["truncated"](t, filepath.Join(term.dir, "t.npy"))
		term.exit(1)
		term.see("geotune: " + changedMessage)
		if saved, _ := os.ReadFile(filepath.Join(term.dir, "s.json")); bytes.Contains(saved, []byte("failed")) {
			t.Errorf("the change was put down to a setting: %s", saved)
		}
	}
}
