// Package plot turns traces into what the screen and the figures both draw.
package plot

import (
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
// name of any series that a run has logged.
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

// Axes says how to plot runs. The zero value is log error against passes, overlaid.
type Axes struct {
	X XAxis
	// XColumn, one of [XColumns], stands for the passes of the logs that have it.
	XColumn string
	Y       YAxis
	overlay string // further measures, each ending in a newline, so that Axes is comparable
	YScale  YScale
	// Smooth, from 0 to below 1, is the weight of the past in a moving average.
	Smooth     float64
	LogX       bool
	SideBySide bool // a panel for each run
	Grid       bool // a panel for each measure
	Coarse     bool // few points will do, as the plot is small
	Epochs     bool // one point for each full gradient, which takes out the stairs
	Twins      bool // show each run's twin
	Braille    bool // in text, draw curves with Braille dots
}

// Span is a stretch of an axis. The zero Span stands for the whole axis.
type Span struct{ From, To float64 }
