package screen

import (
	"context"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/tui/internal/view"
	"github.com/geotune/geotune/tui/internal/widget"
)

// preview reads files in the background, and shows how they were read or why
// they were not. What is on the screen goes on meanwhile, and is not replaced yet.
func (m *model) preview(source experiment.Source) {
	p := m.newPreview(source)
	p.Reading = &view.Progress{Stage: "reading", Fraction: -1}
	ctx, cancel := context.WithCancel(m.ctx)
	m.stopPreview = cancel
	threads := m.req.Plan.Threads
	m.background(func() {
		var frames throttle
		var read view.PreviewState
		data, err := source.Data(ctx, threads, func(stage string, fraction float64) {
			frames.do(frameGap, func() {
				m.post(func() { p.Reading = &view.Progress{Stage: stage, Fraction: fraction, Ticks: p.Reading.Ticks + 1} })
			})
		})
		if err == nil {
			err = data.Guard(func() error { read = view.NewPreview(source.Describe(data), data); return nil })
			_ = data.Close() // it was only read
		}
		m.post(func() {
			switch {
			case m.Preview != p:
			case err != nil:
				m.refuse(source, err)
			default:
				p.Reading, p.Summary, p.Notes, p.Sample = nil, read.Summary, read.Notes, read.Sample
				p.Choices.Items = m.choicesFor(source, p.Notes, true)
			}
		})
	})
}

func (m *model) newPreview(source experiment.Source) *view.PreviewState {
	m.closePreview()
	m.cover(view.Preview)
	flags := slices.Concat(source.Read.Args(), source.Settings.Args())
	m.Preview = &view.PreviewState{Title: source.Title(), Flags: widget.JoinWords(flags)}
	return m.Preview
}

func (m *model) closePreview() {
	if m.Preview = nil; m.stopPreview != nil {
		m.stopPreview()
	}
}

// refuse shows why files could not be used, and what to try.
func (m *model) refuse(source experiment.Source, err error) {
	p := m.newPreview(source)
	p.Refusal = err.Error()
	p.Choices.Items = m.choicesFor(source, remedy.NoteOf(err), false)
}

// choicesFor returns what can be done after reading: first to start, if that went well, then what the message recommends.
func (m *model) choicesFor(source experiment.Source, message remedy.Note, read bool) (items []widget.Item) {
	if read {
		items = append(items, widget.Item{Name: "start", Text: "Run the methods on this data", Choose: func() { m.launch(source) }})
	}
	for _, way := range source.Remedies(message) {
		items = append(items, widget.Item{Name: "try " + widget.JoinWords(way.Args), Text: way.Help,
			Choose: func() { m.preview(way.Source) }})
	}
	return append(items,
		widget.Item{Name: "options…", Text: "Choose the problem and its rank, or type flags", Choose: func() { m.askReading(source) }},
		widget.Item{Name: "another file…", Choose: m.openBrowser})
}

func (m *model) previewKey(key string) {
	switch item, found := m.Preview.Choices.Selected(); {
	case key == "esc":
		m.closePreview()
		m.openPicker()
	case found && (key == "enter" || key == "space"):
		m.fromPicker = true
		item.Choose()
	case key == "i":
		m.Page = &view.Page{Title: m.Preview.Title, Text: m.Preview.Message()}
	default:
		m.Preview.Choices.Key(key)
	}
}

// askReading offers the problems, their settings, and any other flag.
func (m *model) askReading(source experiment.Source) {
	names, titles := []string{""}, []string{"whichever suits the data"}
	for _, kind := range problem.All() {
		names, titles = append(names, kind.Name), append(titles, kind.Name+": "+kind.Title)
	}
	edited := source
	form := &widget.Form{Title: "how to read " + source.Title(), Verb: "read it"}
	// Reading the first field begins afresh, so that an emptied field takes its default.
	form.Fields = append(form.Fields, widget.Choice("problem", titles, max(0, slices.Index(names, source.Read.Problem)), "What to find in the data.", func(at int) {
		edited.Settings, edited.Read = problem.Settings{}, problem.ReadOptions{Problem: names[at]}
	}))
	for _, setting := range problem.AllSettings() {
		if setting.Files {
			field := settingField(setting, source.Settings, &edited.Settings)
			field.Blank = "for " + strings.Join(setting.Problems(), " or ")
			form.Fields = append(form.Fields, field)
		}
	}
	flags := widget.Text("flags", widget.JoinWords(source.Read.Options.Args()), "Any of: "+strings.Join(experiment.ReadingFlags(), " "), func(text string) error {
		args, err := widget.SplitWords(text)
		if err == nil {
			edited, err = edited.WithFlags(args)
		}
		return err
	})
	flags.Blank, flags.Fresh = "such as --columns 2-5 --center", false
	form.Fields = append(form.Fields, flags)
	form.Accept = func() error {
		err := edited.Validate()
		if err == nil {
			m.preview(edited)
		}
		return err
	}
	m.Form = form
}
