package screen

import (
	"slices"
	"strings"

	"github.com/geotune/geotune/tui/internal/view"
)

// bar reads entries such as "f fork". A click on one presses its key.
func bar(entries ...string) []view.Key {
	presses := map[string]string{"↑↓": "down", "←→": "right", "←→↑↓": "right", "-+": "+", "[]": "]", "pgdn": "pgdown"}
	var keys []view.Key
	for _, entry := range entries {
		name, label, _ := strings.Cut(entry, " ")
		press, ok := presses[name]
		if !ok {
			press = name
		}
		keys = append(keys, view.Key{Name: name, Label: label, Press: press})
	}
	return keys
}

// keyBar returns the keys that matter now, the most useful first.
func (m *model) keyBar() []view.Key {
	switch {
	case m.Prompt != nil && m.Prompt.Typed:
		return bar("enter accept", "esc cancel")
	case m.Prompt != nil:
		return bar("y yes", "n no")
	case m.Menu != nil:
		return bar("↑↓ choose", "enter "+m.Menu.Verb, "esc cancel")
	case m.Form != nil && m.Form.Fields[m.Form.At].Choices != nil:
		return bar("←→ change", "↑↓ field", "enter "+m.Form.Verb, "esc cancel")
	case m.Form != nil:
		return bar("↑↓ field", "enter "+m.Form.Verb, "esc cancel")
	case m.Page != nil && m.Page.Command != "":
		return bar("enter copy", "esc close")
	case m.Page != nil:
		return bar("esc close")
	case m.Mode == view.Loading:
		return bar("esc cancel", "q quit")
	case !m.Mode.ShowsStudy():
		return bar(append(m.pickerKeys(), "q quit")...)
	case m.Mode == view.Sweep:
		return barWithPalette(m.sweepKeys())
	case m.Mode == view.Answer:
		return barWithPalette(m.answerKeys())
	case m.Mode == view.Compare && m.Notice == view.Notice{} && m.Cursor == nil:
		return nil // the view is clean, for a screenshot
	case m.Mode == view.Compare:
		return barWithPalette(m.comparisonBar())
	}
	return barWithPalette(m.cockpitKeys())
}

func barWithPalette(entries []string) []view.Key {
	return bar(append(entries, ": commands", "? help", "q quit")...)
}

func (m *model) pickerKeys() []string {
	if m.Mode == view.Preview {
		return []string{"↑↓ choose", "enter go on", "i whole message", "esc back"}
	}
	entries := []string{"↑↓ choose", "enter start", "o open a file"}
	if item, _ := m.Presets.Selected(); item.Edit != nil {
		entries = slices.Insert(entries, 2, "e edit size")
	}
	if len(m.Panels) > 0 {
		entries = append(entries, "esc back")
	}
	return entries
}

func (m *model) sweepKeys() []string {
	entries := []string{"enter open as a run", "esc runs", "s save", "e export", "←→↑↓ cell", "* best", "W new sweep"}
	if m.Sweep.Computing {
		return slices.Insert(entries, 1, "space stop")
	} else if !m.Sweep.Finished {
		return slices.Insert(entries, 0, "space carry on")
	}
	return entries
}

func (m *model) answerKeys() []string {
	if m.Answer.Solving != nil {
		return []string{"esc cancel"}
	}
	entries := []string{"s save", "esc runs"}
	if m.Answer.Pages() > 1 {
		entries = append(entries, "←→ next")
	}
	if m.layout.MaxScroll > 0 {
		entries = append(entries, "↑↓ scroll")
	}
	return entries
}

func (m *model) comparisonBar() []string {
	entries := []string{"c controls", "e export", "o side by side", "←→ cursor", "z zoom", "x axis", "↑↓ run"}
	if m.Axes.SideBySide {
		entries[2] = "o overlay"
	}
	if len(m.Panels) > 1 {
		entries = slices.Insert(entries, 2, "pgdn panel")
	}
	return entries
}

func (m *model) cockpitKeys() []string {
	const mostKeys = 7 // the palette has the rest
	panel, r := m.Snapshot(), m.Selected()
	var first []string
	switch {
	case !m.Steerable:
		return []string{"tab run", "c compare", "e export", "C command", "[] cursor"}
	case panel.Race != nil && panel.Race.Done:
		return []string{"enter take it", "t take and race on", "esc discard"}
	case panel.Race != nil:
		return []string{"esc call off", "enter take the leader", "m full speed", "-+ speed"}
	case r.Held:
		first = []string{"space let it go"}
	case m.Cursor != nil:
		first = []string{"f fork here", "[] move", "z zoom", "esc drop"}
	case panel.Config.Paused:
		first = []string{"space resume", ". step"}
	case view.WorthRewinding(r):
		first = []string{"b rewind", "t tune"}
	case panel.Idle && r.Finished():
		first = []string{"c compare", "A answer", "W sweep", "S seeds", "e export", "←→ try a fork", "tab run"}
	}
	if !panel.Info.HasData() || panel.Info.IsCustom() {
		first = slices.DeleteFunc(first, func(entry string) bool { return entry == "A answer" })
	}
	if m.Mode == view.Diagnostics {
		first = append(first, "d plot")
	}
	for _, entry := range []string{"↑↓ select", "←→ adjust", "tab run", "space pause", "f fork", "c compare", "W sweep"} {
		key, _, _ := strings.Cut(entry, " ")
		if key == "space" && panel.Idle {
			continue
		}
		if !slices.ContainsFunc(first, func(e string) bool { return strings.HasPrefix(e, key+" ") }) {
			first = append(first, entry)
		}
	}
	return first[:min(len(first), mostKeys)]
}
