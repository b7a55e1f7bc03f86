// Package screen is the Bubble Tea model: it turns keys and the mouse into
// commands to a session, and the session's snapshots into frames.
//
// Each view and each dialog is a model with its own state and table of keys.
// They share a [ui] and a [workspace], and the root [model] routes between them.
package screen

import (
	"context"
	"fmt"
	"io"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/view"
)

// receiver takes messages, and ignores those that are not for it.
type receiver interface {
	update(msg tea.Msg)
}

// quitMsg closes the screen.
type quitMsg struct{ err error }

// model is the root. All of it belongs to Bubble Tea's goroutine, which others reach only by messages.
type model struct {
	ui   *ui
	work *workspace

	live       *liveView
	comparison *comparisonView
	grid       *gridView
	sweep      *sweepView
	answer     *answerView
	picker     *pickerView
	preview    *previewView
	loader     *loader

	history  *history
	plot     *plotControl
	exporter *exporter

	receivers []receiver
	commands  commands  // of every view of the data in hand
	always    []binding // before any dialog or view
	race      []binding // a race can be ended from any view of the data in hand

	frame       string
	dirty       bool
	colourReply *string // the terminal's answer so far
	quitting    bool
	err         error
}

func newModel(ctx context.Context, req launch.Request, theme *canvas.Theme, terminal io.Writer) *model {
	m := &model{dirty: true}
	ui := &ui{tasks: newTasks(ctx), send: m.route, theme: theme, terminal: terminal, width: 80, height: 24}
	work := newWorkspace(ui, req)
	m.ui = ui
	m.work = work
	m.history = &history{ui: ui}
	m.plot = &plotControl{ui: ui, work: work}
	editor := &editor{ui: ui, work: work, history: m.history}
	selector := &selector{ui: ui, work: work}
	files := &files{ui: ui, work: work}
	m.exporter = &exporter{ui: ui, work: work, files: files}

	m.live = &liveView{ui: ui, work: work, editor: editor, selector: selector}
	m.comparison = &comparisonView{ui: ui, work: work, plot: m.plot, selector: selector}
	m.grid = &gridView{ui: ui, work: work, behind: liveName}
	m.plot.grid = m.grid
	m.exporter.grid = m.grid
	m.sweep = &sweepView{ui: ui, work: work, editor: editor, files: files}
	m.answer = &answerView{ui: ui, work: work, files: files}
	m.loader = &loader{ui: ui, work: work, history: m.history}
	m.preview = &previewView{ui: ui, work: work, loader: m.loader}
	browser := &browser{ui: ui, work: work, loader: m.loader, preview: m.preview}
	m.picker = &pickerView{ui: ui, work: work, loader: m.loader, browser: browser, preview: m.preview}

	ui.views = newRouter(map[viewName]route{
		liveName:        {m.live, steersRuns},
		diagnosticsName: {diagnosticsView{m.live}, steersRuns},
		comparisonName:  {m.comparison, plotsRuns},
		gridName:        {m.grid, plotsRuns},
		sweepName:       {m.sweep, showsStudy},
		answerName:      {m.answer, showsStudy},
		pickerName:      {m.picker, opensData},
		previewName:     {m.preview, opensData},
		loadingName:     {m.loader, opensData},
	})
	m.receivers = []receiver{
		ui, work, files, browser, m.live, m.comparison, m.grid, m.sweep, m.answer, m.picker, m.preview, m.loader,
	}
	m.commands = m.commandTable(editor, selector, browser)
	m.always = m.terminalKeys()
	m.race = m.live.raceKeys()
	return m
}

// Init implements [tea.Model].
func (m *model) Init() tea.Cmd {
	if m.work.req.Look.Theme == "" {
		m.askBackground()
	}
	_, cmd := m.Update(nil)
	return cmd
}

// View implements [tea.Model]. Update has drawn the frame, if it changed.
func (m *model) View() string { return m.frame }

// Update implements [tea.Model].
func (m *model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if !m.quitting {
		m.update(msg)
	}
	if m.quitting {
		return m, tea.Quit
	}
	cmd := tea.Batch(m.ui.cmds...)
	m.ui.cmds = nil
	return m, cmd
}

func (m *model) update(msg tea.Msg) {
	defer func() {
		if p := recover(); p != nil {
			m.quit(internalError(p))
		}
	}()
	switch msg := msg.(type) {
	case tea.KeyMsg:
		m.keyboard(msg)
	case tea.MouseMsg:
		m.mouse(msg)
	default:
		m.route(msg)
	}
	m.redraw()
}

// route acts on a message for the root, and gives any other to every receiver.
func (m *model) route(msg tea.Msg) {
	m.dirty = true
	switch msg := msg.(type) {
	case quitMsg:
		m.quit(msg.err)
	case pressMsg:
		m.press(keyNamed(msg.key))
	case finishingMsg:
		m.ui.sayFinishing(msg.name)
	case helpMsg:
		m.ui.read(m.commands.help())
	default:
		for _, r := range m.receivers {
			r.update(msg)
		}
	}
}

func internalError(p any) error { return fmt.Errorf("internal error: %v", p) }

func (m *model) quit(err error) {
	m.quitting = true
	m.err = err
}

func (m *model) redraw() {
	if !m.dirty || m.quitting {
		return
	}
	m.work.refresh()
	m.work.nextPanel()
	m.work.animate()
	m.work.keepTime()
	m.frame, m.ui.layout = view.Draw(m.scene(), m.ui.width, m.ui.height, m.ui.theme)
	m.dirty = false
}

func (m *model) scene() view.Scene {
	scene := view.Scene{State: &m.work.State, Body: m.ui.views.front().body(), Notice: m.ui.notice, Keys: m.keyBar()}
	if m.ui.dialog != nil {
		scene.Dialog = m.ui.dialog.picture()
	}
	return scene
}
