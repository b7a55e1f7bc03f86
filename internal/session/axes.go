package session

import "math"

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
func (a XAxis) Of(s Sample) float64 {
	switch a {
	case Evaluations:
		return float64(s.Evaluations)
	case Seconds:
		return s.Seconds
	}
	return s.Passes
}

// At returns the place on the axis at which a run had made so many passes.
func (a XAxis) At(r Run, passes float64) float64 {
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
)

// Label names the axis.
func (a YAxis) Label() string { return [...]string{"error", "gradient norm"}[a] }

// Of returns a sample's place on the axis, or NaN if it has none.
func (a YAxis) Of(s Sample) float64 {
	if a == Gradient {
		return s.Gradient
	}
	return s.Error
}

// Axes says how to plot runs. The zero value is error against passes, overlaid.
type Axes struct {
	X          XAxis
	Y          YAxis
	LogX       bool
	SideBySide bool // a panel for each run
}
