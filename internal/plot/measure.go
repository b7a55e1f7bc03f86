package plot

import (
	"math"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/trace"
)

type field int

const (
	errorField field = iota
	gradientField
	stepField
	curveField
)

// Measure reads one run's values on a y axis.
type Measure struct {
	field field
	curve int
	// logged says that the values are a program's own, so that they may be
	// negative, and NaN is a gap.
	logged bool
	floor  float64 // taken from every value
}

// In returns the measure of a run. A curve that the run has comes before a
// built-in measure of that name.
func (a YAxis) In(r *trace.Run) Measure {
	m := Measure{field: curveField, curve: slices.Index(r.Curves, string(a)), logged: r.Can.ReportValues}
	switch {
	case a == Error:
		m.field = errorField
	case m.curve >= 0:
	case strings.EqualFold(string(a), Error.NameIn(r)) && !r.Brief, strings.EqualFold(string(a), r.Columns.Y):
		m.field = errorField
	case a == Gradient || a == trace.GradientName:
		m.field = gradientField
	case a == StepLength || a == trace.StepLengthName:
		m.field = stepField
	}
	return m
}

func (m Measure) exists() bool { return m.field != curveField || m.curve >= 0 }

// Of returns a sample's value, or NaN if it has none.
func (m *Measure) Of(s *trace.Sample) float64 {
	switch m.field {
	case errorField:
		if s.Error >= 0 || m.logged {
			return s.Error - m.floor
		}
		if math.IsNaN(s.Error) {
			return math.Inf(1) // it has blown up
		}
		return 0 // it is below zero by rounding
	case gradientField:
		return s.Gradient - m.floor
	case stepField:
		if s.StepLength > 0 {
			return s.StepLength - m.floor
		}
		return math.NaN()
	}
	return s.Curve(m.curve) - m.floor
}

// Value returns a sample's value on the axis, or NaN if it has none.
func (a YAxis) Value(r *trace.Run, s *trace.Sample) float64 {
	m := a.In(r)
	return m.Of(s)
}

// Nearest returns the place in a run's trace of the sample nearest to x that has a value.
func Nearest(r *trace.Run, xAxis XAxis, yAxis YAxis, x float64) int {
	return nearest(r, xAxis, yAxis.In(r), x)
}

// Nearest returns the sample of the line that is nearest to x and has a value.
func (s *Series) Nearest(x float64) *trace.Sample {
	return &s.Run.Trace[nearest(s.Run, s.x, s.Measure, x)]
}

func nearest(r *trace.Run, xAxis XAxis, measure Measure, x float64) int {
	after := xAxis.Search(r.Trace, x)
	before := after - 1
	for after < len(r.Trace) && math.IsNaN(measure.Of(&r.Trace[after])) {
		after++
	}
	for before >= 0 && math.IsNaN(measure.Of(&r.Trace[before])) {
		before--
	}
	if after == len(r.Trace) || before >= 0 && x-xAxis.Of(r.Trace[before]) < xAxis.Of(r.Trace[after])-x {
		return max(before, 0)
	}
	return after
}
