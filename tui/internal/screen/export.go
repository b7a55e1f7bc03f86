package screen

import (
	"cmp"
	"fmt"
	"io"
	"slices"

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
	zoom := true
	twins := e.work.req.Look.Axes.Twins
	what := "export the comparison"
	if e.work.Axes.Grid {
		what = "export the grid"
	}
	form := figureForm(what, &name, &options)
	form.Fields = append(form.Fields,
		widget.Switch("legend too", &options.Legend, "Inside the plot. With no table, it is there in any case."),
		widget.Switch("grey", &options.Grey, "No colour, for print. The lines differ by their dashes."))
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
