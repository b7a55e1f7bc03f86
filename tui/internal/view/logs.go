package view

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/series"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/tui/internal/canvas"
)

// XChoice is one of the x axes that some runs offer.
type XChoice struct {
	Name   string
	X      plot.XAxis
	Column string
}

// XChoices lists the x axes of the selected panel, and gives the place of the one shown.
func (s *State) XChoices() (choices []XChoice, shown int) {
	runs := s.Snapshot().Runs
	builtIn := []plot.XAxis{plot.Passes, plot.Evaluations, plot.Seconds}
	if OnlyLogs(s.Snapshot()) {
		builtIn = nil
		if slices.ContainsFunc(runs, func(r trace.Run) bool { return r.Now.Seconds > 0 }) {
			builtIn = []plot.XAxis{plot.Seconds}
		}
		choices = []XChoice{{Name: xName(runs)}}
		for _, column := range plot.XColumns(runs)[1:] {
			if column != series.Seconds || builtIn == nil {
				choices = append(choices, XChoice{Name: column, Column: column})
			}
		}
	}
	for _, x := range builtIn {
		choices = append(choices, XChoice{Name: x.Label(), X: x})
	}
	if s.Axes.X == plot.Passes && s.Axes.XColumn != "" {
		at := slices.IndexFunc(choices, func(c XChoice) bool { return strings.EqualFold(c.Name, s.Axes.XColumn) })
		if at < 0 { // a flag can name any column
			return append(choices, XChoice{Name: s.Axes.XColumn, Column: s.Axes.XColumn}), len(choices)
		}
		return choices, at
	}
	return choices, max(0, slices.IndexFunc(choices, func(c XChoice) bool { return c.X == s.Axes.X }))
}

func xName(runs []trace.Run) string {
	return sharedName(runs, func(c trace.Columns) string { return c.X }, "step", "own counter")
}

// axesMessage says which x and y a log is shown on, and what else there is.
func (f *frame) axesMessage(c canvas.Canvas) string {
	const longest = 24
	runs := f.Snapshot().Runs
	choices, at := f.XChoices()
	text := "x is " + fitName(c, choices[at].Name, longest)
	var others []string
	for _, choice := range slices.Concat(choices[at+1:], choices[:at]) {
		others = append(others, choice.Name)
	}
	if others != nil {
		text += " (x for " + c.Fit(strings.Join(others, ", "), 2*longest) + ")"
	}
	text += ". y is " + fitName(c, MetricName(runs, f.Axes.Y), longest)
	if count := len(plot.YAxes(runs)); count > 1 {
		text += fmt.Sprintf(" (y for the next, G for all %d)", count)
	}
	return text + "."
}

// LastGrowth returns when any log of a panel last grew. It is zero if none is watched.
func LastGrowth(panel study.Snapshot) (last time.Time) {
	for i := range panel.Runs {
		if panel.Runs[i].GrewAt.After(last) {
			last = panel.Runs[i].GrewAt
		}
	}
	return last
}

func (s *State) ago(then time.Time) string {
	const day = 24 * time.Hour
	switch age := max(s.Now.Sub(then), 0); {
	case age < time.Minute:
		return fmt.Sprintf("%d s ago", age/time.Second)
	case age < 2*time.Hour:
		return fmt.Sprintf("%d min ago", age/time.Minute)
	case age < 2*day:
		return fmt.Sprintf("%d h ago", age/time.Hour)
	default:
		return fmt.Sprintf("%d days ago", age/day)
	}
}

// position writes a place on a log's x axis, which is most often a count.
func position(x float64) string {
	if x == math.Trunc(x) && math.Abs(x) < 1e12 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return value(x)
}

// addLogColumns fills a table of logs: how each stands, and its values of the metrics shown.
func (f *frame) addLogColumns(c canvas.Canvas, t *runTable) {
	const longest = 20
	panel := f.Panels[t.panel]
	heading := "status"
	if !LastGrowth(panel).IsZero() {
		heading = "last grew"
	}
	t.add(heading, 1, func(r trace.Run) entry {
		if !r.Finished() && !r.Held && !r.GrewAt.IsZero() {
			return entry{f.ago(r.GrewAt), normal}
		}
		text, style := status(r, panel, f.Steerable && t.panel == f.Panel)
		return entry{text, style}
	}).left = true

	logs := t.runs
	for layer, y := range f.Axes.Measures() {
		t.runs = plot.Shown(logs, f.Axes.Alone(y))
		if layer == 0 {
			f.addReading(t, fitName(c, xName(t.runs), longest), 1, func(r trace.Run, s trace.Sample) string {
				if len(r.Trace) == 1 && math.IsNaN(s.Error) {
					return unknown
				}
				return position(s.Passes)
			})
		}
		f.addReading(t, fitName(c, MetricName(logs, y), longest), min(layer, 1), func(r trace.Run, s trace.Sample) string {
			if math.IsNaN(s.Error) && !r.BlownUp() { // its last row was of other metrics
				s = r.Trace[plot.Nearest(&r, plot.Passes, plot.Error, s.Passes)]
			}
			return value(s.Error)
		})
		t.runs = logs
		if layer == 0 && len(logs) > 0 && y.Direction(&logs[0]) != series.Neither {
			t.add("best", 2, func(r trace.Run) entry { return entry{value(f.metric(r, y).best), muted} })
		}
	}
	if slices.ContainsFunc(logs, func(r trace.Run) bool { return r.Now.Seconds > 0 }) {
		f.addReading(t, "time", 3, timeOf)
	}
}
