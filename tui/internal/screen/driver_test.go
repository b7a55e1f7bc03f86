package screen

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
	"go.uber.org/goleak"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/view"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func checkFrame(tb testing.TB, frame string, width, height int) {
	tb.Helper()
	lines := strings.Split(frame, "\n")
	if len(lines) != height {
		tb.Fatalf("%d lines in a window of %d×%d:\n%s", len(lines), width, height, frame)
	}
	for _, line := range lines {
		if ansi.StringWidth(line) > width {
			tb.Fatalf("%q overflows a window of %d×%d", line, width, height)
		}
	}
}

// small asks for a preset cut down to run in milliseconds. A speed of 0 is full speed.
func small(preset string, speed float64) launch.Request {
	req := launch.Request{
		Source: experiment.Source{Preset: preset, Dim: 4, Samples: 100, Seed: 1},
		Plan:   session.Plan{Speed: &speed},
	}
	if preset == "karcher-quick" { // these tests must outlast a change to the preset's steps
		req.Plan.Params = optim.Params{"eta1": 0.1, "eta2": 0.3, "step": 0.1, "batch": 10}
	}
	return req
}

// crawl is a pace at which only keys move the runs.
const crawl = 0.001

// driver stands in for Bubble Tea, on the test's goroutine.
type driver struct {
	*model
	*view.State
	t    *testing.T
	sent bytes.Buffer // to the terminal, beside the frames
}

// isolate gives a test working and state folders of its own.
func isolate(t *testing.T) {
	// It is deep, so that random keys in the file browser stay inside.
	dir := filepath.Join(t.TempDir(), "a", "b", "c", "d", "e", "f", "g", "h")
	check(t, os.MkdirAll(dir, 0o700))
	t.Chdir(dir)
	t.Setenv("XDG_STATE_HOME", t.TempDir())
}

// drive opens the screen at 120×36, isolated, and waits for its data.
func drive(t *testing.T, req launch.Request) *driver {
	isolate(t)
	d := open(t, req)
	d.until("the data", func() bool { return d.Load == nil })
	return d
}

func open(t *testing.T, req launch.Request) *driver {
	d := &driver{t: t}
	d.model = newModel(t.Context(), req, canvas.Plain(), &d.sent)
	t.Cleanup(d.close)
	d.State = &d.work.State
	d.loader.open()
	d.Init()
	d.Update(tea.WindowSizeMsg{Width: 120, Height: 36})
	return d
}

// keys presses words: each is a key's name, or else text that arrives at once.
func (d *driver) keys(words string) {
	for word := range strings.FieldsSeq(words) {
		d.Update(keyNamed(word))
	}
}

// until takes the model's messages until something is so.
func (d *driver) until(what string, done func() bool) {
	d.t.Helper()
	deadline := time.After(time.Minute)
	for !done() {
		select {
		case msg := <-d.ui.tasks.messages:
			d.Update(msg)
		case <-deadline:
			d.t.Fatalf("never saw %s on:\n%s", what, d.frame)
		}
	}
}

// see waits for some text, however it is wrapped.
func (d *driver) see(text string) {
	d.t.Helper()
	d.until(text, func() bool { return strings.Contains(strings.Join(strings.Fields(d.frame), " "), text) })
}

// settle waits until nothing will move without a key.
func (d *driver) settle() {
	d.t.Helper()
	d.until("the runs rest", func() bool { return d.Load == nil && d.Snapshot().Idle && d.work.draft == 0 })
}

// prompt returns the open prompt, or nil.
func (d *driver) prompt() *promptDialog {
	prompt, _ := d.ui.dialog.(*promptDialog)
	return prompt
}

func (d *driver) run(id int) trace.Run {
	d.t.Helper()
	r, ok := d.Snapshot().Run(id)
	d.expect(ok, "run %d to exist", id)
	return r
}

func (d *driver) expect(ok bool, format string, args ...any) {
	d.t.Helper()
	if !ok {
		d.t.Fatalf("expected "+format+" on:\n%s", append(args, d.frame)...)
	}
}
