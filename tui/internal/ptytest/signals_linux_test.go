package ptytest

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/optim/objective"
	"github.com/geotune/geotune/tui"
)

// process is geotune with no terminal.
type process struct {
	*testing.T
	*exec.Cmd
	exited chan struct{}
}

func start(t *testing.T, cmd *exec.Cmd) process {
	p := process{t, cmd, make(chan struct{})}
	check(t, cmd.Start())
	go func() { _ = cmd.Wait(); close(p.exited) }()
	t.Cleanup(func() { _ = cmd.Process.Kill(); <-p.exited })
	return p
}

func (p process) exit(want int) {
	p.Helper()
	select {
	case <-p.exited:
	case <-time.After(patience):
		p.Fatal("geotune is still running")
	}
	if p.ProcessState.ExitCode() != want {
		p.Fatalf("%v, want exit status %d", p.ProcessState, want)
	}
}

// poll waits for something that sends no event.
func poll(tb testing.TB, what string, done func() bool) {
	tb.Helper()
	for deadline := time.Now().Add(patience); !done(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			tb.Fatalf("gave up waiting until %s", what)
		}
	}
}

// insist repeats a signal until the process has gone.
func insist(tb testing.TB, p *os.Process) {
	poll(tb, "a second signal ends geotune", func() bool { return p.Signal(syscall.SIGTERM) != nil })
}

func fifo(t *testing.T, dir string) string {
	path := filepath.Join(dir, "fifo.json")
	check(t, syscall.Mkfifo(path, 0o600))
	return path
}

// awaitReader opens a FIFO as soon as geotune has, by when it handles signals.
func awaitReader(t *testing.T, path string) (w *os.File) {
	poll(t, "geotune opens "+path, func() bool {
		w, _ = os.OpenFile(path, os.O_WRONLY|syscall.O_NONBLOCK, 0)
		return w != nil
	})
	t.Cleanup(func() { _ = w.Close() })
	return w
}

func TestSignalEndsAReadFromAnIdlePipe(t *testing.T) {
	t.Parallel()
	for _, args := range []string{"compare", "replay", "run --resume", "sweep --resume", "solve", "run --data"} {
		t.Run(args, func(t *testing.T) {
			dir := t.TempDir()
			path := fifo(t, dir)
			p := start(t, geotune(t, dir, args+" fifo.json"))
			awaitReader(t, path)
			check(t, p.Process.Signal(syscall.SIGTERM))
			p.exit(130)
		})
	}
}

func TestHangUpStaysIgnoredUnderNohup(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	path, cmd := fifo(t, dir), geotune(t, dir, "solve fifo.json")
	underShell(cmd, `trap '' HUP; exec "$@"`)
	p := start(t, cmd)
	w := awaitReader(t, path)
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.Process.Pid))
	check(t, err)
	var ignored uint64
	_, mask, _ := strings.Cut(string(status), "SigIgn:")
	if _, err := fmt.Sscanf(mask, "%x", &ignored); err != nil || ignored&(1<<(syscall.SIGHUP-1)) == 0 {
		t.Errorf("the ignored signals are %#x, %v", ignored, err)
	}
	check(t, p.Process.Signal(syscall.SIGHUP))
	_, err = io.WriteString(w, "1,2\n3,5\n4,4\n")
	check(t, err)
	check(t, w.Close())
	p.exit(0)
}

func TestFilesAreWrittenThoughThePipeIsClosed(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	r, w, err := os.Pipe()
	check(t, err)
	check(t, r.Close())
	cmd := geotune(t, dir, "run --preset karcher-quick --dim 4 --samples 20 --save s.json --export e.csv")
	cmd.Stdout, cmd.Stderr = w, w
	start(t, cmd).exit(141)
	check(t, w.Close())
	load(t, filepath.Join(dir, "s.json"))
	_, err = os.Stat(filepath.Join(dir, "e.csv"))
	check(t, err)
}

func TestSignalStopsAWriteAndLeavesNoFile(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	p := start(t, geotune(t, dir, "gen --preset karcher-quick --dim 10 --samples 50000 --out big.csv"))
	written := func() []string {
		temporary, _ := filepath.Glob(filepath.Join(dir, ".geotune-*"))
		final, _ := filepath.Glob(filepath.Join(dir, "big.csv"))
		return append(temporary, final...)
	}
	poll(t, "gen begins to write", func() bool { return written() != nil })
	check(t, p.Process.Signal(syscall.SIGTERM))
	if p.exit(130); written() != nil {
		t.Errorf("it left %v", written())
	}
}

func TestSecondSignalEndsABlockedWrite(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	check(t, syscall.Mkfifo(filepath.Join(dir, "unread.csv"), 0o600))
	p := start(t, geotune(t, dir, "run --preset karcher-quick --dim 4 --samples 20 --save s.json --export unread.csv"))
	poll(t, "the session is saved", func() bool { _, err := os.Stat(filepath.Join(dir, "s.json")); return err == nil })
	insist(t, p.Process)
	p.exit(130)
}

// stuck is a problem whose gauge soon stops for ever, having set the window's title.
type stuck struct{ objective.Problem }

const stuckTitle = "\x1b]2;stuck\a"

func (stuck) Gauge(optim.Options) (objective.Gauge, error) {
	var calls atomic.Int64
	return func([]float64) (float64, error) {
		if calls.Add(1) > 10 {
			fmt.Print(stuckTitle)
			select {}
		}
		return 1, nil
	}, nil
}

func openStuck() error {
	p, err := objective.NewKarcher([]float64{1, 2, 3, 4}, 1, nil)
	if err != nil {
		return err
	}
	return tui.Open("stuck", stuck{p}, tui.Options{Speed: 100})
}

func TestSecondSignalRestoresTheTerminal(t *testing.T) {
	t.Parallel()
	term := launch(t, "", setup{env: []string{"GEOTUNE_TEST_MAIN=stuck"}})
	term.await("the gauge stop", func() bool { return strings.Contains(term.written(), stuckTitle) })
	insist(t, term.cmd.Process)
	term.exitRestored(130)
}

func TestCtrlZWithNoShellCarriesOn(t *testing.T) {
	t.Parallel()
	term := launch(t, crawling, setup{})
	term.see(ready)
	term.send(ctrlZ)
	term.see("no shell")
	term.send("q")
	term.exitRestored(0)
}

func TestCtrlZUnderAShellSuspends(t *testing.T) {
	t.Parallel()
	term := launch(t, crawling, setup{script: `set -m; "$@"; echo suspended; read line; fg`})
	term.see(ready)
	term.send(ctrlZ)
	term.see("suspended")
	if got := term.termios(); got != term.settings {
		t.Errorf("termios is %+v, was %+v", got, term.settings)
	}
	term.send(enter)
	term.see(ready)
	term.send("q")
	term.exitRestored(0)
	if strings.Contains(term.written(), "no shell") {
		t.Error("it said that there is no shell")
	}
}
