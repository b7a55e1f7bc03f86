package screen

import (
	"slices"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/sweep"
	"github.com/geotune/geotune/tui/internal/view"
)

// The names of the views and the x axes in a saved file.
var (
	modeNames = []string{view.Live: "live", view.Diagnostics: "diagnostics", view.Compare: "compare", view.Sweep: "sweep"}
	xNames    = []string{plot.Passes: "passes", plot.Evaluations: "evaluations", plot.Seconds: "seconds"}
)

type namedSwitch struct {
	name string
	on   *bool
}

func (m *model) switches() []namedSwitch {
	return []namedSwitch{
		{"log-x", &m.Axes.LogX}, {"side-by-side", &m.Axes.SideBySide},
		{"epochs", &m.Axes.Epochs}, {"braille", &m.Axes.Braille}, {"focus", &m.Focus},
	}
}

// saved returns the panels, the selected one with the view of it.
func (m *model) saved() []study.Snapshot {
	if len(m.Panels) == 0 {
		return nil
	}
	panels := slices.Clone(m.Panels)
	for i := range panels {
		panels[i].View = nil
	}
	mode := m.Mode
	if !mode.ShowsStudy() {
		mode = m.behind
	}
	v := &study.View{
		Mode: modeNames[view.Live], Run: m.Run, Param: m.Param, Zoom: [2]float64{m.Window.From, m.Window.To},
		X: xNames[m.Axes.X], Y: string(m.Axes.Y), YScale: plot.YScaleNames[m.Axes.YScale],
	}
	if int(mode) < len(modeNames) {
		v.Mode = modeNames[mode]
	}
	if m.Cursor != nil {
		v.Cursor = new(*m.Cursor)
	}
	for _, s := range m.switches() {
		if *s.on {
			v.Switches = append(v.Switches, s.name)
		}
	}
	if m.sweeper != nil && m.sweeper.panel == m.Panel {
		v.Sweep = m.sweeper.path
	}
	panels[m.Panel].View = v
	return panels
}

// recall shows the panels as they were saved, if that is known. Axes that the
// command line chose stay.
func (m *model) recall(saved []study.Snapshot) {
	panel := slices.IndexFunc(saved, func(s study.Snapshot) bool { return s.View != nil })
	if panel < 0 {
		return
	}
	v := saved[panel].View
	m.Panel = panel
	m.selectRun(panel, v.Run)
	m.resetPlot()
	m.Param, m.Mode = max(v.Param, 0), view.Mode(max(0, slices.Index(modeNames, v.Mode)))
	if m.sweeper == nil && v.Sweep != "" && sweep.IsFile(v.Sweep) {
		if s, err := sweep.Load(v.Sweep); m.ok(err) && s.Fits(saved[panel].Info) {
			m.setSweeper(newSweeper(s, panel, v.Sweep))
		}
	}
	if m.Mode == view.Sweep && m.Sweep == nil {
		m.Mode = view.Live
	}
	if m.req.Look.Axes != (plot.Axes{}) {
		return
	}
	m.Axes = plot.Axes{X: plot.XAxis(max(0, slices.Index(xNames, v.X)))}
	m.Axes.YScale = plot.YScale(max(0, slices.Index(plot.YScaleNames, v.YScale)))
	if y := plot.YAxis(v.Y); slices.Contains(plot.YAxes(m.Snapshot().Runs), y) {
		m.Axes.Y = y
	}
	for _, s := range m.switches() {
		*s.on = slices.Contains(v.Switches, s.name)
	}
	if from, to := v.Zoom[0], v.Zoom[1]; to > from && from >= 0 {
		m.Window.From, m.Window.To = from, to
	}
	if v.Cursor != nil {
		m.placeCursor(min(*v.Cursor, m.Axes.X.Of(m.Selected().Now)))
	}
}
