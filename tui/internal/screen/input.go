package screen

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
)

// keyboard splits a message into presses, since fast typing arrives as one.
func (m *model) keyboard(msg tea.KeyMsg) {
	if msg.Paste {
		m.paste(strings.TrimSpace(string(msg.Runes)))
		return
	}
	if m.readColourReply(msg) {
		return
	}
	if msg.Alt { // nothing is bound to alt, so this was esc and then a key
		msg.Alt = false
		m.press(keyNamed("esc"))
	}
	if msg.Type != tea.KeyRunes {
		m.press(msg)
		return
	}
	for _, r := range msg.Runes {
		m.press(keyNamed(string(r)))
	}
}

// typist is a view or a dialog that takes text.
type typist interface {
	typeIn(key tea.KeyMsg)
}

// paste gives text to whatever takes text. It never acts as keys.
func (m *model) paste(text string) {
	if top, ok := m.ui.top().(typist); ok {
		top.typeIn(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(text), Paste: true})
		m.dirty = true
	}
}

// askBackground asks the terminal for its colour. Nothing waits for the answer:
// if one comes, it comes among the keys.
func (m *model) askBackground() { fmt.Fprint(m.ui.terminal, "\x1b]11;?\x1b\\") }

var (
	replyPattern = regexp.MustCompile(`^11;rgba?:([[:xdigit:]]{1,4})/([[:xdigit:]]{1,4})/([[:xdigit:]]{1,4})`)
	replySoFar   = regexp.MustCompile(`^(1|11|11;[rgba:/[:xdigit:]]{0,32})$`)
)

// readColourReply takes the keys that spell the answer to askBackground, and
// reports whether msg was one of them.
func (m *model) readColourReply(msg tea.KeyMsg) bool {
	key := msg.String()
	if key == "alt+]" {
		m.colourReply = new(string)
		return true
	}
	if m.colourReply == nil {
		return false
	}
	reply := *m.colourReply
	if msg.Type == tea.KeyRunes && replySoFar.MatchString(reply+key) {
		*m.colourReply += key
		return true
	}
	m.colourReply = nil
	if channels := replyPattern.FindStringSubmatch(reply); channels != nil {
		brightness := 0.0
		for i, weight := range []float64{0.3, 0.6, 0.1} {
			level, _ := strconv.ParseUint(channels[i+1], 16, 16)
			brightness += weight * float64(level) / float64(uint64(1)<<(4*len(channels[i+1]))-1)
		}
		m.ui.theme.SetDark(brightness < 0.5)
		m.dirty = true
	}
	return key == `alt+\` || key == "ctrl+g"
}
