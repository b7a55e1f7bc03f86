package screen

import (
	"fmt"
	"slices"
	"strconv"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/tui/internal/view"
	"github.com/geotune/geotune/tui/internal/widget"
)

// formDialog is a form in a box. A new kind of field needs a row in keys, and its drawing in [view.Form].
type formDialog struct {
	*widget.Form
	ui *ui
}

func (u *ui) openForm(form *widget.Form) { u.open(&formDialog{form, u}) }

func (d *formDialog) keys() []binding {
	return []binding{
		on("esc", d.ui.closeDialog),
		on("enter", d.submit),
		ways("up down shift+tab tab", d.move),
		ways("left right", d.turn).when(d.onChoice),
		on("space", func() { d.turn(1) }).when(d.onChoice),
		on("right", d.Field().Pick).when(d.canPick),
		otherKeys(d.typeIn),
	}
}

func (d *formDialog) bar() []string {
	entries := []string{"↑↓ field", "enter " + d.Verb, "esc cancel"}
	if d.onChoice() {
		return slices.Insert(entries, 0, "←→ change")
	}
	if d.canPick() {
		return slices.Insert(entries, 0, "→ pick from a list")
	}
	return entries
}

func (d *formDialog) picture() view.Dialog { return view.Form{Form: d.Form} }

func (d *formDialog) onChoice() bool { return d.Field().Choices != nil }

// canPick leaves the right arrow to the caret while there is text after it.
func (d *formDialog) canPick() bool {
	_, rest := d.Field().AroundCaret()
	return d.Field().Pick != nil && len(rest) == 0
}

func (d *formDialog) move(way int) {
	d.Refusal = ""
	d.Move(way)
}

func (d *formDialog) turn(way int) {
	d.Refusal = ""
	d.Field().Turn(way)
	if d.Changed != nil {
		d.Changed()
	}
}

func (d *formDialog) typeIn(key tea.KeyMsg) {
	d.Refusal = ""
	if d.onChoice() {
		return
	}
	field := d.Field()
	before := field.Value()
	if field.Type(key); field.Edited != nil && field.Value() != before {
		field.Edited(field.Value())
	}
}

// submit closes the form first, since accepting it may open another dialog.
func (d *formDialog) submit() {
	d.ui.closeDialog()
	if !d.Submit() {
		d.ui.open(d)
	}
}

// click selects a field, and a second click changes it.
func (d *formDialog) click(zone *view.Zone) {
	switch {
	case zone == nil:
	case zone.Index == d.At:
		d.ui.send(pressMsg{"right"})
	default:
		d.At = zone.Index
	}
}

// parseCount reads a whole number within bounds.
func parseCount(text string, least, most int) (int, error) {
	count, err := strconv.Atoi(text)
	if err != nil || count < least || count > most {
		return 0, fmt.Errorf("it must be a whole number from %d to %d", least, most)
	}
	return count, nil
}

// textField takes any text. While it is empty, it shows blank.
func textField(label, value, blank, help string, into *string) widget.Field {
	field := widget.Text(label, value, help, func(text string) error {
		*into = text
		return nil
	})
	field.Blank = blank
	return field
}
