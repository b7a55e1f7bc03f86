// Package widget holds the state of the screen's inputs, menus and forms, and
// what keys do to them. Package view draws them.
package widget

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxText is longer than any path that a user would type.
const maxText = 1024

// Input is one line of text being edited.
type Input struct {
	Text  []rune
	Caret int
	// Fresh says that Text is a suggestion, which typing replaces.
	Fresh bool
}

// Suggest returns an input that holds a suggestion.
func Suggest(text string) Input {
	return Input{Text: []rune(text), Caret: utf8.RuneCountInString(text), Fresh: true}
}

// Set replaces the text, and puts the caret at its end.
func (in *Input) Set(text string) {
	*in = Suggest(text)
	in.Fresh = false
}

// Value returns the text without the spaces around it.
func (in *Input) Value() string { return strings.TrimSpace(string(in.Text)) }

// Insert types text at the caret.
func (in *Input) Insert(text string) {
	if in.Fresh {
		*in = Input{}
	}
	runes := slices.DeleteFunc([]rune(text), unicode.IsControl)
	runes = runes[:min(len(runes), max(0, maxText-len(in.Text)))]
	in.Text, in.Caret = slices.Insert(in.Text, in.Caret, runes...), in.Caret+len(runes)
}

// Key types a character, or edits as a shell would.
func (in *Input) Key(key string) {
	if key == "space" {
		key = " "
	}
	if utf8.RuneCountInString(key) == 1 {
		in.Insert(key)
		return
	}
	cut := func(from, to int) { in.Text, in.Caret = slices.Delete(in.Text, from, to), from }
	switch in.Fresh = false; key {
	case "left":
		in.Caret = max(in.Caret-1, 0)
	case "right":
		in.Caret = min(in.Caret+1, len(in.Text))
	case "home", "ctrl+a":
		in.Caret = 0
	case "end", "ctrl+e":
		in.Caret = len(in.Text)
	case "backspace", "ctrl+h":
		cut(max(in.Caret-1, 0), in.Caret)
	case "delete", "ctrl+d":
		cut(in.Caret, min(in.Caret+1, len(in.Text)))
	case "ctrl+u", "ctrl+w":
		cut(0, in.Caret)
	case "ctrl+k":
		cut(in.Caret, len(in.Text))
	}
}
