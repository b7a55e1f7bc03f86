package screen

import (
	"context"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/tui/internal/view"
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
		m.press("esc")
	}
	if msg.Type != tea.KeyRunes {
		m.press(msg.String())
		return
	}
	for _, r := range msg.Runes {
		m.press(string(r))
	}
}

// press gives a key to whatever is on top.
func (m *model) press(key string) {
	if m.redraw(); m.quitting {
		return
	}
	if key == " " {
		key = "space"
	}
	m.dirty, m.drag = true, nil
	m.pin(view.Notice{})
	switch {
	case key == "ctrl+c":
		m.quit(context.Canceled)
	case key == "ctrl+z":
		m.suspend()
	case key == "ctrl+l":
		m.cmds = append(m.cmds, tea.ClearScreen)
	case m.width < view.MinWidth || m.height < view.MinHeight:
		if key == "q" {
			m.quit(nil)
		}
	case m.Prompt != nil:
		m.promptKey(key)
	case m.Menu != nil:
		m.menuKey(key)
	case m.Form != nil:
		m.formKey(key)
	case m.Page != nil:
		m.pageKey(key)
	case m.Mode.ShowsStudy():
		m.dispatch(key)
	case key == "q":
		m.quit(nil)
	case m.Mode == view.Picker:
		m.pickerKey(key)
	case m.Mode == view.Preview:
		m.previewKey(key)
	case key == "esc":
		m.abandon(nil)
	}
}

// askBackground asks the terminal for its colour. Nothing waits for the answer:
// if one comes, it comes among the keys.
func (m *model) askBackground() { fmt.Fprint(m.terminal, "\x1b]11;?\x1b\\") }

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
		m.theme.SetDark(brightness < 0.5)
		m.dirty = true
	}
	return key == `alt+\` || key == "ctrl+g"
}
