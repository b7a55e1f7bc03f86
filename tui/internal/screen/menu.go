package screen

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/tui/internal/view"
	"github.com/geotune/geotune/tui/internal/widget"
)

// list is the keys and the mouse of a menu, in a dialog or in a view. It takes typing if the menu has a Find.
type list struct {
	*widget.Menu
	// before, if set, runs ahead of the chosen item.
	before func()
}

// keys comes last in a table, since a searchable list takes every key.
func (l list) keys() []binding {
	const page = 10
	return []binding{
		on("enter", l.choose),
		on("tab", l.Complete).when(l.completes),
		ways("up down shift+tab tab", l.Move),
		ways("pgup pgdown", func(way int) { l.Jump(l.At + way*page) }),
		otherKeys(l.typeIn).when(l.searchable),
		on("space", l.choose),
		ways("k j", l.Move),
		ways("home end", func(way int) { l.Jump(way * len(l.Items)) }),
	}
}

func (l list) searchable() bool { return l.Find != nil }

func (l list) completes() bool {
	item, _ := l.Selected()
	return item.Completion != ""
}

func (l list) typeIn(key tea.KeyMsg) {
	if l.searchable() {
		l.Type(key)
	}
}

func (l list) choose() {
	item, found := l.Selected()
	if !found {
		return
	}
	if l.before != nil {
		l.before()
	}
	item.Choose()
}

// click selects an item, and a second click chooses it.
func (l list) click(zone *view.Zone) {
	switch {
	case zone == nil:
	case zone.Index == l.At:
		l.choose()
	default:
		l.Jump(zone.Index)
	}
}

// menuDialog is a list in a box. It closes before an item acts, since that may open another.
type menuDialog struct {
	list
	ui *ui
}

func (u *ui) openMenu(menu *widget.Menu) { u.open(&menuDialog{list{menu, u.closeDialog}, u}) }

func (d *menuDialog) keys() []binding {
	return slices.Concat([]binding{on("esc", d.ui.closeDialog)}, d.list.keys(), []binding{on("q", d.ui.closeDialog)})
}

func (d *menuDialog) bar() []string {
	return []string{"↑↓ choose", "enter " + d.Verb, "esc cancel"}
}

func (d *menuDialog) picture() view.Dialog { return view.Menu{Menu: d.Menu} }

func (d *menuDialog) click(zone *view.Zone) {
	if zone == nil {
		d.ui.closeDialog()
	}
	d.list.click(zone)
}
