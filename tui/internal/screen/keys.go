package screen

import (
	"cmp"
	"context"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/tui/internal/view"
)

// pressMsg presses a key on the user's behalf.
type pressMsg struct{ key string }

// keyTypes has the keys that are not characters, by name.
var keyTypes = func() map[string]tea.KeyType {
	named := map[string]tea.KeyType{}
	for key := tea.KeyF20; key <= tea.KeyBackspace; key++ {
		if name := key.String(); len(name) > 1 && key != tea.KeyRunes {
			named[name] = key
		}
	}
	return named
}()

// keyNamed returns the key with a name, or else the name as typed text.
func keyNamed(name string) tea.KeyMsg {
	if name == "space" {
		return tea.KeyMsg{Type: tea.KeySpace, Runes: []rune{' '}}
	}
	if key, named := keyTypes[name]; named {
		return tea.KeyMsg{Type: key}
	}
	return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(name)}
}

func nameOf(key tea.KeyMsg) string {
	if name := key.String(); name != " " {
		return name
	}
	return "space"
}

// terminalKeys work whatever is on the screen.
func (m *model) terminalKeys() []binding {
	return []binding{
		on("ctrl+c", func() { m.quit(context.Canceled) }),
		on("ctrl+z", m.ui.suspend),
		on("ctrl+l", func() { m.ui.request(tea.ClearScreen) }),
		quitKey(m.ui).when(m.ui.tooSmall),
		otherKeys(func(tea.KeyMsg) {}).when(m.ui.tooSmall),
	}
}

func quitKey(u *ui) binding { return on("q", func() { u.send(quitMsg{}) }) }

// takesCommands reports whether keys reach the table of commands.
func (m *model) takesCommands() bool { return m.ui.dialog == nil && m.ui.views.has(showsStudy) }

// table returns the bindings that are in force, in the order in which they are tried.
func (m *model) table() []binding {
	if !m.takesCommands() {
		return slices.Concat(m.always, m.ui.top().keys())
	}
	return slices.Concat(m.always, m.ui.top().keys(), m.race, m.commands.all)
}

func (m *model) press(key tea.KeyMsg) {
	m.redraw()
	if m.quitting {
		return
	}
	m.plot.drag = nil
	m.ui.pin(view.Notice{})
	switch b, place, found := lookUp(m.table(), nameOf(key)); {
	case b.rest != nil:
		b.rest(key)
	case found:
		m.perform(b, place)
	case m.takesCommands():
		m.ui.say(view.Plain, "%s does nothing here. Press : to search the commands.", nameOf(key))
	}
	m.dirty = true
}

func (m *model) perform(b binding, place int) {
	if b.onRuns && m.ui.views.require(plotsRuns) {
		m.dirty = true
		m.redraw() // the cursor and the zoom need the plot's layout
	}
	if !b.offered() {
		m.ui.say(view.Caution, "%s", b.refusal())
	} else if m.work.has(b.need) {
		b.act(place)
	}
}

// barPresses has the key that a click on the key bar presses, where the entry names several.
var barPresses = map[string]string{
	"↑↓": "down", "←→": "right", "←→↑↓": "right", "-+": "+", "[]": "]", "pgdn": "pgdown",
}

// keyBar returns the entries of whatever is on top, less the commands that the runs cannot do.
func (m *model) keyBar() []view.Key {
	table := m.table()
	var keys []view.Key
	for _, entry := range m.ui.top().bar() {
		name, label, _ := strings.Cut(entry, " ")
		press := cmp.Or(barPresses[name], name)
		if b, _, _ := lookUp(table, press); b.offered() {
			keys = append(keys, view.Key{Name: name, Label: label, Press: press})
		}
	}
	return keys
}

// withPalette ends the key bar of a view that takes commands.
func withPalette(entries ...string) []string {
	return append(entries, ": commands", "? help", "q quit")
}
