package screen

import (
	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/tui/internal/view"
	"github.com/geotune/geotune/tui/internal/widget"
)

// dialog is open over the view, and has the keys until it closes.
type dialog interface {
	controller
	picture() view.Dialog
}

func (u *ui) open(d dialog) { u.dialog = d }

func (u *ui) closeDialog() { u.dialog = nil }

// asking reports whether a dialog is open whose answer will act on the runs as they are now.
func (u *ui) asking() bool {
	_, reading := u.dialog.(*pageDialog)
	return u.dialog != nil && !reading
}

// promptDialog asks for a line of text.
type promptDialog struct {
	view.Prompt
	ui     *ui
	answer func(text string) error
}

// ask opens a prompt. It stays open, with the error, while answer refuses the text.
func (u *ui) ask(question, suggestion, help string, answer func(string) error) {
	prompt := view.Prompt{Question: question, Typed: true, Input: widget.Suggest(suggestion)}
	prompt.Help.Text = help
	u.open(&promptDialog{Prompt: prompt, ui: u, answer: answer})
}

func (d *promptDialog) keys() []binding {
	return []binding{
		on("esc", d.ui.closeDialog),
		on("enter", d.accept),
		on("up down", func() {}), // the wheel presses these, and must not disturb a suggestion
		otherKeys(d.typeIn),
	}
}

func (d *promptDialog) bar() []string         { return []string{"enter accept", "esc cancel"} }
func (d *promptDialog) picture() view.Dialog  { return &d.Prompt }
func (d *promptDialog) click(*view.Zone)      {}
func (d *promptDialog) typeIn(key tea.KeyMsg) { d.Type(key) }

// accept closes the prompt first, since the answer may open another.
func (d *promptDialog) accept() {
	d.ui.closeDialog()
	if err := d.answer(d.Value()); err != nil {
		d.Help = view.Notice{Text: err.Error(), Tone: view.Failure}
		d.ui.open(d)
	}
}

// confirmDialog asks for yes or no.
type confirmDialog struct {
	view.Prompt
	ui  *ui
	yes func()
}

func (u *ui) confirm(question string, yes func()) *confirmDialog {
	d := &confirmDialog{Prompt: view.Prompt{Question: question + " (y/n)"}, ui: u, yes: yes}
	u.open(d)
	return d
}

func (d *confirmDialog) keys() []binding {
	return []binding{
		on("esc n N", d.ui.closeDialog),
		on("y Y", func() {
			d.ui.closeDialog()
			d.yes()
		}),
	}
}

func (d *confirmDialog) bar() []string        { return []string{"y yes", "n no"} }
func (d *confirmDialog) picture() view.Dialog { return &d.Prompt }
func (d *confirmDialog) click(*view.Zone)     {}
