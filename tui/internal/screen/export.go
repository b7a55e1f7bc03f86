package screen

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/figure"
	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/export"
	"github.com/geotune/geotune/tui/internal/screenshot"
	"github.com/geotune/geotune/tui/internal/view"
	"github.com/geotune/geotune/tui/internal/widget"
)

// exporter has the commands that write the session, its figure or a picture of the screen.
type exporter struct {
	ui    *ui
	work  *workspace
	files *files
	grid  *gridView
}

func (e *exporter) askSave() {
	const help = "geotune --resume, replay and compare read this file."
	suggestion := cmp.Or(e.work.req.Save, e.files.runsStem()+".json")
	e.files.ask("Save as:", suggestion, help, func(name string) (writer, error) {
		panels := e.work.saved()
		e.work.req.Save = name
		return filling(func(w io.Writer) error { return study.Encode(w, panels...) }), nil
	})
}

func (e *exporter) askExport() {
	e.offerExport(cmp.Or(e.work.req.Export, e.files.runsStem()+".png"), e.work.req.Look.Figure)
}

func (e *exporter) askColumnExport() { e.offerExport(e.files.runsStem()+".pdf", figure.Column()) }

// offerExport opens the form for a figure. What is chosen there is offered the next time.
func (e *exporter) offerExport(name string, options figure.Options) {
	title := !options.NoTitle
	table := !options.NoTable
	zoom := true
	twins := e.work.req.Look.Axes.Twins
	options.Legend = options.Legend || options.NoTable
	fileHelp := "The ending chooses: " + strings.Join(export.Extensions, " ") + ". The fields below shape a figure."
	what := "export the comparison"
	if e.work.Axes.Grid {
		what = "export the grid"
	}
	form := &widget.Form{Title: what, Verb: "export", Fields: []widget.Field{
		widget.Text("file", name, fileHelp, func(text string) error {
			name = text
			return export.Check(text)
		}),
		lengthField("width", widthText(options.Width), "column, page, or a length such as 85mm or 3.5in.",
			&options.Width, figure.ParseWidth),
		lengthField("font size", strings.TrimPrefix(fmt.Sprint(options.FontSize), "0"), "In points, at that width.",
			&options.FontSize, figure.ParseFontSize),
		widget.Switch("title", &title, "A paper's caption can take its place."),
		widget.Switch("table", &table, "The ranking under the plot. Without it, the legend goes inside."),
		widget.Switch("legend inside", &options.Legend, "With no table, it is there in any case."),
		widget.Switch("grey", &options.Grey, "No colour, for print. The lines differ by their dashes."),
	}}
	window := e.work.Window
	if window != (plot.Span{}) {
		help := fmt.Sprintf("Only the stretch in view, from %.4g to %.4g.", window.From, window.To)
		form.Fields = append(form.Fields, widget.Switch("current zoom", &zoom, help))
	}
	if slices.ContainsFunc(e.work.Snapshot().Runs, func(r trace.Run) bool { return r.Twin != nil }) {
		const help = "Also draw what each changed run would have done without its change."
		form.Fields = append(form.Fields, widget.Switch("twins", &twins, help))
	}
	form.Accept = func() error {
		options.NoTitle = !title
		options.NoTable = !table
		look := launch.Look{Axes: e.work.Axes, Figure: options, ASCII: e.work.ASCII, Theme: e.work.req.Look.Theme}
		look.Axes.Twins = twins
		look.Figure.Measures, _ = e.grid.metrics()
		if zoom && window != (plot.Span{}) {
			look.Figure.Window = window
			look.Figure.Zoomed = e.work.Panel + 1
		}
		panels := e.work.exported()
		width := e.ui.width
		height := e.ui.height
		fill := func(w io.Writer) error { return export.Write(w, name, panels, width, height, look) }
		err := e.files.write(name, filling(fill))
		if err == nil {
			e.work.req.Export = name
			e.work.req.Look.Figure = options
		}
		return err
	}
	e.ui.openForm(form)
}

// exported returns the panels without the runs that the filter leaves out.
func (w *workspace) exported() []study.Snapshot {
	panels := make([]study.Snapshot, len(w.Panels))
	for i := range panels {
		panels[i] = w.Filtered(i)
	}
	return panels
}

// lengthField edits a length in points, which is zero if the field is empty.
func lengthField(label, text, help string, points *float64, parse func(string) (float64, error)) widget.Field {
	field := widget.Text(label, text, help, func(text string) (err error) {
		*points = 0
		if text != "" {
			*points, err = parse(text)
		}
		return err
	})
	field.Blank = "default"
	return field
}

func widthText(points float64) string {
	switch points {
	case 0:
		return ""
	case figure.ColumnWidth:
		return "column"
	case figure.PageWidth:
		return "page"
	}
	return fmt.Sprintf("%.5gpt", points)
}

// askScreenshot takes the picture at once, before the prompt is in it.
func (e *exporter) askScreenshot(scene view.Scene) {
	light := !e.ui.theme.Dark()
	theme := canvas.Coloured("dark")
	theme.SetDark(!light)
	frame, _ := view.Draw(scene, e.ui.width, e.ui.height, theme)
	const help = "The screen as it was just now: .png or .svg"
	e.files.ask("Save the picture as:", e.files.stem()+"-screen.png", help, func(path string) (writer, error) {
		write := filling(func(w io.Writer) error { return screenshot.Write(w, path, frame, light) })
		return write, screenshot.Check(path)
	})
}
