// Package plot turns traces into what the screen and the figures both draw.
package plot

import (
	"math"
	"slices"
	"sort"

	"github.com/geotune/geotune/internal/trace"
)

// XAxis is a measure of cost.
type XAxis int

// The costs that a plot can show.
const (
	Passes XAxis = iota
	Evaluations
	Seconds
)

// Label names the axis.
func (a XAxis) Label() string { return [...]string{"passes", "gradient evaluations", "seconds"}[a] }

// Of returns a sample's place on the axis.
func (a XAxis) Of(s trace.Sample) float64 { return a.of(&s) }

func (a XAxis) of(s *trace.Sample) float64 {
	switch a {
	case Evaluations:
		return float64(s.Evaluations)
	case Seconds:
		return s.Seconds
	}
	return s.Passes
}

// At returns the place on the axis at which a run had made so many passes.
func (a XAxis) At(r *trace.Run, passes float64) float64 {
	if len(r.Trace) == 0 {
		return 0
	}
	past := r.Through(passes)
	before, after := past[len(past)-1], r.Now
	if len(past) < len(r.Trace) {
		after = r.Trace[len(past)]
	}
	if after.Passes <= passes || after.Passes == before.Passes {
		return a.Of(after)
	}
	share := max(0, passes-before.Passes) / (after.Passes - before.Passes)
	return a.Of(before) + share*(a.Of(after)-a.Of(before))
}

// Search returns the place of the first sample at or after x.
func (a XAxis) Search(samples []trace.Sample, x float64) int {
	return sort.Search(len(samples), func(i int) bool { return a.of(&samples[i]) >= x })
}

// Gallop is Search for a place that is probably near the start.
func (a XAxis) Gallop(samples []trace.Sample, x float64) int {
	from, reach := 0, 8
	for from+reach < len(samples) && a.of(&samples[from+reach]) < x {
		from, reach = from+reach, 2*reach
	}
	return from + a.Search(samples[from:min(from+reach, len(samples))], x)
}

// YAxis is a measure of how far there is to go: one of those below, or the
// name of one of a run's further curves.
type YAxis string

// The measures that every run can have.
const (
	Error      YAxis = ""
	Gradient   YAxis = "gradient"
	StepLength YAxis = "step length"
)

// Label names the axis.
func (a YAxis) Label() string {
	switch a {
	case Error:
		return "error"
	case Gradient:
		return "gradient norm"
	}
	return string(a)
}

// YAxes lists the measures to choose among for some runs.
func YAxes(runs []trace.Run) []YAxis {
	axes := []YAxis{Error}
	if slices.ContainsFunc(runs, hasGradients) {
		axes = append(axes, Gradient)
	}
	for i := range runs {
		for _, name := range runs[i].Curves {
			if !slices.Contains(axes, YAxis(name)) {
				axes = append(axes, YAxis(name))
			}
		}
	}
	return axes
}

// hasGradients reports whether a run is geotune's own, or has logged a gradient's norm.
func hasGradients(r trace.Run) bool {
	hasOne := func(s trace.Sample) bool { return !math.IsNaN(s.Gradient) }
	return !r.Can.ReportValues || slices.ContainsFunc(r.Trace, hasOne)
}

// Among reports whether the measure is one that some runs can have.
func (a YAxis) Among(runs []trace.Run) bool {
	isError := func(r trace.Run) bool { return r.Columns.Y == string(a) }
	return a == StepLength || a == Gradient || slices.Contains(YAxes(runs), a) || slices.ContainsFunc(runs, isError)
}

// YScale is how the values of a measure are spaced.
type YScale int

// The scales.
const (
	// Log gives way to Linear when a program logs negative values.
	Log YScale = iota
	Linear
	// AboveBest is the log of the distance above the least value on the plot,
	// for a loss that levels off.
	AboveBest
)

// YScaleNames has the name of each scale, in flags and saved files.
var YScaleNames = []string{Log: "log", Linear: "linear", AboveBest: "above-best"}

// Axes says how to plot runs. The zero value is log error against passes, overlaid.
type Axes struct {
	X          XAxis
	Y          YAxis
	YScale     YScale
	LogX       bool
	SideBySide bool // a panel for each run
	Epochs     bool // one point for each full gradient, which takes out the stairs
	Twins      bool // show each run's twin
	Braille    bool // in text, draw curves with Braille dots
}

// Span is a stretch of an axis. The zero Span stands for the whole axis.
type Span struct{ From, To float64 }
