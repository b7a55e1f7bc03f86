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
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/export"
	"github.com/geotune/geotune/tui/internal/screenshot"
	"github.com/geotune/geotune/tui/internal/view"
	"github.com/geotune/geotune/tui/internal/widget"
)

func (m *model) askExport() {
	m.offerExport(cmp.Or(m.req.Export, m.runsStem()+".png"), m.req.Look.Figure)
}

func (m *model) askColumnExport() { m.offerExport(m.runsStem()+".pdf", figure.Column()) }

// offerExport opens the form for a figure. What is chosen there is offered the next time.
func (m *model) offerExport(name string, options figure.Options) {
	title, table, zoom, twins := !options.NoTitle, !options.NoTable, true, m.req.Look.Axes.Twins
	options.Legend = options.Legend || options.NoTable
	form := &widget.Form{Title: "export the comparison", Verb: "export", Fields: []widget.Field{
		widget.Text("file", name, "The ending chooses: "+strings.Join(export.Extensions, " ")+". The fields below shape a figure.", func(text string) error {
			name = text
			return export.Check(text)
		}),
		lengthField("width", widthText(options.Width), "column, page, or a length such as 85mm or 3.5in.", &options.Width, figure.ParseWidth),
		lengthField("font size", strings.TrimPrefix(fmt.Sprint(options.FontSize), "0"), "In points, at that width.", &options.FontSize, figure.ParseFontSize),
		widget.Switch("title", &title, "A paper's caption can take its place."),
		widget.Switch("table", &table, "The ranking under the plot. Without it, the legend goes inside."),
		widget.Switch("legend inside", &options.Legend, "With no table, it is there in any case."),
		widget.Switch("grey", &options.Grey, "No colour, for print. The lines differ by their dashes."),
	}}
	window := m.Window
	if window != (plot.Span{}) {
		form.Fields = append(form.Fields, widget.Switch("current zoom", &zoom, fmt.Sprintf("Only the stretch in view, from %.4g to %.4g.", window.From, window.To)))
	}
	if slices.ContainsFunc(m.Snapshot().Runs, func(r trace.Run) bool { return r.Twin != nil }) {
		form.Fields = append(form.Fields, widget.Switch("twins", &twins, "Also draw what each changed run would have done without its change."))
	}
	form.Accept = func() error {
		options.NoTitle, options.NoTable = !title, !table
		look := launch.Look{Axes: m.Axes, Figure: options, ASCII: m.ASCII, Theme: m.req.Look.Theme}
		if look.Axes.Twins = twins; zoom && window != (plot.Span{}) {
			look.Figure.Window, look.Figure.Zoomed = window, m.Panel+1
		}
		panels, width, height := slices.Clone(m.Panels), m.width, m.height
		err := m.write(name, filling(func(w io.Writer) error { return export.Write(w, name, panels, width, height, look) }))
		if err == nil {
			m.req.Export, m.req.Look.Figure = name, options
		}
		return err
	}
	m.Form = form
}

// lengthField edits a length in points, which is zero if the field is empty.
func lengthField(label, text, help string, points *float64, parse func(string) (float64, error)) widget.Field {
	field := widget.Text(label, text, help, func(text string) (err error) {
		if *points = 0; text != "" {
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
func (m *model) askScreenshot() {
	light, theme := !m.theme.Dark(), canvas.Coloured("dark")
	theme.SetDark(!light)
	m.Keys = m.keyBar()
	frame, _ := view.Draw(&m.State, m.width, m.height, theme)
	m.askFile("Save the picture as:", m.stem()+"-screen.png", "The screen as it was just now: .png or .svg", func(path string) (writer, error) {
		return filling(func(w io.Writer) error { return screenshot.Write(w, path, frame, light) }), screenshot.Check(path)
	})
}
