package screen

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/tui/internal/view"
)

// introduceMsg asks the view in front to show its keys, if it hides them.
type introduceMsg struct{}

// comparisonView is the clean view. It has no key bar or header, so it says in notices what they would show.
type comparisonView struct {
	ui       *ui
	work     *workspace
	plot     *plotControl
	selector *selector
}

func (v *comparisonView) body() view.Body  { return view.Compare{} }
func (v *comparisonView) click(*view.Zone) {}

// keys gives the arrows other work, as there is no parameter panel.
func (v *comparisonView) keys() []binding {
	return []binding{
		ways("left right h l", v.plot.moveCursor),
		ways("up down k j", v.selector.moveRun),
		on("enter", v.toggle),
	}
}

func (v *comparisonView) bar() []string {
	if v.ui.notice == (view.Notice{}) && v.work.Cursor == nil {
		return nil // the view is clean, for a screenshot
	}
	entries := []string{"c controls", "e export", "o side by side", "←→ cursor", "z zoom", "x axis", "↑↓ run"}
	if v.work.Axes.SideBySide {
		entries[2] = "o overlay"
	}
	if v.work.showsLogs() {
		entries = slices.Insert(entries, 2, "G grid", "y metric", "~ smooth")
	}
	if len(v.work.Panels) > 1 {
		entries = slices.Insert(entries, 2, "pgdn panel")
	}
	return withPalette(entries...)
}

func (v *comparisonView) update(msg tea.Msg) {
	switch msg := msg.(type) {
	case introduceMsg:
		v.ui.say(view.Plain, "")
		v.ui.notice.Keys = true
	case selectedMsg:
		if v.work.Cursor == nil {
			panel := v.work.Snapshot()
			id := v.work.Run
			v.ui.say(view.Plain, "Selected: run %d, %s, on %s.", id, view.Labels(panel)[id], panel.Info.Title)
		}
	case paceMsg:
		v.ui.say(view.Plain, "The pace is %s.", view.Pace(msg.speed))
	}
}

func (v *comparisonView) toggle() {
	v.ui.views.toggle(comparisonName)
	v.ui.views.tell(introduceMsg{})
}

// toggleSideBySide also opens the comparison, the one view that it changes.
func (v *comparisonView) toggleSideBySide() {
	v.work.Axes.SideBySide = !v.work.Axes.SideBySide || !v.ui.views.shows(comparisonName)
	v.ui.views.show(comparisonName)
	v.ui.views.tell(introduceMsg{})
}
