package screen

import (
	"fmt"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/tui/internal/view"
	"github.com/geotune/geotune/tui/internal/widget"
)

// filterDialog is a prompt that narrows a list as the user types.
type filterDialog struct {
	promptDialog
	before string
	// apply sets the filter, and counts what it matches.
	apply func(filter string) (matches, all int)
}

func (u *ui) askFilter(question, filter string, apply func(string) (matches, all int)) {
	d := &filterDialog{before: filter, apply: apply}
	d.ui = u
	d.Prompt = view.Prompt{Question: question, Typed: true, Input: widget.Suggest(filter)}
	d.narrow()
	u.open(d)
}

func (d *filterDialog) keys() []binding {
	return []binding{
		on("esc", func() {
			d.apply(d.before)
			d.ui.closeDialog()
		}),
		on("enter", func() {
			if d.narrow() {
				d.ui.closeDialog()
			}
		}),
		otherKeys(d.typeIn),
	}
}

func (d *filterDialog) typeIn(key tea.KeyMsg) {
	d.Type(key)
	d.narrow()
}

// narrow applies the text, and reports whether anything matches.
func (d *filterDialog) narrow() bool {
	matches, all := d.apply(d.Value())
	d.Help = view.Notice{Text: fmt.Sprintf("%d of %d. Every word must match, and a|b matches either.", matches, all)}
	if matches == 0 {
		d.Help = view.Notice{Text: "Nothing matches. Try fewer letters, or press esc.", Tone: view.Caution}
	}
	return matches > 0
}

// askFilter narrows the table, the plot and exports to the runs whose labels match.
func (s *selector) askFilter() {
	work := s.work
	s.ui.askFilter("Show runs matching:", work.Filter, func(filter string) (matches, all int) {
		work.Filter = filter
		labels := view.Labels(work.Snapshot())
		var found []int
		for _, r := range work.Listing(work.Panel) {
			if widget.Matches(filter, labels[r.ID]) {
				found = append(found, r.ID)
			}
		}
		if len(found) > 0 && !slices.Contains(found, work.Run) {
			work.selectRun(work.Panel, found[0])
		}
		return len(found), len(labels)
	})
}

func (s *selector) offerOrders() {
	details := map[view.Order]string{
		view.BestFirst:   "By the latest value of the metric shown: highest first for one such as accuracy.",
		view.LatestFirst: "The log that grew last, or else the newest run.",
	}
	menu := &widget.Menu{Title: "sort the runs", Verb: "sort"}
	menu.At = slices.Index(view.Orders, s.work.OrderOf(s.work.Panel))
	for _, order := range view.Orders {
		choose := func() { s.work.Order = order }
		menu.Items = append(menu.Items, widget.Item{Name: string(order), Detail: details[order], Choose: choose})
	}
	s.ui.openMenu(menu)
}
