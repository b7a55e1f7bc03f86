package screen

import (
	"slices"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/tui/internal/view"
	"github.com/geotune/geotune/tui/internal/widget"
)

// remedies returns the flags that the notes on the data, or on their answer, recommend.
func (m *model) remedies() []experiment.Remedy {
	if !m.work.Steerable || m.work.stage == nil || m.work.stage.exp == nil {
		return nil
	}
	exp := m.work.stage.exp
	notes := exp.Notes
	if a := m.answer.state; a != nil && a.Panel == m.work.Panel {
		notes = slices.Concat(a.Warnings, notes)
	}
	return exp.Info.Source.Remedies(remedy.Join(notes, ""))
}

func (m *model) offerRemedies() {
	menu := &widget.Menu{Title: "start again with", Verb: "start"}
	for _, way := range m.remedies() {
		menu.Items = append(menu.Items, widget.Item{
			Name: widget.JoinWords(way.Args), Detail: way.Help, Choose: func() { m.loader.launch(way.Source, true) },
		})
	}
	if len(menu.Items) == 0 {
		m.ui.say(view.Plain, "No note on these data recommends a flag.")
		return
	}
	m.ui.openMenu(menu)
}
