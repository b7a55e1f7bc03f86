package screen

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/tui/internal/view"
)

// need is what a command must have to act.
type need int

const (
	nothing need = iota
	clock        // a session that is running, in any panel
	data         // the selected panel's session, with no race in it
)

// binding is a row of a table of keys: a command, or a few that share a line of the help page.
type binding struct {
	keys []string
	// act gets the place of the key in keys, or of the title in titles.
	act func(key int)
	// rest, if set, takes every key that reaches this row.
	rest func(key tea.KeyMsg)
	// applies, if set and false, leaves the keys to later rows.
	applies func() bool
	// refusal, if set and not empty, says why the runs cannot do this. Then it is not offered.
	refusal func() string
	need    need
	// onRuns says that it brings the runs into view first.
	onRuns bool

	// name is how the help page shows the keys. Without one it leaves them out.
	name, help string
	// listed, if set and false, keeps it off the help page.
	listed func() bool
	// The palette lists the titles, and searches the detail too.
	titles []string
	detail string
	state  func() string // the present setting, if it has one
}

// on returns a binding that does one thing, and that only the key bar names.
func on(keys string, act func()) binding {
	return binding{keys: strings.Fields(keys), act: func(int) { act() }}
}

// ways returns a binding whose keys give -1 and 1 by turns.
func ways(keys string, act func(way int)) binding {
	return binding{keys: strings.Fields(keys), act: func(key int) { act(key%2*2 - 1) }}
}

// otherKeys returns the last row of a table.
func otherKeys(take func(tea.KeyMsg)) binding { return binding{rest: take} }

// command is [on], with a place in the help page and the palette. With no keys it is only in the palette.
func command(keys, help string, n need, act func()) binding {
	b := on(keys, act)
	b.name, _, _ = strings.Cut(keys, " ")
	b.help = help
	b.need = n
	b.titles = []string{help}
	return b
}

// opposites is [ways], with a place in the help page.
func opposites(keys, name, help string, n need, act func(way int)) binding {
	b := ways(keys, act)
	b.name = name
	b.help = help
	b.need = n
	return b
}

// toggle returns a command that turns a setting on and off.
func toggle(u *ui, keys, help string, setting *bool) binding {
	return command(keys, help, nothing, func() {
		*setting = !*setting
		u.say(view.Plain, "%s: %s.", strings.ToUpper(help[:1])+help[1:], onOff(*setting))
	}).showing(func() string { return onOff(*setting) })
}

func onOff(on bool) string {
	if on {
		return "on"
	}
	return "off"
}

func (b binding) titled(titles ...string) binding {
	b.titles = titles
	return b
}

func (b binding) about(detail string) binding {
	b.detail = detail
	return b
}

func (b binding) showing(state func() string) binding {
	b.state = state
	return b
}

func (b binding) unlisted() binding {
	b.name = ""
	return b
}

func (b binding) listedIf(listed func() bool) binding {
	b.listed = listed
	return b
}

func (b binding) when(applies func() bool) binding {
	b.applies = applies
	return b
}

func (b binding) unless(refusal func() string) binding {
	b.refusal = refusal
	return b
}

func (b binding) offered() bool { return b.refusal == nil || b.refusal() == "" }

// lookUp returns the first binding that takes a key, and the key's place in it.
func lookUp(table []binding, key string) (b binding, place int, found bool) {
	for _, b := range table {
		place := slices.Index(b.keys, key)
		if (place >= 0 || b.rest != nil) && (b.applies == nil || b.applies()) {
			return b, place, true
		}
	}
	return binding{}, 0, false
}
