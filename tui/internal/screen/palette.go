package screen

import (
	"github.com/geotune/geotune/tui/internal/view"
	"github.com/geotune/geotune/tui/internal/widget"
)

// openPalette offers every command, to be found by typing.
func (m *model) openPalette() {
	var items []widget.Item
	for _, g := range bindings() {
		for _, b := range g.bindings {
			for i, title := range b.titles {
				item := widget.Item{Heading: g.heading, Name: title, Detail: b.detail, Choose: func() { m.perform(b, i) }}
				if i < len(b.keys) {
					item.Key = b.keys[i]
				}
				if b.state != nil {
					item.Text = b.state(m)
				}
				items, g.heading = append(items, item), ""
			}
		}
	}
	m.Menu = &widget.Menu{
		Title: "commands: type to search", Verb: "do it", Items: items, Empty: "No command has those words. Try fewer, or others.",
		Find: func(query string) []widget.Item {
			if query == "" {
				return items
			}
			return widget.Match(items, query)
		},
	}
}

func (m *model) showHelp() {
	m.Page = &view.Page{Title: "keys (press : to search these and more)"}
	for _, g := range bindings() {
		section := view.Section{Heading: g.heading}
		for _, b := range g.bindings {
			if b.name != "" {
				section.Keys = append(section.Keys, view.Key{Name: b.name, Label: b.help})
			}
		}
		m.Page.Sections = append(m.Page.Sections, section)
	}
}
