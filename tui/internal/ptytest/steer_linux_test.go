package ptytest

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// crawling is a small preset at a pace so slow that only keys move it. Its steps
// are stated, so that the tests outlast a change to the preset's.
const crawling = "--preset karcher-quick --dim 4 --samples 100 --speed 0.001 --eta1 0.1 --eta2 0.3 --step 0.1 --batch 10"

func load(t *testing.T, path string) study.Snapshot {
	t.Helper()
	saved, err := study.Load(path)
	check(t, err)
	return saved[0]
}

func TestOneKeyReachesAMovingPlot(t *testing.T) {
	t.Parallel()
	term := launch(t, "", setup{})
	term.see(`karcher-quick +Mean of`)
	term.send(enter)
	first := term.see(`rSVRG +running +(\S+)`)[1]
	term.await("the run move", func() bool { return term.see(`rSVRG +\w+ +(\S+)`)[1] != first })
	term.see(`1e-\d\d┤`)
	term.send("q")
	term.exitRestored(0)
}

func TestChangesTakeEffectAndQuitRestoresTheTerminal(t *testing.T) {
	t.Parallel()
	term := launch(t, crawling+" --save kept.json", setup{})
	term.see(`▸ η2 .*(?s:.*)\? help`)
	term.mu.Lock()
	taken := term.emulator.IsAltScreen() && term.emulator.CursorHidden() && term.modes[ansi.ModeMouseButtonEvent] && term.modes[ansi.ModeBracketedPaste]
	term.mu.Unlock()
	if !taken || term.termios() == term.settings {
		t.Fatal("the screen has not taken the terminal, so there is nothing to restore")
	}

	term.send(enter, "1000", enter)
	term.see(`η2 +‹1000›`)
	term.send(up, up, right)
	term.see(`safeguard‹off›`)
	term.send("m")
	term.see(`rSV-LBFGS +(diverged|failed)`)
	term.see(`rSVRG +converged`)
	term.send("q")
	term.exitRestored(0)

	r, _ := load(t, filepath.Join(term.dir, "kept.json")).Run(1)
	if len(r.Changes) != 2 || r.Params["eta2"] != 1000 || r.Params["safeguard"] != 0 {
		t.Errorf("saved changes %+v", r.Changes)
	}
	// Left alone, the same run converges.
	out, err := geotune(t, term.dir, "run "+crawling+" --speed max").Output()
	if err != nil || !regexp.MustCompile(`rSV-LBFGS +converged`).Match(out) {
		t.Errorf("without the changes: %v\n%s", err, out)
	}
}

func TestSteeredSessionReplaysExactly(t *testing.T) {
	t.Parallel()
	term := launch(t, crawling, setup{})
	term.see(ready)
	term.send(strings.Repeat(".", 16))
	term.see(`rSV-LBFGS +paused +[2-9]\.`)
	term.send(left, down, right) // η2 and R, mid-run
	term.send("f", up, left)     // a fork from now, with a lower η2
	term.see(`fork of 1|3 rSV-LBFGS η2`)
	term.send("2", "m", " ", left) // a change that lands wherever the run has got to
	term.see(`finished · full speed`)
	term.send("1", "[", "{", "{", "f") // a fork from the past
	term.see(`is held at pass [1-9]`)
	term.send(right, " ")
	term.see(`finished · full speed`)
	term.send("s", "steered.json", enter)
	term.see(`Wrote steered.json`)
	term.send("q")
	term.exitRestored(0)

	saved := load(t, filepath.Join(term.dir, "steered.json"))
	first, _ := saved.Run(1)
	now, _ := saved.Run(3)
	past := saved.Runs[len(saved.Runs)-1]
	if len(first.Changes) != 2 || first.Changes[0].Step == 0 || now.Parent != 1 || past.Parent != 1 || past.ForkedAt == 0 ||
		now.Now.Step == first.Now.Step && now.Now.Error == first.Now.Error && now.Now.Seconds == first.Now.Seconds || slices.ContainsFunc(saved.Runs, func(r trace.Run) bool { return r.Status == optim.Running }) {
		t.Fatalf("the session was not steered as meant:\n%s", term.screen())
	}

	out, err := geotune(t, term.dir, "replay steered.json --threads 1").CombinedOutput()
	if err != nil || !strings.Contains(string(out), "matches the saved session exactly") {
		t.Errorf("replay: %v\n%s", err, out)
	}
	// The command that the screen offers gives the same numbers.
	command := strings.TrimPrefix(study.Command(saved.Info.Source, saved.Config.Tol, past), "geotune ")
	check(t, geotune(t, term.dir, command+" --save again.json").Run())
	again := load(t, filepath.Join(term.dir, "again.json")).Runs[0]
	if got, want := fmt.Sprint(again.Now.Step, again.Now.Error), fmt.Sprint(past.Now.Step, past.Now.Error); got != want {
		t.Errorf("%s ends at %s, and the fork at %s", command, got, want)
	}
}
