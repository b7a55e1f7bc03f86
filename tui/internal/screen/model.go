// Package screen is the Bubble Tea model: it turns keys and the mouse into
// commands to a session, and the session's snapshots into frames.
package screen

import (
	"context"
	"fmt"
	"io"
	"sync"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/internal/autosave"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/view"
)

// noticeTime is how long a notice stays, unless a key comes first.
const noticeTime = 6 * time.Second

// callMsg is work that another goroutine hands to the model's.
type callMsg func()

// model belongs to Bubble Tea's goroutine. Others reach it only through calls.
type model struct {
	view.State
	req      launch.Request
	theme    *canvas.Theme
	terminal io.Writer // for the requests that Bubble Tea does not make

	ctx     context.Context
	cancel  context.CancelFunc
	calls   chan callMsg
	workers sync.WaitGroup
	cmds    []tea.Cmd // for Bubble Tea, at the end of this update

	width, height int
	frame         string
	layout        view.Layout
	dirty         bool

	stage      *stage // the latest to begin loading
	queue      []job  // the panels of a figure that are still to run
	fromPicker bool
	saver      *autosave.Saver
	saveFailed bool
	written    []*fileResult
	custom     Loader // of a Go program's problem

	undos, redos []edit
	sweeper      *sweeper
	sweepers     []*sweeper // all that have been autosaved
	resumedSweep *sweeper   // the request's
	stopSolving  context.CancelFunc
	stopPreview  context.CancelFunc
	folder       string              // that was last browsed, as typed
	sources      []experiment.Source // all that have been opened, whose files are never replaced

	behind      view.Mode               // the view that the picker covers
	answer      func(text string) error // what the open prompt does
	draft       int                     // the fork that waits for a burst of nudges to end
	drafts      int                     // counts nudges, so that only the last one's timer acts
	notices     int                     // likewise for notices
	fading      bool                    // the notice goes by itself
	drag        *drag
	glide       glide
	colourReply *string // the terminal's answer so far

	quitting bool
	err      error
	farewell []string // for stderr, once the screen has closed
}

func newModel(req launch.Request, theme *canvas.Theme, terminal io.Writer) *model {
	m := &model{req: req, theme: theme, terminal: terminal, calls: make(chan callMsg), width: 80, height: 24, dirty: true}
	m.req.Plan.Twins = true
	m.Axes, m.ASCII = req.Look.Axes, req.Look.ASCII
	m.ctx, m.cancel = context.WithCancel(context.Background())
	return m
}

// Init implements [tea.Model].
func (m *model) Init() tea.Cmd {
	if m.req.Look.Theme == "" {
		m.askBackground()
	}
	_, cmd := m.Update(nil)
	return cmd
}

// View implements [tea.Model]. Update has drawn the frame, if it changed.
func (m *model) View() string { return m.frame }

// Update implements [tea.Model].
func (m *model) Update(msg tea.Msg) (_ tea.Model, cmd tea.Cmd) {
	if !m.quitting {
		m.update(msg)
	}
	if m.quitting {
		return m, tea.Quit
	}
	cmd, m.cmds = tea.Batch(m.cmds...), nil
	return m, cmd
}

func (m *model) update(msg tea.Msg) {
	defer func() {
		if p := recover(); p != nil {
			m.quit(internalError(p))
		}
	}()
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		if msg.Width > 0 && msg.Height > 0 {
			m.width, m.height, m.dirty = msg.Width, msg.Height, true
		}
	case tea.KeyMsg:
		m.keyboard(msg)
	case tea.MouseMsg:
		m.mouse(msg)
	case callMsg:
		msg()
		m.dirty = true
	}
	m.redraw()
}

func internalError(p any) error { return fmt.Errorf("internal error: %v", p) }

func (m *model) redraw() {
	if !m.dirty || m.quitting {
		return
	}
	m.refresh()
	m.nextPanel()
	m.animate()
	m.Keys = m.keyBar()
	m.frame, m.layout = view.Draw(&m.State, m.width, m.height, m.theme)
	m.dirty = false
}

func (m *model) quit(err error) { m.quitting, m.err = true, err }

// post has the model's goroutine run f, and reports false if the screen has closed.
func (m *model) post(f func()) bool {
	select {
	case m.calls <- f:
		return true
	case <-m.ctx.Done():
		return false
	}
}

// background runs work on a goroutine that the screen waits for when it closes.
func (m *model) background(work func()) {
	m.workers.Go(func() {
		defer func() {
			if p := recover(); p != nil {
				m.post(func() { m.quit(internalError(p)) })
			}
		}()
		work()
	})
}

// wait reports false if the screen closes first.
func (m *model) wait(d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-m.ctx.Done():
		return false
	}
}

func (m *model) later(d time.Duration, f func()) {
	m.background(func() { _ = m.wait(d) && m.post(f) })
}

// say shows a notice for a while.
func (m *model) say(tone view.Tone, format string, args ...any) {
	m.pin(view.Notice{Text: fmt.Sprintf(format, args...), Tone: tone})
	said := m.notices
	m.fading = true
	m.later(noticeTime, func() {
		if m.notices == said {
			m.pin(view.Notice{})
		}
	})
}

// pin shows a notice until the next key.
func (m *model) pin(notice view.Notice) {
	m.Notice, m.fading = notice, false
	m.notices++
}

// ok shows an error, if there is one.
func (m *model) ok(err error) bool {
	if err != nil && !m.offerToRun(err) {
		m.pin(view.Notice{Text: err.Error(), Tone: view.Failure})
	}
	return err == nil
}
