package plot

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/series"
	"github.com/geotune/geotune/internal/trace"
)

// YAxes lists the measures to choose among for some runs. The first is [Error],
// each run's main series. Where those differ, each is also listed by its name.
func YAxes(runs []trace.Run) []YAxis {
	axes := []YAxis{Error}
	if slices.ContainsFunc(runs, hasGradients) {
		axes = append(axes, Gradient)
	}
	listed := map[string]bool{"": true, sharedMain(runs): true}
	listed[trace.GradientName] = len(axes) > 1
	listed[string(Gradient)] = len(axes) > 1
	for i := range runs {
		for _, name := range metrics(&runs[i]) {
			if !listed[name] {
				listed[name] = true
				axes = append(axes, YAxis(name))
			}
		}
	}
	return axes
}

func metrics(r *trace.Run) []string {
	if r.Series != nil {
		return r.Series.Metrics()
	}
	return append([]string{r.Columns.Y}, r.Curves...)
}

// sharedMain returns the name of the runs' main series, or nothing if they differ in it.
func sharedMain(runs []trace.Run) (shared string) {
	for i := range runs {
		if awaitsValues(&runs[i]) {
			continue
		}
		name := Error.NameIn(&runs[i])
		if shared != "" && name != shared {
			return ""
		}
		shared = name
	}
	return shared
}

func awaitsValues(r *trace.Run) bool {
	return r.Can.ReportValues && r.Columns.Y == "" && math.IsNaN(r.Now.Error)
}

// hasGradients reports whether a run is geotune's own, or has logged a gradient's norm.
func hasGradients(r trace.Run) bool {
	if r.Series != nil {
		return slices.Index(r.Series.Metrics(), trace.GradientName) > 0
	}
	hasOne := func(s trace.Sample) bool { return !math.IsNaN(s.Gradient) }
	return !r.Can.ReportValues || slices.ContainsFunc(r.Trace, hasOne)
}

// XColumns lists the x axes that the runs' logs offer, for [Axes.XColumn]. The
// first is empty, for each run's own. If they share that, it is not listed again.
func XColumns(runs []trace.Run) []string {
	names := []string{""}
	var own []string
	for i := range runs {
		set := runs[i].Series
		if set == nil || set.Rows() == 0 {
			continue
		}
		own = appendNew(own, set.X())
		for _, name := range set.XNames() {
			names = appendNew(names, name)
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return len(own) == 1 && name == own[0] })
}

func appendNew(names []string, name string) []string {
	if slices.Contains(names, name) {
		return names
	}
	return append(names, name)
}

// Among reports whether the measure is one that some runs can have.
func (a YAxis) Among(runs []trace.Run) bool {
	has := func(r trace.Run) bool {
		return a.In(&r).exists() || r.Series != nil && r.Series.Find(string(a)) != ""
	}
	return a == Error || a == StepLength || a == Gradient || slices.ContainsFunc(runs, has)
}

// NameIn returns what a run calls the measure.
func (a YAxis) NameIn(r *trace.Run) string {
	set := r.Series
	switch {
	case a == Error && r.Brief:
		return cmp.Or(set.Y(), a.Label())
	case a == Error:
		return cmp.Or(r.Columns.Y, a.Label())
	case set != nil && set.Find(string(a)) != "":
		return set.Find(string(a))
	case slices.Contains(r.Curves, string(a)):
	case a == Gradient:
		return trace.GradientName
	case a == StepLength:
		return trace.StepLengthName
	}
	return string(a)
}

// Direction is which way the measure is meant to go in a run.
func (a YAxis) Direction(r *trace.Run) series.Direction {
	name := a.NameIn(r)
	if name == trace.GradientName {
		return series.Lower
	}
	return series.DirectionOf(name)
}

// Overlaid lists the measures that are drawn with Y.
func (a Axes) Overlaid() []YAxis {
	var overlaid []YAxis
	for name := range strings.Lines(a.overlay) {
		if y := YAxis(strings.TrimSuffix(name, "\n")); y != a.Y {
			overlaid = append(overlaid, y)
		}
	}
	return overlaid
}

// ToggleOverlay adds a measure to those that are drawn with Y, or takes it away.
func (a *Axes) ToggleOverlay(y YAxis) {
	lines := slices.Collect(strings.Lines(a.overlay))
	line := string(y) + "\n"
	if at := slices.Index(lines, line); at >= 0 {
		lines = slices.Delete(lines, at, at+1)
	} else {
		lines = append(lines, line)
	}
	a.overlay = strings.Join(lines, "")
}

// Alone returns the axes with one measure, and none overlaid.
func (a Axes) Alone(y YAxis) Axes {
	a.Y = y
	a.overlay = ""
	return a
}

// Measures lists Y and those overlaid on it.
func (a Axes) Measures() []YAxis { return append([]YAxis{a.Y}, a.Overlaid()...) }
