package screen

import (
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/internal/autosave"
	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/presets"
	"github.com/geotune/geotune/tui/internal/view"
	"github.com/geotune/geotune/tui/internal/widget"
)

// pickMsg opens the picker.
type pickMsg struct{}

// pickerView lists what can be started: a file, a preset or an autosave.
type pickerView struct {
	ui      *ui
	work    *workspace
	loader  *loader
	browser *browser
	preview *previewView
	menu    widget.Menu
}

func (v *pickerView) body() view.Body       { return view.Picker{Menu: &v.menu} }
func (v *pickerView) list() list            { return list{Menu: &v.menu} }
func (v *pickerView) click(zone *view.Zone) { v.list().click(zone) }
func (v *pickerView) coversStudy() bool     { return len(v.work.Panels) > 0 }

func (v *pickerView) typeIn(key tea.KeyMsg) { v.list().typeIn(key) }

// keys leaves every small letter to the filter.
func (v *pickerView) keys() []binding {
	item, _ := v.menu.Selected()
	return append([]binding{
		on("tab", item.Edit).when(func() bool { return item.Edit != nil }),
		on("O", v.browser.open).when(v.menu.Query.Empty),
		on("?", func() { v.ui.send(helpMsg{}) }),
		on("esc", v.escape),
		ways("home end", func(way int) { v.menu.Jump(way * len(v.menu.Items)) }).when(v.menu.Query.Empty),
	}, v.list().keys()...)
}

func (v *pickerView) escape() {
	switch {
	case !v.menu.Query.Empty():
		v.open()
	case v.coversStudy():
		v.ui.views.back()
	default:
		v.quit()
	}
}

func (v *pickerView) quit() { v.ui.send(quitMsg{}) }

func (v *pickerView) bar() []string {
	entries := []string{"↑↓ choose", "enter start"}
	if item, _ := v.menu.Selected(); item.Edit != nil {
		entries = append(entries, "tab edit size")
	}
	switch {
	case !v.menu.Query.Empty():
		return append(entries, "esc clear")
	case v.coversStudy():
		return append(entries, "O open a file", "esc back")
	}
	return append(entries, "O open a file", "esc quit")
}

func (v *pickerView) update(msg tea.Msg) {
	if _, asked := msg.(pickMsg); asked {
		v.open()
	}
}

// open lists everything afresh, and keeps the selection.
func (v *pickerView) open() {
	v.ui.views.show(pickerName)
	menu := &v.menu
	selected, _ := menu.Selected()
	last := ""
	*menu = widget.Menu{Empty: "Nothing matches. Backspace edits the filter, and esc clears it."}
	offer := func(group string, item widget.Item) {
		if group != last {
			item.Heading = group
			last = group
		}
		menu.Items = append(menu.Items, item)
	}
	offer("Your own", widget.Item{
		Name: "open a file…", Text: "Your matrices or table, or a saved session or sweep", Choose: v.browser.open,
		Detail: "Shows how the file reads before anything runs. Data are " + dataset.InputFormats() + ".",
	})
	autosaves := autosave.List()
	if latest, found := autosave.LastClosed(autosaves); found && !v.coversStudy() {
		item := v.autosaveItem(latest)
		item.Text = "Where you left off: " + latest.Title + ", " + item.Name
		item.Name = "resume"
		offer("Your own", item)
	}
	figureOf := map[string]string{}
	for _, f := range presets.Figures() {
		detail := "Runs " + strings.Join(f.Panels, ", ") + " at full speed, one after another, and compares them."
		offer("The paper's figures", v.presetItem(f.Name, f.Summary, detail))
		for _, name := range f.Panels {
			figureOf[name] = f.Name
		}
	}
	menu.At = len(menu.Items) // the first preset
	for _, p := range presets.All() {
		item := v.presetItem(p.Name, p.Summary, describe(p))
		group := "At full size"
		if strings.HasSuffix(p.Name, "-quick") {
			group = "Start here: ready at once"
			item.Text = strings.TrimSuffix(item.Text, "; ready at once")
		} else if figure, found := figureOf[p.Name]; found {
			group = "The paper's experiments"
			item.Key = " paper"
			item.Detail += " It is a panel of " + figure + "."
		}
		offer(group, item)
	}
	for _, entry := range autosaves {
		offer("Autosaves, newest first", v.autosaveItem(entry))
	}
	if at := slices.IndexFunc(menu.Items, func(item widget.Item) bool { return item.Name == selected.Name }); at >= 0 {
		menu.At = at
	}
	all := menu.Items
	// So q and enter quits, while "quick" can still be typed.
	searched := append(slices.Clone(all), widget.Item{Name: "quit", Text: "Leave geotune", Choose: v.quit})
	menu.Find = func(query string) []widget.Item {
		if query == "" {
			return all
		}
		return widget.Match(searched, query)
	}
}

func (v *pickerView) presetItem(name, summary, detail string) widget.Item {
	source := v.work.req.Source
	if len(source.Files) > 0 {
		source = experiment.Source{Seed: source.Seed}
	}
	source.Preset = name
	return widget.Item{
		Name: name, Text: summary, Detail: detail,
		Choose: func() { v.loader.launch(source, false) },
		Edit:   func() { v.askShape(source) },
	}
}

func (v *pickerView) autosaveItem(entry autosave.Entry) widget.Item {
	what := map[autosave.Kind]string{
		autosave.Wiped: ", before runs were restarted or deleted",
		autosave.Sweep: ", a sweep",
	}
	text := entry.Title + what[entry.Kind]
	if entry.Open {
		text += ", still open"
	}
	return widget.Item{
		Name: entry.Written.Format("2 Jan 15:04:05"), Text: text,
		Detail: "Carries on from " + entry.Path, Choose: func() { v.loader.openSaved(entry.Path) },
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
