package screen

import (
	"fmt"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/tui/internal/view"
)

// gridView is a small plot of each metric, from which to enlarge one or overlay several.
type gridView struct {
	view.Grid
	ui   *ui
	work *workspace
	// behind is the view that it goes back to, and that enlarges a metric.
	behind viewName
}

func (v *gridView) body() view.Body { return v.Grid }

func (v *gridView) keys() []binding {
	shape := v.ui.layout.Grid
	return []binding{
		ways("left right h l", v.move),
		ways("up down k j", func(way int) { v.move(way * shape.Across) }),
		ways("pgup pgdown", func(way int) { v.move(way * shape.PerPage) }),
		ways("home end", func(way int) { v.move(way * len(plot.YAxes(v.work.Snapshot().Runs))) }),
		on("y", func() { v.move(1) }),
		on("enter", v.enlarge),
		on("o", v.mark),
		on("/", v.askFilter),
		on("esc", v.back),
	}
}

func (v *gridView) bar() []string {
	entries := []string{"enter enlarge", "o overlay", "/ filter", "~ smooth", "esc back", "tab run", "x axis", "e export"}
	if len(v.Marked) > 0 {
		entries[0] = fmt.Sprint("enter overlay these ", len(v.chosen()))
		entries[1] = "o mark"
	}
	if metrics, _ := v.metrics(); len(metrics) > v.ui.layout.Grid.PerPage {
		entries = slices.Insert(entries, 3, "pgdn page")
	}
	return withPalette(entries...)
}

// click selects a plot, and a second click enlarges it.
func (v *gridView) click(zone *view.Zone) {
	switch _, at := v.metrics(); {
	case zone == nil:
	case zone.Index == at:
		v.enlarge()
	default:
		v.move(zone.Index - at)
	}
}

func (v *gridView) update(msg tea.Msg) {
	if _, replaced := msg.(studyReplacedMsg); replaced {
		v.Grid = view.Grid{}
		v.behind = liveName
	}
}

func (v *gridView) metrics() ([]plot.YAxis, int) { return v.Metrics(v.work.Snapshot().Runs) }

func (v *gridView) toggle() {
	if v.ui.views.shows(gridName) {
		v.ui.views.show(v.behind)
		return
	}
	v.behind = liveName
	if v.ui.views.shows(comparisonName) {
		v.behind = comparisonName
	}
	v.At = v.work.Axes.Y
	v.ui.views.show(gridName)
}

// back undoes one thing: the marks, then the filter, then the view.
func (v *gridView) back() {
	switch {
	case len(v.Marked) > 0:
		v.Marked = nil
	case v.Filter != "":
		v.Filter = ""
	default:
		v.work.enlarged = false
		v.toggle()
	}
}

func (v *gridView) move(by int) {
	if metrics, at := v.metrics(); len(metrics) > 0 {
		v.At = metrics[min(max(at+by, 0), len(metrics)-1)]
	}
}

func (v *gridView) mark() {
	metrics, at := v.metrics()
	if len(metrics) == 0 {
		return
	}
	if place := slices.Index(v.Marked, metrics[at]); place >= 0 {
		v.Marked = slices.Delete(v.Marked, place, place+1)
		return
	}
	v.Marked = append(v.Marked, metrics[at])
	if len(v.Marked) == 1 {
		v.ui.say(view.Plain, "Marked. Go to another metric and press enter to overlay them, or o to mark more.")
	}
}

// chosen returns the marked metrics and the selected one.
func (v *gridView) chosen() []plot.YAxis {
	metrics, at := v.metrics()
	if len(metrics) == 0 || slices.Contains(v.Marked, metrics[at]) {
		return v.Marked
	}
	return append(slices.Clone(v.Marked), metrics[at])
}

func (v *gridView) enlarge() {
	chosen := v.chosen()
	if len(chosen) == 0 {
		return
	}
	v.work.showMetric(chosen[0])
	for _, y := range chosen[1:] {
		v.work.Axes.ToggleOverlay(y)
	}
	v.Marked = nil
	v.work.enlarged = true
	v.toggle()
}

func (v *gridView) askFilter() {
	v.ui.askFilter("Show metrics matching:", v.Filter, func(filter string) (int, int) {
		v.Filter = filter
		metrics, _ := v.metrics()
		return len(metrics), len(plot.YAxes(v.work.Snapshot().Runs))
	})
}
