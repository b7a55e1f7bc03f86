package screen

import (
	"slices"
	"strconv"

	"github.com/geotune/geotune/internal/dataset/table"
	"github.com/geotune/geotune/tui/internal/view"
	"github.com/geotune/geotune/tui/internal/widget"
)

// columnsDialog lists a file's columns for a field of a form, and goes back to that form.
type columnsDialog struct {
	list
	back func()
}

func (d *columnsDialog) keys() []binding {
	return append([]binding{on("esc", d.back)}, d.list.keys()...)
}
func (d *columnsDialog) bar() []string {
	return []string{"↑↓ choose", "enter " + d.Verb, "esc back"}
}
func (d *columnsDialog) picture() view.Dialog { return view.Menu{Menu: d.Menu} }

func (u *ui) openColumns(form *widget.Form, menu *widget.Menu) {
	menu.Title = form.Field().Label + ": choose, or type to filter"
	menu.Empty = "No column has that name."
	u.open(&columnsDialog{list{Menu: menu}, func() { u.openForm(form) }})
}

// pickColumn gives the field in hand the name of one column.
func (u *ui) pickColumn(form *widget.Form, names []string) {
	menu := &widget.Menu{Verb: "take it"}
	for _, name := range names {
		menu.Items = append(menu.Items, widget.Item{Name: name, Choose: func() {
			form.Field().Set(name)
			u.openForm(form)
		}})
	}
	menu.Filter()
	u.openColumns(form, menu)
}

// pickColumns gives the field in hand some columns, in the order in which they are ticked.
func (u *ui) pickColumns(form *widget.Form, names []string) {
	field := form.Field()
	picked, _ := table.Select(field.Value(), names, len(names)) // none, if it is empty or wrong
	menu := &widget.Menu{Verb: "tick or untick"}
	pick := func(columns []int) {
		picked = columns
		field.Set(table.NamedSpec(picked, names))
		menu.Items = menu.Find(menu.Query.Value())
	}
	menu.Find = func(query string) []widget.Item {
		var items []widget.Item
		var unpicked []int
		for column, name := range names {
			item := widget.Item{Name: name, Choose: func() { pick(append(picked, column)) }}
			if at := slices.Index(picked, column); at >= 0 {
				item.Text = "[x] " + strconv.Itoa(at+1)
				item.Choose = func() { pick(slices.Delete(picked, at, at+1)) }
			} else {
				item.Text = "[ ]"
				unpicked = append(unpicked, column)
			}
			if widget.Matches(query, name) {
				items = append(items, item)
			}
		}
		if query != "" {
			return items
		}
		all := widget.Item{Name: "(all)", Choose: func() { pick(append(picked, unpicked...)) }}
		if len(unpicked) == 0 {
			all = widget.Item{Name: "(none)", Choose: func() { pick(nil) }}
		}
		return slices.Insert(items, 0, all)
	}
	menu.Search()
	u.openColumns(form, menu)
}
