package screen

import (
	"github.com/geotune/geotune/tui/internal/view"
	"github.com/geotune/geotune/tui/internal/widget"
)

// helpMsg opens the page of keys.
type helpMsg struct{}

// openPalette offers the commands, to be found by typing.
func (m *model) openPalette() {
	menu := &widget.Menu{
		Title: "commands: type to search", Verb: "do it", Empty: "No command has those words. Try fewer, or others.",
	}
	for _, g := range m.commands.groups {
		heading := g.heading
		for _, b := range g.bindings {
			if !b.offered() {
				continue
			}
			for i, title := range b.titles {
				item := widget.Item{Heading: heading, Name: title, Detail: b.detail, Choose: func() { m.perform(b, i) }}
				if i < len(b.keys) {
					item.Key = b.keys[i]
				}
				if b.state != nil {
					item.Text = b.state()
				}
				menu.Items = append(menu.Items, item)
				heading = ""
			}
		}
	}
	menu.Filter()
	m.ui.openMenu(menu)
}

func (c commands) help() view.Page {
	page := view.Page{Title: "keys (press : to search these and more)"}
	for _, g := range c.groups {
		section := view.Section{Heading: g.heading}
		for _, b := range g.bindings {
			if b.name != "" && b.offered() && (b.listed == nil || b.listed()) {
				section.Keys = append(section.Keys, view.Key{Name: b.name, Label: b.help})
			}
		}
		page.Sections = append(page.Sections, section)
	}
	return page
}
