package screen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/autosave"
	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/presets"
	"github.com/geotune/geotune/tui/internal/view"
	"github.com/geotune/geotune/tui/internal/widget"
)

// cover opens a view that leads to other data, and notes what to go back to.
func (m *model) cover(mode view.Mode) {
	if m.Mode.ShowsStudy() {
		m.behind = m.Mode
	}
	m.Mode = mode
}

func (m *model) openPicker() {
	m.cover(view.Picker)
	selected, _ := m.Presets.Selected()
	last := ""
	m.Presets.Items = nil
	offer := func(group string, item widget.Item) {
		if group != last {
			item.Heading, last = group, group
		}
		m.Presets.Items = append(m.Presets.Items, item)
	}
	offer("Your own", widget.Item{
		Name: "open a file…", Text: "Your matrices or table, or a saved session or sweep", Choose: m.openBrowser,
		Detail: "Shows how the file reads before anything runs. Data are " + dataset.InputFormats() + ".",
	})
	autosaves := autosave.List()
	if latest := slices.IndexFunc(autosaves, func(e autosave.Entry) bool { return e.Kind == autosave.Session }); latest >= 0 && len(m.Panels) == 0 {
		item := m.autosaveItem(autosaves[latest])
		item.Name, item.Text = "resume", "Where you left off: "+autosaves[latest].Title+", "+item.Name
		offer("Your own", item)
	}
	m.Presets.At = len(m.Presets.Items) // the first preset
	for _, p := range presets.All() {
		group := "At full size"
		if strings.HasSuffix(p.Name, "-quick") {
			group = "Start here"
		}
		offer(group, m.presetItem(p.Name, p.Summary, describe(p)))
	}
	for _, f := range presets.Figures() {
		detail := "Runs " + strings.Join(f.Panels, ", ") + " at full speed, one after another, and compares them."
		offer("The paper's figures", m.presetItem(f.Name, f.Summary, detail))
	}
	for _, entry := range autosaves {
		offer("Autosaves, newest first", m.autosaveItem(entry))
	}
	if at := slices.IndexFunc(m.Presets.Items, func(item widget.Item) bool { return item.Name == selected.Name }); at >= 0 {
		m.Presets.At = at
	}
}

func (m *model) presetItem(name, summary, detail string) widget.Item {
	source := m.req.Source
	if len(source.Files) > 0 {
		source = experiment.Source{Seed: source.Seed}
	}
	source.Preset = name
	return widget.Item{Name: name, Text: summary, Detail: detail, Choose: func() { m.launch(source) }, Edit: func() { m.askShape(source) }}
}

func (m *model) autosaveItem(entry autosave.Entry) widget.Item {
	what := map[autosave.Kind]string{autosave.Wiped: ", before runs were restarted or deleted", autosave.Sweep: ", a sweep"}
	return widget.Item{
		Name: entry.Written.Format("2 Jan 15:04:05"), Text: entry.Title + what[entry.Kind],
		Detail: "Carries on from " + entry.Path, Choose: func() { m.openSaved(entry.Path) },
	}
}

func (m *model) pickerKey(key string) {
	switch item, _ := m.Presets.Selected(); {
	case key == "enter" || key == "space":
		m.fromPicker = true
		item.Choose()
	case key == "e" && item.Edit != nil:
		item.Edit()
	case key == "o" || key == "O":
		m.openBrowser()
	case key == "?":
		m.showHelp()
	case (key == "esc" || key == "p") && len(m.Panels) > 0:
		m.Mode = m.behind
	default:
		m.Presets.Key(key)
	}
}

func describe(p presets.Preset) string {
	var methods []string
	for _, run := range p.Runs {
		methods = append(methods, trace.Record{Method: run.Method}.Spec().Title)
	}
	return fmt.Sprintf("%s, until the error is %g. The data takes %.0f MB.",
		strings.Join(methods, " against "), p.Tol, max(1, problem.Bytes(p)/1e6))
}
