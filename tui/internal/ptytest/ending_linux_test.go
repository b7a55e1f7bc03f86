package ptytest

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/geotune/geotune/internal/study"
)

func steered(t *testing.T) *terminal {
	term := launch(t, crawling, setup{})
	term.see(ready)
	term.send(enter, "0.0123", enter)
	term.see(`‹0.0123›`)
	return term
}

func (t *terminal) autosavedTheChange() bool {
	paths := t.autosaves()
	if len(paths) != 1 {
		return false
	}
	saved, err := study.Load(paths[0])
	check(t, err)
	r, _ := saved[0].Run(1)
	return r.Params["eta2"] == 0.0123
}

func TestEveryEndingAutosavesAndRestores(t *testing.T) {
	t.Parallel()
	signal := func(s syscall.Signal) func(*terminal) {
		return func(term *terminal) { check(term, term.cmd.Process.Signal(s)) }
	}
	for name, ending := range map[string]struct {
		act  func(*terminal)
		code int
	}{
		"q":                  {func(term *terminal) { term.send("q") }, 0},
		"Ctrl-C":             {func(term *terminal) { term.send(ctrlC) }, 130},
		"Ctrl-C in a prompt": {func(term *terminal) { term.send("n", "half a name", ctrlC) }, 130},
		"SIGINT":             {signal(syscall.SIGINT), 130},
		"SIGTERM":            {signal(syscall.SIGTERM), 130},
		"SIGHUP":             {signal(syscall.SIGHUP), 130},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			term := steered(t)
			ending.act(term)
			term.exitRestored(ending.code)
			if !term.autosavedTheChange() || !strings.Contains(term.written(), "geotune --resume "+term.autosaves()[0]) {
				t.Errorf("autosaves %v after:\n%s", term.autosaves(), term.screen())
			}
			if _, after, _ := strings.Cut(term.written(), "Carry on with"); strings.Contains(after, "rSVRG") {
				t.Errorf("the summary may scroll the command out of sight:\n%s", term.screen())
			}
		})
	}
}

func TestHangUpAutosaves(t *testing.T) {
	t.Parallel()
	term := steered(t)
	check(t, term.master.Close())
	term.exit(130)
	if !term.autosavedTheChange() {
		t.Errorf("the change is not in %v", term.autosaves())
	}
}

func TestKillLeavesAnAutosaveThatResumes(t *testing.T) {
	t.Parallel()
	term := steered(t)
	term.awaitAutosave()
	early := launch(t, "--resume last", setup{dir: term.dir})
	early.exit(1)
	early.see("still open in another terminal")
	check(t, term.cmd.Process.Kill())
	term.exit(-1)

	resumed := launch(t, "--resume last --speed max", setup{dir: term.dir})
	resumed.see(`‹0.0123›`)
	resumed.see(`rSVRG +converged`)
	resumed.send("q")
	resumed.exitRestored(0)
}

// awaitAutosave looks again each time that a file arrives in the folder.
func (t *terminal) awaitAutosave() {
	folder := filepath.Join(t.dir, "geotune")
	fd, err := unix.InotifyInit1(unix.IN_NONBLOCK | unix.IN_CLOEXEC)
	check(t, err)
	events := os.NewFile(uintptr(fd), "inotify")
	defer func() { check(t, events.Close()) }()
	check(t, os.MkdirAll(folder, 0o700))
	_, err = unix.InotifyAddWatch(fd, folder, unix.IN_MOVED_TO)
	check(t, err)
	check(t, events.SetReadDeadline(time.Now().Add(patience)))
	for !t.autosavedTheChange() {
		_, err := events.Read(make([]byte, 4096))
		check(t, err)
	}
}

func TestSaveFlagAsksBeforeReplacing(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	path := filepath.Join(dir, "kept.json")
	check(t, os.WriteFile(path, []byte("precious"), 0o600))
	answer := func(keys string) *terminal {
		term := launch(t, crawling+" --save kept.json", setup{dir: dir})
		term.see(`kept.json exists. Replace it`)
		term.send(keys)
		return term
	}
	answer(enter).exitRestored(1)
	answer(ctrlC).exitRestored(130)
	if text, err := os.ReadFile(path); string(text) != "precious" {
		t.Fatalf("the file holds %q, %v", text, err)
	}

	// A yes replaces it, and a session that was resumed from it needs none.
	finish := func(term *terminal) {
		term.see(ready)
		term.send("q")
		term.exitRestored(0)
		load(t, path)
	}
	finish(answer("y" + enter))
	finish(launch(t, "--resume kept.json --save kept.json", setup{dir: dir}))
}

func TestBadDataIsReportedOnARestoredTerminal(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	check(t, os.WriteFile(filepath.Join(dir, "bad.csv"), []byte("a,b\n1,2\n3,NA\n4,5\n"), 0o600))
	term := launch(t, "--data bad.csv", setup{dir: dir})
	term.exitRestored(1)
	if screen := strings.ReplaceAll(term.screen(), "\n", ""); !strings.Contains(screen, "--drop-invalid") || len(term.autosaves()) > 0 {
		t.Errorf("autosaves %v after:\n%s", term.autosaves(), term.screen())
	}
}
