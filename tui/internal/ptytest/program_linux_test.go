package ptytest

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/geotune/geotune/internal/program/programtest"
)

func withProgram(tb testing.TB, script string) setup {
	return setup{more: []string{"--program", programtest.Script(tb, script)}}
}

func TestAPythonProgramIsSteeredAndForked(t *testing.T) {
	t.Parallel()
	term := launch(t, "--speed 0.001 --passes 20 --save kept.json", withProgram(t, programtest.Descent))
	term.see(`step +‹0\.1›`)
	term.see(`started with seed 1`)
	term.see(`descent +running +1\.0`)
	term.send(".")
	term.see(`descent +paused +2\.0`)
	term.send(right, ".")
	term.see(`descent +paused +3\.0`)
	term.send("f")
	term.see(`2 descent +paused +3\.0`)
	term.send(enter, "0.5", enter, "m ")
	term.see(`step=0\.15 +budget(?s:.*)step=0\.5 +budget`)
	term.send("q")
	term.exitRestored(0)

	// The program logged the step that it used at each pass.
	saved := load(t, filepath.Join(term.dir, "kept.json"))
	for id, want := range map[int][]float64{1: {0.1, 0.1, 0.15, 0.15}, 2: {0.1, 0.1, 0.15, 0.5}} {
		r, _ := saved.Run(id)
		var used []float64
		for _, s := range r.Trace[:4] {
			used = append(used, s.Curves[0])
		}
		if !slices.Equal(used, want) || r.Warning != "" {
			t.Errorf("run %d used the steps %v, and says %q", id, used, r.Warning)
		}
	}
}

func TestASavedCommandRunsOnlyAfterAYes(t *testing.T) {
	t.Parallel()
	first := launch(t, "--speed 0.001 --passes 5 --save kept.json", withProgram(t, "open('ran', 'w').close()\n"+programtest.Descent))
	first.see(`descent +running +1\.0`)
	first.send("q")
	first.exit(0)
	ran := func() bool { return os.Remove(filepath.Join(first.dir, "ran")) == nil }
	ran()

	term := launch(t, "--resume kept.json --speed max", setup{dir: first.dir})
	term.see(`descent +held`)
	term.send("f")
	term.see(`python(?s:.*)Run this command\?`)
	term.send("n", "?")
	if term.see(`esc close`); ran() {
		t.Fatal("it ran after a no")
	}
	term.send("x", " ")
	term.see(`Run this command\?`)
	term.send("y")
	if term.see(`descent +budget +5\.0`); !ran() {
		t.Error("it did not run")
	}
}

// lines reads a file in the terminal's folder, which has a word to a line.
func (t *terminal) lines(name string) []string {
	text, _ := os.ReadFile(filepath.Join(t.dir, name))
	return strings.Fields(string(text))
}

func TestAPausedProgramEndsWhenGeotuneIsKilled(t *testing.T) {
	t.Parallel()
	const script = `
import subprocess
child = subprocess.Popen(["/bin/sleep", "600"], start_new_session=True)
with open("pids", "w") as file: print(os.getpid(), child.pid, file=file)
`
	term := launch(t, "--speed 0.001", withProgram(t, script+programtest.Descent))
	term.see(`descent +running +1\.0`)
	term.send(" ")
	term.see(`descent +paused`)
	check(t, term.cmd.Process.Kill())
	pids := term.lines("pids")
	lives := func(pid string) bool { _, err := os.Stat("/proc/" + pid); return err == nil }
	for deadline := time.Now().Add(patience); slices.ContainsFunc(pids, lives) || len(pids) != 2; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("of the processes %v, one lives on", pids)
		}
	}
}

// BenchmarkKeyToProgram times a nudge from the pty to a program that logs as
// fast as it can, by the program's own clock. The target is 100 ms.
func BenchmarkKeyToProgram(b *testing.B) {
	term := launch(b, "", withProgram(b, `
run, was = geotune.Run("loop", params={"step": 0.1}), 0.1
while run.log(error=random.random()):
    if run["step"] != was:
        was = run["step"]
        with open("heard", "a") as file: print(time.time_ns(), file=file)
`))
	term.see(`‹0\.1›`)
	random := rand.New(rand.NewPCG(1, 1))
	var waits []time.Duration
	for b.Loop() {
		time.Sleep(time.Duration(random.IntN(100)) * time.Millisecond) // so as not to fall in step with the polls
		pressed := time.Now()
		for term.send([]string{left, right}[len(waits)%2]); len(term.lines("heard")) == len(waits); {
			time.Sleep(5 * time.Millisecond)
		}
		heard, err := strconv.ParseInt(term.lines("heard")[len(waits)], 10, 64)
		check(b, err)
		waits = append(waits, time.Unix(0, heard).Sub(pressed))
	}
	slices.Sort(waits)
	b.ReportMetric(milliseconds(waits[len(waits)/2]), "median-ms")
	b.ReportMetric(milliseconds(waits[len(waits)-1]), "max-ms")
	b.ReportMetric(term.residentMB(), "resident-MB")
}

func TestTheScreenOffersToKillAProgramThatIsFinishing(t *testing.T) {
	t.Parallel()
	term := launch(t, "--passes 3", withProgram(t, programtest.Descent+"time.sleep(600)"))
	term.see(`Waiting for mine\.py to finish`)
	term.send("K")
	term.see(`Programs killed: 1`)
	term.send("q")
	term.exitRestored(1)
}

func TestQuittingWaitsForAProgramToSave(t *testing.T) {
	t.Parallel()
	const save = "time.sleep(0.7)\nwith open('result', 'w') as file: print('whole', file=file)"
	term := launch(t, "--speed 0.001", withProgram(t, programtest.Descent+save))
	term.see(`descent +running +1\.0`)
	term.send("q")
	if term.exitRestored(0); !slices.Equal(term.lines("result"), []string{"whole"}) {
		t.Error("it was not left to save")
	}
}
