package screen

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"github.com/geotune/geotune/internal/advice"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/tui/internal/view"
)

// maxAnswer is longer than any path that a user would type.
const maxAnswer = 1024

// ask opens a prompt. It stays open, with the error, while answer refuses the text.
func (m *model) ask(question, suggestion, help string, answer func(string) error) {
	text := []rune(suggestion)
	m.Prompt = &view.Prompt{Question: question, Typed: true, Text: text, Caret: len(text), Fresh: true, Help: view.Notice{Text: help}}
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
		if err := m.answer(string(p.Text)); err != nil {
			m.Prompt, p.Help = p, view.Notice{Text: err.Error(), Tone: view.Failure}
		}
	case !p.Typed:
	case key == "space":
		m.insert([]rune{' '})
	case len([]rune(key)) == 1:
		m.insert([]rune(key))
	default:
		edit(p, key)
	}
}

func (m *model) insert(text []rune) {
	p := m.Prompt
	if p.Fresh {
		p.Text, p.Caret, p.Fresh = nil, 0, false
	}
	text = slices.DeleteFunc(text, unicode.IsControl)
	text = text[:min(len(text), max(0, maxAnswer-len(p.Text)))]
	p.Text, p.Caret = slices.Insert(p.Text, p.Caret, text...), p.Caret+len(text)
}

func edit(p *view.Prompt, key string) {
	cut := func(from, to int) { p.Text, p.Caret = slices.Delete(p.Text, from, to), from }
	switch p.Fresh = false; key {
	case "left":
		p.Caret = max(p.Caret-1, 0)
	case "right":
		p.Caret = min(p.Caret+1, len(p.Text))
	case "home", "ctrl+a":
		p.Caret = 0
	case "end", "ctrl+e":
		p.Caret = len(p.Text)
	case "backspace", "ctrl+h":
		cut(max(p.Caret-1, 0), p.Caret)
	case "delete", "ctrl+d":
		cut(p.Caret, min(p.Caret+1, len(p.Text)))
	case "ctrl+u", "ctrl+w":
		cut(0, p.Caret)
	case "ctrl+k":
		cut(p.Caret, len(p.Text))
	}
}

func moveIn(menu *view.Menu, key string) {
	count := len(menu.Items)
	switch key {
	case "up", "k", "shift+tab":
		menu.At = (menu.At + count - 1) % count
	case "down", "j", "tab":
		menu.At = (menu.At + 1) % count
	case "home", "pgup":
		menu.At = 0
	case "end", "pgdown":
		menu.At = count - 1
	}
}

func (m *model) menuKey(key string) {
	switch menu := m.Menu; key {
	case "esc", "q":
		m.Menu = nil
	case "enter", "space":
		m.choose(menu.At)
		m.Menu = nil
	default:
		moveIn(menu, key)
	}
}

func (m *model) pageKey(key string) {
	page := m.Page
	scrolls := map[string]int{"up": -1, "k": -1, "down": 1, "j": 1, "pgup": -m.height / 2, "pgdown": m.height / 2}
	switch lines, scrolling := scrolls[key]; {
	case scrolling:
		page.Scroll = min(max(page.Scroll+lines, 0), m.layout.MaxScroll)
	case page.Command != "" && key == "enter":
		fmt.Fprint(m.terminal, ansi.SetSystemClipboard(page.Command))
		m.say(view.Success, "Copied, if the terminal allows it.")
	default:
		if m.Page = nil; page.Command != "" {
			m.cmds = append(m.cmds, tea.EnableMouseCellMotion)
		}
	}
}

// showCommand gives the mouse back to the terminal, so that the text can be selected.
func (m *model) showCommand() {
	panel := m.Snapshot()
	command := trace.Command(panel.Info.Source, panel.Config.Tol, m.Selected())
	if command == "" {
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
