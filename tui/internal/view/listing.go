package view

import (
	"cmp"
	"slices"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/series"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/tui/internal/widget"
)

// Order is how the table of runs is sorted.
type Order string

// The orders.
const (
	// Automatic is BestFirst for many logs, and else ByNumber.
	Automatic   Order = ""
	BestFirst   Order = "best first"
	LatestFirst Order = "latest first"
	ByName      Order = "by name"
	ByNumber    Order = "by number"
)

// Orders lists those that the user can choose.
var Orders = []Order{BestFirst, LatestFirst, ByName, ByNumber}

// OnlyLogs reports whether every run of a panel is a log.
func OnlyLogs(panel study.Snapshot) bool {
	return !slices.ContainsFunc(panel.Runs, func(r trace.Run) bool { return !r.IsLog() })
}

// manyLogs reports whether a panel has more logs than can be told apart.
func manyLogs(panel study.Snapshot) bool { return len(panel.Runs) > 10 && OnlyLogs(panel) }

// OrderOf returns the order in which a panel's runs are listed.
func (s *State) OrderOf(panel int) Order {
	if manyLogs(s.Panels[panel]) {
		return cmp.Or(s.Order, BestFirst)
	}
	return cmp.Or(s.Order, ByNumber)
}

// leftOut returns the IDs of the runs that the filter leaves out. It spares the
// selected run, and a panel in which nothing matches.
func (s *State) leftOut(panel int) map[int]bool {
	if s.Filter == "" {
		return nil
	}
	labels := Labels(s.Panels[panel])
	out := map[int]bool{}
	for id, label := range labels {
		if !widget.Matches(s.Filter, label) {
			out[id] = true
		}
	}
	if len(out) == len(labels) {
		return nil
	}
	if panel == s.Panel {
		delete(out, s.Run)
	}
	return out
}

// Filtered returns a panel in which the runs that the filter leaves out are hidden.
func (s *State) Filtered(panel int) study.Snapshot {
	filtered := s.Panels[panel]
	if out := s.leftOut(panel); out != nil {
		filtered.Runs = slices.Clone(filtered.Runs)
		for i := range filtered.Runs {
			filtered.Runs[i].Hidden = filtered.Runs[i].Hidden || out[filtered.Runs[i].ID]
		}
	}
	return filtered
}

// Listing returns the runs in a panel's table, filtered and in order.
func (s *State) Listing(panel int) []trace.Run { return s.listing(panel, s.OrderOf(panel)) }

func (s *State) listing(panel int, order Order) []trace.Run {
	snapshot := s.Panels[panel]
	out := s.leftOut(panel)
	runs := make([]trace.Run, 0, len(snapshot.Runs))
	for _, i := range Listed(snapshot) {
		if !out[snapshot.Runs[i].ID] {
			runs = append(runs, snapshot.Runs[i])
		}
	}
	switch order {
	case BestFirst:
		ranked := make([]trace.Run, 0, len(runs))
		for _, i := range plot.Ranking(runs, s.rankedBy(runs)) {
			ranked = append(ranked, runs[i])
		}
		return append(ranked, slices.DeleteFunc(runs, func(r trace.Run) bool { return !r.Hidden })...)
	case LatestFirst:
		slices.SortStableFunc(runs, func(a, b trace.Run) int { return cmp.Or(b.GrewAt.Compare(a.GrewAt), b.ID-a.ID) })
	case ByName:
		labels := Labels(snapshot)
		slices.SortStableFunc(runs, func(a, b trace.Run) int { return cmp.Compare(labels[a.ID], labels[b.ID]) })
	}
	return runs
}

// rankedBy returns the axes that say which runs are best: those shown, unless
// their metric has no direction, as a learning rate has none.
func (s *State) rankedBy(runs []trace.Run) plot.Axes {
	if len(runs) > 0 && s.Axes.Y.Direction(&runs[0]) == series.Neither {
		return s.Axes.Alone(plot.Error)
	}
	return s.Axes
}

// spotlight finds the best few of each panel of many logs. It gives the runs that
// are drawn in full the first styles, since their own may be alike or ornate.
func (f *frame) spotlight() {
	f.State = new(*f.State)
	f.Panels = slices.Clone(f.Panels)
	f.leaders = make([]map[int]bool, len(f.Panels))
	for panel := range f.Panels {
		if !manyLogs(f.Panels[panel]) {
			continue
		}
		shown := f.Filtered(panel).Runs
		leaders := plot.Leaders(shown, f.rankedBy(shown))
		runs := slices.Clone(f.Panels[panel].Runs)
		style := 0
		for _, i := range Listed(f.Panels[panel]) {
			runs[i].Style = len(leaders) // the next, for when it is selected
			if leaders[runs[i].ID] || leaders == nil && !shown[i].Hidden {
				runs[i].Style = style
				style++
			}
		}
		f.Panels[panel].Runs = runs
		f.leaders[panel] = leaders
	}
}

// outshone reports whether a run is drawn faint, behind the best few and the selected one.
func (f *frame) outshone(panel, id, selected int) bool {
	return f.leaders[panel] != nil && !f.leaders[panel][id] && id != selected
}

// Plotted returns the selected run with the samples that the axes show.
func (s *State) Plotted() trace.Run { return plot.Shown([]trace.Run{s.Selected()}, s.Axes)[0] }
