package screen

import (
	"context"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/tui/internal/view"
	"github.com/geotune/geotune/tui/internal/widget"
)

type (
	// refusedMsg opens the preview on files that could not be used.
	refusedMsg struct {
		source experiment.Source
		err    error
	}
	// dropPreviewMsg has a preview in front give way to the picker.
	dropPreviewMsg struct{}

	// These come from a reading under way, and name the state that waits for it.
	readingMsg struct {
		waiting  *view.PreviewState
		progress view.Progress
	}
	readMsg struct {
		waiting *view.PreviewState
		source  experiment.Source
		read    view.PreviewState
		reading *dataset.Reading
		err     error
	}
)

// previewView shows how files were read or why they were not. What is on the
// screen goes on meanwhile, and is not replaced yet.
type previewView struct {
	ui     *ui
	work   *workspace
	loader *loader
	state  *view.PreviewState // nil unless it is in front
	stop   context.CancelFunc
	// reading is the latest of these files that succeeded, or nil. It knows their columns after a refusal.
	reading *dataset.Reading
}

func (v *previewView) body() view.Body       { return v.state }
func (v *previewView) list() list            { return list{Menu: &v.state.Choices} }
func (v *previewView) click(zone *view.Zone) { v.list().click(zone) }

func (v *previewView) keys() []binding {
	return append([]binding{
		on("esc", v.back),
		on("i", func() { v.ui.read(view.Page{Title: v.state.Title, Text: v.state.Message()}) }),
		quitKey(v.ui),
	}, v.list().keys()...)
}

func (v *previewView) bar() []string {
	return []string{"↑↓ choose", "enter go on", "i whole message", "esc back", "q quit"}
}

func (v *previewView) update(msg tea.Msg) {
	switch msg := msg.(type) {
	case refusedMsg:
		v.reading = nil
		v.refuse(msg.source, msg.err)
	case dropPreviewMsg:
		v.back()
	case readingMsg:
		msg.progress.Ticks = msg.waiting.Reading.Ticks + 1
		msg.waiting.Reading = &msg.progress
	case readMsg:
		if msg.waiting == v.state {
			v.showRead(msg)
		}
	}
}

// read opens the preview, and reads the files in the background. Their earlier reading may be nil.
func (v *previewView) read(source experiment.Source, earlier *dataset.Reading) {
	v.reading = earlier
	v.begin(source)
	waiting := v.state
	waiting.Reading = &view.Progress{Stage: "reading", Fraction: -1}
	tasks := v.ui.tasks
	ctx, cancel := context.WithCancel(tasks.ctx)
	v.stop = cancel
	threads := v.work.req.Plan.Threads
	tasks.start(func() {
		var frames throttle
		data, err := source.Data(ctx, threads, func(stage string, fraction float64) {
			frames.do(frameGap, func() {
				tasks.post(readingMsg{waiting, view.Progress{Stage: stage, Fraction: fraction}})
			})
		})
		result := readMsg{waiting: waiting, source: source, err: err}
		if err == nil {
			result.err = data.Guard(func() error {
				result.read = view.NewPreview(source.Describe(data), data)
				result.reading = data.Reading
				return nil
			})
			_ = data.Close() // it was only read
		}
		tasks.post(result)
	})
}

func (v *previewView) begin(source experiment.Source) {
	v.close()
	flags := slices.Concat(source.Read.Args(), source.Settings.Args())
	v.state = &view.PreviewState{Title: source.Title(), Flags: widget.JoinWords(flags)}
	v.ui.views.show(previewName)
}

func (v *previewView) close() {
	v.state = nil
	if v.stop != nil {
		v.stop()
	}
}

func (v *previewView) back() {
	v.close()
	v.ui.send(pickMsg{})
}

func (v *previewView) showRead(result readMsg) {
	if result.err != nil {
		v.refuse(result.source, result.err)
		return
	}
	v.reading = result.reading
	p := v.state
	p.Reading = nil
	p.Summary = result.read.Summary
	p.Notes = result.read.Notes
	p.Sample = result.read.Sample
	start := widget.Item{Name: "start", Text: "Run the methods on this data", Choose: func() {
		v.close()
		v.loader.launch(result.source, true)
	}}
	p.Choices.Items = slices.Insert(v.otherReadings(result.source, p.Notes), 0, start)
}

// refuse shows why files could not be used, and what to try.
func (v *previewView) refuse(source experiment.Source, err error) {
	v.begin(source)
	v.state.Refusal = err.Error()
	v.state.Choices.Items = v.otherReadings(source, remedy.NoteOf(err))
}

// otherReadings returns the remedies that a note carries, and then the choices that are always there.
func (v *previewView) otherReadings(source experiment.Source, note remedy.Note) (items []widget.Item) {
	for _, way := range source.Remedies(note) {
		items = append(items, widget.Item{
			Name: "try " + widget.JoinWords(way.Args), Text: way.Help, Choose: func() { v.read(way.Source, v.reading) },
		})
	}
	return append(items,
		widget.Item{
			Name: "options…", Text: "Choose the problem, the columns, centring and more",
			Choose: func() { v.askReading(source, v.reading) },
		},
		widget.Item{Name: "another file…", Choose: func() { v.ui.send(browseMsg{}) }})
}
