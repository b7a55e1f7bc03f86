package screen

import (
	"fmt"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"github.com/geotune/geotune/internal/advice"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/tui/internal/view"
	"github.com/geotune/geotune/tui/internal/widget"
)

// ask opens a prompt. It stays open, with the error, while answer refuses the text.
func (m *model) ask(question, suggestion, help string, answer func(string) error) {
	m.Prompt = &view.Prompt{Question: question, Typed: true, Input: widget.Suggest(suggestion), Help: view.Notice{Text: help}}
	m.answer = answer
}

func (m *model) confirm(question string, yes func()) {
	m.Prompt = &view.Prompt{Question: question + " (y/n)"}
	m.answer = func(string) error { yes(); return nil }
}

func (m *model) promptKey(key string) {
	p := m.Prompt
	switch {
	case key == "esc" || !p.Typed && strings.EqualFold(key, "n"):
		m.Prompt = nil
	case p.Typed && key == "enter" || !p.Typed && strings.EqualFold(key, "y"):
		m.Prompt = nil
		if err := m.answer(p.Value()); err != nil {
			m.Prompt, p.Help = p, view.Notice{Text: err.Error(), Tone: view.Failure}
		}
	case p.Typed:
		p.Key(key)
	}
}

// paste types text into whatever takes text. It never acts as keys.
func (m *model) paste(text string) {
	switch m.dirty = true; {
	case m.Prompt != nil && m.Prompt.Typed:
		m.Prompt.Insert(text)
	case m.Menu != nil && m.Menu.Find != nil:
		m.Menu.Query.Insert(text)
		m.Menu.Search()
	case m.Form != nil && m.Form.Fields[m.Form.At].Choices == nil:
		m.Form.Fields[m.Form.At].Insert(text)
	}
}

// menuKey closes the menu before an item acts, since that may open another.
func (m *model) menuKey(key string) {
	plain := m.Menu.Find == nil
	switch item, found := m.Menu.Selected(); {
	case key == "esc" || key == "q" && plain:
		m.Menu = nil
	case found && (key == "enter" || key == "space" && plain):
		m.Menu = nil
		item.Choose()
	default:
		m.Menu.Key(key)
	}
}

func (m *model) formKey(key string) {
	switch form := m.Form; key {
	case "esc":
		m.Form = nil
	case "enter":
		if m.Form = nil; !form.Submit() {
			m.Form = form
		}
	default:
		form.Key(key)
	}
}

func (m *model) pageKey(key string) {
	page := m.Page
	scrolls := map[string]int{"up": -1, "k": -1, "down": 1, "j": 1, "pgup": -m.height / 2, "pgdown": m.height / 2}
	switch lines, scrolling := scrolls[key]; {
	case scrolling:
		page.Scroll = min(max(min(page.Scroll, m.layout.MaxScroll)+lines, 0), m.layout.MaxScroll)
	case page.Command != "" && key == "enter":
		fmt.Fprint(m.terminal, ansi.SetSystemClipboard(page.Command))
		m.say(view.Success, "Copied, if the terminal allows it.")
	default:
		if m.Page = nil; page.Command != "" {
			m.cmds = append(m.cmds, tea.EnableMouseCellMotion)
		}
		if key == ":" && m.Mode.ShowsStudy() {
			m.openPalette()
		}
	}
}

// showCommand gives the mouse back to the terminal, so that the text can be selected.
func (m *model) showCommand() {
	panel := m.Snapshot()
	command := study.Command(panel.Info.Source, panel.Config.Tol, m.Selected())
	if command == "" && !m.Selected().Can.Fork {
		m.say(view.Plain, "This run was read from a log, so no command can repeat it.")
		return
	} else if command == "" {
		m.say(view.Plain, "A Go program defined this problem, so no command can repeat it.")
		return
	}
	m.Page = &view.Page{Title: fmt.Sprintf("To repeat run %d, changes included", m.Run), Command: command}
	m.cmds = append(m.cmds, tea.DisableMouse)
}

func (m *model) showInfo() {
	panel, r := m.Snapshot(), m.Selected()
	info, spec := panel.Info, r.Spec()
	lines := []string{
		fmt.Sprintf("%s · seed %d", info.Summary(), info.Source.Seed),
		fmt.Sprintf("The error is %s. A run has converged at %g.", info.ErrorFormula(), panel.Config.Tol),
		"A pass reads N samples. Time is a run's own computing, whatever the pace.",
	}
	if !info.HasData() {
		lines = []string{"geotune has no data here: it shows the values as they were logged."}
	}
	if m.Steerable && len(m.stage.exp.Notes) > 0 {
		lines = append(append(lines, ""), m.stage.exp.Notes...)
	}
	lines = append(lines, "", fmt.Sprintf("Run %d is %s. %s", r.ID, spec.Title, spec.Help))
	for _, p := range spec.Params {
		lines = append(lines, fmt.Sprintf("%s = %s. %s", p.Label, p.Format(r.Params[p.Name]), p.Help))
	}
	if hint := advice.Diagnose(r, panel.Config.Tol).Hint; hint != "" {
		lines = append(lines, "", hint)
	}
	m.Page = &view.Page{Title: info.Title, Text: strings.Join(lines, "\n")}
}
