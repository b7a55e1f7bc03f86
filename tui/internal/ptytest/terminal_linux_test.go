package ptytest

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"image/color"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
	"golang.org/x/sys/unix"

	"github.com/geotune/geotune/internal/cli"
)

// patience only ends a test that has failed: nothing waits for it to pass.
const patience = 8 * time.Second

const (
	up, down, right, left = "\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D"
	enter, ctrlC, ctrlZ   = "\r", "\x03", "\x1a"
)

// ready matches once the data has loaded, and keys steer.
const ready = `\? help`

// TestMain lets the test binary stand in for geotune.
func TestMain(m *testing.M) {
	switch os.Getenv("GEOTUNE_TEST_MAIN") {
	case "":
		os.Exit(m.Run())
	case "stuck":
		fmt.Println(openStuck())
	default:
		os.Exit(cli.Main(os.Args[1:]))
	}
}

// geotune returns the command, with dir for its working and state folders.
func geotune(tb testing.TB, dir, args string) *exec.Cmd {
	self, err := os.Executable()
	check(tb, err)
	cmd := exec.Command(self, strings.Fields(args)...)
	cmd.Dir = dir
	cmd.Env = []string{
		"GEOTUNE_TEST_MAIN=1", "TERM=xterm-256color", "XDG_STATE_HOME=" + dir, "HOME=" + dir,
		"GORACE=atexit_sleep_ms=0", "GOCOVERDIR=" + dir, "GEOTUNE_KERNEL=" + os.Getenv("GEOTUNE_KERNEL"),
	}
	return cmd
}

func underShell(cmd *exec.Cmd, script string) {
	cmd.Path, cmd.Args = "/bin/sh", append([]string{"sh", "-c", script, "sh"}, cmd.Args...)
}

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// terminal is a pty with geotune on one side and an emulator on the other.
type terminal struct {
	testing.TB
	dir         string
	cmd         *exec.Cmd
	master, tty *os.File
	settings    unix.Termios // before geotune
	changed     chan struct{}
	exited      chan struct{}

	mu       sync.Mutex
	emulator *vt.Emulator
	modes    map[ansi.Mode]bool
	output   bytes.Buffer
}

// setup adjusts a terminal. By default it is 100×30, in a new folder, and answers no query.
type setup struct {
	width, height int
	dir           string
	background    color.Color // what it answers when asked
	env           []string
	more          []string // arguments that hold spaces
	stdin         io.Reader
	script        string // for a shell that runs geotune as "$@"
}

func launch(tb testing.TB, args string, s setup) *terminal {
	tb.Helper()
	master, tty, err := pty.Open()
	check(tb, err)
	if s.dir == "" {
		s.dir = tb.TempDir()
	}
	t := &terminal{
		TB: tb, dir: s.dir, cmd: geotune(tb, s.dir, args), master: pollable(tb, master), tty: tty,
		changed: make(chan struct{}, 1), exited: make(chan struct{}), emulator: vt.NewEmulator(100, 30), modes: map[ansi.Mode]bool{},
	}
	t.emulator.SetCallbacks(vt.Callbacks{
		EnableMode:  func(mode ansi.Mode) { t.modes[mode] = true },
		DisableMode: func(mode ansi.Mode) { t.modes[mode] = false },
	})
	t.resize(cmp.Or(s.width, 100), cmp.Or(s.height, 30))
	t.settings = t.termios()

	answers := io.Discard
	if s.background != nil {
		t.emulator.SetDefaultBackgroundColor(s.background)
		t.emulator.SetBackgroundColor(s.background)
		answers = t.master
	}
	t.cmd.Env, t.cmd.Args = append(t.cmd.Env, s.env...), append(t.cmd.Args, s.more...)
	t.cmd.Stdin, t.cmd.Stdout, t.cmd.Stderr = tty, tty, tty
	if s.stdin != nil {
		t.cmd.Stdin = s.stdin
	}
	if s.script != "" {
		underShell(t.cmd, s.script)
	}
	t.cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true, Ctty: 1}
	check(tb, t.cmd.Start())

	var pumps sync.WaitGroup
	pumps.Go(func() { _, _ = io.Copy(answers, t.emulator) })
	pumps.Go(func() { _, _ = io.Copy(t, t.master) })
	go func() { _ = t.cmd.Wait(); close(t.exited) }()
	tb.Cleanup(func() {
		_ = t.cmd.Process.Kill()
		<-t.exited
		_ = errors.Join(t.master.Close(), tty.Close(), t.emulator.InputPipe().(io.Closer).Close())
		pumps.Wait()
	})
	return t
}

