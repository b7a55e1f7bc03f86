package screen

import (
	"slices"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/sweep"
	"github.com/geotune/geotune/tui/internal/view"
)

// xNames are the names of the x axes in a saved file.
var xNames = []string{plot.Passes: "passes", plot.Evaluations: "evaluations", plot.Seconds: "seconds"}

// savedView returns a view that a session can reopen in, and for any other the live view.
func savedView(name viewName) viewName {
	if slices.Contains([]viewName{diagnosticsName, comparisonName, gridName, sweepName}, name) {
		return name
	}
	return liveName
}

type namedSwitch struct {
	name string
	on   *bool
}

func (w *workspace) switches() []namedSwitch {
	return []namedSwitch{
		{"log-x", &w.Axes.LogX}, {"side-by-side", &w.Axes.SideBySide},
		{"epochs", &w.Axes.Epochs}, {"braille", &w.Axes.Braille}, {"focus", &w.Focus},
	}
}

// saved returns the panels, the selected one with the view of it.
func (w *workspace) saved() []study.Snapshot {
	if len(w.Panels) == 0 {
		return nil
	}
	panels := slices.Clone(w.Panels)
	for i := range panels {
		panels[i].View = nil
	}
	v := &study.View{
		Mode: string(savedView(w.ui.views.study)), Run: w.Run, Param: w.Param,
		Zoom: [2]float64{w.Window.From, w.Window.To},
		X:    xNames[w.Axes.X], Y: string(w.Axes.Y), YScale: plot.YScaleNames[w.Axes.YScale],
		XColumn: w.Axes.XColumn, Smooth: w.Axes.Smooth, Filter: w.Filter, Order: string(w.Order),
	}
	for _, y := range w.Axes.Overlaid() {
		v.Overlay = append(v.Overlay, string(y))
	}
	if w.Cursor != nil {
		v.Cursor = new(*w.Cursor)
	}
	for _, s := range w.switches() {
		if *s.on {
			v.Switches = append(v.Switches, s.name)
		}
	}
	if w.sweeper != nil && w.sweeper.panel == w.Panel {
		v.Sweep = w.sweeper.path
	}
	panels[w.Panel].View = v
	return panels
}

// viewedPanel returns the place of the panel that was selected, or -1 if no screen saved them.
func viewedPanel(saved []study.Snapshot) int {
	return slices.IndexFunc(saved, func(s study.Snapshot) bool { return s.View != nil })
}

// recall shows the panels as they were saved, if that is known. Axes that the
// command line chose stay.
func (w *workspace) recall(saved []study.Snapshot) {
	panel := viewedPanel(saved)
	if panel < 0 {
		return
	}
	v := saved[panel].View
	w.Panel = panel
	w.selectRun(panel, v.Run)
	w.resetPlot()
	w.Param = max(v.Param, 0)
	if w.sweeper == nil && v.Sweep != "" && sweep.IsFile(v.Sweep) {
		if s, err := sweep.Load(v.Sweep); w.ok(err) && s.Fits(saved[panel].Info) {
			w.setSweeper(newSweeper(s, panel, v.Sweep))
		}
	}
	w.ui.views.show(savedView(viewName(v.Mode)))
	if w.sweeper == nil {
		w.ui.views.leave(sweepName)
	}
	w.Filter = v.Filter
	if order := view.Order(v.Order); slices.Contains(view.Orders, order) {
		w.Order = order
	}
	if w.req.Look.Axes != (plot.Axes{}) {
		return
	}
	w.Axes = plot.Axes{X: plot.XAxis(max(0, slices.Index(xNames, v.X)))}
	w.Axes.YScale = plot.YScale(max(0, slices.Index(plot.YScaleNames, v.YScale)))
	w.Axes.XColumn = v.XColumn
	if v.Smooth > 0 && v.Smooth < 1 {
		w.Axes.Smooth = v.Smooth
	}
	metrics := plot.YAxes(saved[panel].Runs)
	if y := plot.YAxis(v.Y); slices.Contains(metrics, y) {
		w.Axes.Y = y
	}
	for _, name := range v.Overlay {
		if y := plot.YAxis(name); slices.Contains(metrics, y) {
			w.Axes.ToggleOverlay(y)
		}
	}
	for _, s := range w.switches() {
		*s.on = slices.Contains(v.Switches, s.name)
	}
	if from, to := v.Zoom[0], v.Zoom[1]; to > from && from >= 0 {
		w.Window = plot.Span{From: from, To: to}
	}
	if v.Cursor != nil {
		w.placeCursor(min(*v.Cursor, w.Axes.X.Of(w.Plotted().Now)))
	}
}
