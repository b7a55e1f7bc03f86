// Package widget holds the state of the screen's inputs, menus and forms.
// Package view draws them, and package screen binds keys to them.
package widget

import (
	"slices"
	"strings"
	"unicode"

	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"
)

// maxText is longer than any path that a user would type.
const maxText = 1024

// Input is one line of text, edited with a shell's keys. The zero value is empty and ready.
type Input struct {
	line textinput.Model
	// Fresh says that the text is a suggestion, which typing replaces.
	Fresh bool
}

// Suggest returns an input that holds a suggestion.
func Suggest(text string) Input {
	var in Input
	in.Set(text)
	in.Fresh = true
	return in
}

// Set replaces the text, and puts the caret at its end.
func (in *Input) Set(text string) {
	in.Fresh = false
	in.line = textinput.New()
	in.line.CharLimit = max(maxText, len(text))
	in.line.KeyMap.Paste.SetEnabled(false) // the terminal pastes
	in.line.Cursor.SetMode(cursor.CursorStatic)
	in.line.Focus()
	in.line.SetValue(text)
}

// Value returns the text without the spaces around it.
func (in *Input) Value() string { return strings.TrimSpace(in.line.Value()) }

// Empty reports whether there is no text, not even a space.
func (in *Input) Empty() bool { return in.line.Value() == "" }

// AroundCaret returns the text before the caret, and the rest.
func (in *Input) AroundCaret() (before, rest []rune) {
	text := []rune(in.line.Value())
	return text[:in.line.Position()], text[in.line.Position():]
}

// Type takes a key or a paste.
func (in *Input) Type(key tea.KeyMsg) {
	replaces := in.Fresh && len(key.Runes) > 0
	if replaces || !in.line.Focused() {
		in.Set("")
	}
	in.Fresh = false
	key.Runes = slices.DeleteFunc(slices.Clone(key.Runes), unicode.IsControl)
	in.line, _ = in.line.Update(key) // its only commands blink and paste, which are off
}