// pollable reopens a file so that closing it ends a read, as a hang-up needs.
func pollable(tb testing.TB, f *os.File) *os.File {
	fd, err := unix.FcntlInt(f.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	check(tb, errors.Join(err, unix.SetNonblock(fd, true), f.Close()))
	return os.NewFile(uintptr(fd), f.Name())
}

// Write takes geotune's output.
func (t *terminal) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.output.Write(p)
	select {
	case t.changed <- struct{}{}:
	default:
	}
	return t.emulator.Write(p)
}

func (t *terminal) termios() unix.Termios {
	settings, err := unix.IoctlGetTermios(int(t.tty.Fd()), unix.TCGETS)
	check(t, err)
	return *settings
}

func (t *terminal) resize(width, height int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.emulator.Resize(width, height)
	check(t, pty.Setsize(t.tty, &pty.Winsize{Cols: uint16(width), Rows: uint16(height)}))
}

func (t *terminal) send(keys ...string) {
	t.Helper()
	_, err := io.WriteString(t.master, strings.Join(keys, ""))
	check(t, err)
}

func (t *terminal) screen() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.emulator.String()
}

func (t *terminal) written() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.output.String()
}

func (t *terminal) await(what string, done func() bool) {
	t.Helper()
	deadline := time.After(patience)
	for !done() {
		select {
		case <-t.changed:
		case <-deadline:
			t.Fatalf("never saw %s on:\n%s", what, t.screen())
		}
	}
}

// see waits until the screen matches a pattern, and returns the match with its groups.
func (t *terminal) see(pattern string) (match []string) {
	t.Helper()
	re := regexp.MustCompile(pattern)
	t.await(pattern, func() bool { match = re.FindStringSubmatch(t.screen()); return match != nil })
	return match
}

// exit waits for geotune to end, and checks its exit code.
func (t *terminal) exit(want int) {
	t.Helper()
	select {
	case <-t.exited:
	case <-time.After(patience):
		t.Fatalf("geotune is still running:\n%s", t.screen())
	}
	if got := t.cmd.ProcessState.ExitCode(); got != want {
		t.Fatalf("exit code %d, want %d:\n%s", got, want, t.screen())
	}
}

// exitRestored is exit, and checks that the terminal is as geotune found it.
func (t *terminal) exitRestored(want int) {
	t.Helper()
	t.exit(want)
	const marker = "[the end]" // once it shows, all that came before has been read
	fmt.Fprint(t.tty, "\n"+marker)
	t.await(marker, func() bool { return strings.Contains(t.written(), marker) })
	if got := t.termios(); got != t.settings {
		t.Errorf("termios is %+v, was %+v", got, t.settings)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.emulator.IsAltScreen() || t.emulator.CursorHidden() {
		t.Errorf("alternate screen %v, cursor hidden %v", t.emulator.IsAltScreen(), t.emulator.CursorHidden())
	}
	for mode, on := range t.modes {
		if on && mode != ansi.ModeTextCursorEnable && mode != ansi.ModeAutoWrap {
			t.Errorf("mode %d is still on", mode.Mode())
		}
	}
}

func (t *terminal) autosaves() []string {
	paths, err := filepath.Glob(filepath.Join(t.dir, "geotune", "autosave-*.json"))
	check(t, err)
	return paths
}
