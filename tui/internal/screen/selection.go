package screen

import (
	"slices"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/view"
)

// selectRun keeps the selected parameter if the method is the same, and
// otherwise goes to the one most worth tuning.
func (w *workspace) selectRun(panel, id int) {
	before, had := w.Snapshot().Run(w.Run)
	if panel != w.Panel {
		w.resetPlot()
	}
	w.Panel = panel
	w.Run = id
	w.refresh()
	if r := w.Selected(); !had || r.Method != before.Method {
		spec := r.Spec()
		w.Param = max(0, slices.IndexFunc(spec.Params, func(p optim.Param) bool { return p.Name == spec.Rate }))
	}
}

func (w *workspace) selectPanel(panel int) {
	w.selectRun(panel, w.Listing(panel)[0].ID)
}

// visitPanel selects a panel, and keeps the selected run if it is there already.
func (w *workspace) visitPanel(panel int) {
	if panel != w.Panel {
		w.selectPanel(panel)
	}
}

// follow selects a run, in a view that can steer it.
func (w *workspace) follow(id int) {
	w.refresh()
	w.selectRun(w.Panel, id)
	w.ui.views.require(steersRuns)
}

func (w *workspace) resetPlot() {
	w.Cursor = nil
	w.Window = plot.Span{}
}

// sampleAt returns the selected run's sample nearest to x.
func (w *workspace) sampleAt(x float64) trace.Sample {
	r := w.Plotted()
	return r.Trace[plot.Nearest(&r, w.Axes.X, w.Axes.Y, x)]
}

// cursorPasses returns the passes at the cursor, whatever is on the x axis.
func (w *workspace) cursorPasses() float64 {
	sample := w.sampleAt(*w.Cursor)
	if r := w.Selected(); w.Plotted().Columns.X != r.Columns.X {
		sample = r.Trace[plot.Nearest(&r, plot.Seconds, plot.Error, sample.Seconds)]
	}
	return sample.Passes
}

// showMetric plots one measure alone.
func (w *workspace) showMetric(y plot.YAxis) { w.Axes = w.Axes.Alone(y) }

// placeCursor goes to a sample of the selected run or, past its end, to x
// itself, where it can read the other runs.
func (w *workspace) placeCursor(x float64) {
	if x <= w.Axes.X.Of(w.Plotted().Now) {
		x = w.Axes.X.Of(w.sampleAt(x))
	}
	w.Cursor = &x
}

// selectedMsg tells the view in front that a key has chosen another run.
type selectedMsg struct{}

// selector has the commands that choose a run or a panel.
type selector struct {
	ui   *ui
	work *workspace
}

func (s *selector) movePanel(way int) {
	count := len(s.work.Panels)
	if count == 1 {
		s.ui.say(view.Plain, "There is only one panel.")
		return
	}
	s.work.selectPanel((s.work.Panel + way + count) % count)
	s.ui.views.tell(selectedMsg{})
}

// moveRun goes through the runs of every panel.
func (s *selector) moveRun(way int) {
	type place struct{ panel, id int }
	var all []place
	for panel := range s.work.Panels {
		for _, r := range s.work.Listing(panel) {
			all = append(all, place{panel, r.ID})
		}
	}
	at := max(0, slices.Index(all, place{s.work.Panel, s.work.Run}))
	next := all[(at+way+len(all))%len(all)]
	s.work.selectRun(next.panel, next.id)
	s.ui.views.tell(selectedMsg{})
}

func (s *selector) jumpToRun(id int) {
	if _, listed := view.Labels(s.work.Snapshot())[id]; !listed {
		s.ui.say(view.Plain, "There is no run %d.", id)
		return
	}
	s.work.selectRun(s.work.Panel, id)
	s.ui.views.tell(selectedMsg{})
}
