// Package plot turns traces into what the screen and the figures both draw.
package plot

import (
	"math"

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
func (a XAxis) Of(s trace.Sample) float64 {
	switch a {
	case Evaluations:
		return float64(s.Evaluations)
	case Seconds:
		return s.Seconds
	}
	return s.Passes
}

// At returns the place on the axis at which a run had made so many passes.
func (a XAxis) At(r trace.Run, passes float64) float64 {
	before := r.Trace[0]
	for i := 1; i <= len(r.Trace); i++ {
		after := r.Now
		if i < len(r.Trace) {
			after = r.Trace[i]
		}
		if after.Passes > passes {
			share := math.Max(0, passes-before.Passes) / (after.Passes - before.Passes)
			return a.Of(before) + share*(a.Of(after)-a.Of(before))
		}
		before = after
	}
	return a.Of(before)
}

// YAxis is a measure of how far there is to go.
type YAxis int

// The measures that a plot can show.
const (
	Error YAxis = iota
	Gradient
	StepLength
)

// Label names the axis.
func (a YAxis) Label() string { return [...]string{"error", "gradient norm", "step length"}[a] }

// Of returns a sample's value, or NaN if it has none. An error that is not a
// number has blown up, so it counts as infinite.
func (a YAxis) Of(s *trace.Sample) float64 {
	switch {
	case a == Error && s.Error >= 0:
		return s.Error
	case a == Gradient:
		return s.Gradient
	case a == StepLength && s.StepLength > 0:
		return s.StepLength
	case a == StepLength:
		return math.NaN()
	case math.IsNaN(s.Error):
		return math.Inf(1)
	}
	return 0
}

// Axes says how to plot runs. The zero value is error against passes, overlaid.
type Axes struct {
	X          XAxis
	Y          YAxis
	LogX       bool
	SideBySide bool // a panel for each run
}
