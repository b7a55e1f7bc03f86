package trace

import (
	"cmp"
	"math"
	"slices"

	"github.com/geotune/geotune/internal/series"
)

// The names that a sample's own fields have as series.
const (
	SecondsName     = series.Seconds
	EvaluationsName = "evaluations"
	GradientName    = "gradient_norm"
	StepLengthName  = "step_length"
)

// AllSeries returns all that the run has logged or measured. Where its source
// keeps no series they are made from the trace, which takes a moment each time.
func (r *Record) AllSeries() *series.Set {
	if r.Series != nil {
		return r.Series
	}
	var c Collector
	for i := range r.Trace {
		c.Add(&r.Trace[i], r.Columns, r.Curves)
	}
	return c.Snapshot()
}

// Collector keeps samples as series, so that they can be smoothed before they are thinned.
type Collector struct {
	table  *series.Table
	fields []series.Field
}

// Add takes a sample, with the names of its passes and error, and of its curves.
func (c *Collector) Add(s *Sample, names Columns, curves []string) {
	const limit = 1 << 20 // numbers: a sweep may hold many runs
	if c.table == nil {
		c.table = series.NewTable()
		c.table.Limit = limit
	}
	c.table.X = cmp.Or(names.X, "passes")
	c.table.Y = cmp.Or(names.Y, "error")
	c.fields = c.fields[:0]
	add := func(name string, value float64, given bool) {
		if given && !math.IsNaN(value) {
			c.fields = append(c.fields, series.Field{Column: c.table.Column(name), Value: value})
		}
	}
	add(c.table.X, s.Passes, true)
	add(c.table.Y, s.Error, true)
	add(SecondsName, s.Seconds, s.Seconds > 0)
	add(EvaluationsName, float64(s.Evaluations), s.Evaluations > 0)
	add(GradientName, s.Gradient, true)
	add(StepLengthName, s.StepLength, true)
	for i, name := range curves {
		add(name, s.Curve(i), true)
	}
	c.table.Add(c.fields)
}

// Snapshot returns the series so far.
func (c *Collector) Snapshot() *series.Set {
	if c.table == nil {
		c.table = series.NewTable()
	}
	return c.table.Snapshot()
}

// SampleAt returns a point of a set as a sample, whose error is the point's value.
func SampleAt(set *series.Set, p series.Point) Sample {
	s := Sample{
		Step: int64(set.Number(p)), Passes: max(p.X, 0), Seconds: max(set.SecondsAt(p), 0), Error: p.Y,
		Gradient: set.Value(GradientName, p), StepLength: set.Value(StepLengthName, p),
	}
	if count := set.Value(EvaluationsName, p); count > 0 && count < 1e18 {
		s.Evaluations = int64(count)
	}
	return s
}

// appendInOrder adds a sample whose counters may have gone back, as a resumed job's do.
func appendInOrder(samples []Sample, s Sample) []Sample {
	if len(samples) > 0 {
		last := &samples[len(samples)-1]
		s.Step = max(s.Step, last.Step)
		s.Seconds = max(s.Seconds, last.Seconds)
		s.Evaluations = max(s.Evaluations, last.Evaluations)
	}
	return append(samples, s)
}

// ShowSeries makes the record a log's: its trace is the main series alone, and
// its status is left to the caller. It returns that series.
func (r *Record) ShowSeries(set *series.Set) series.Curve {
	curve := set.Curve(series.Query{Most: maxTrace / 2})
	r.Series = set
	r.Brief = true
	r.Columns = Columns{X: set.X(), Y: set.Y()}
	r.Trace = make([]Sample, 0, len(curve.Points)+1)
	for _, p := range curve.Points {
		r.Trace = appendInOrder(r.Trace, SampleAt(set, p))
	}
	if curve.Diverged || len(r.Trace) == 0 {
		end := Blank()
		end.Passes = max(curve.End, 0)
		r.Trace = appendInOrder(r.Trace, end)
	}
	r.Now = r.Trace[len(r.Trace)-1]
	return curve
}

// Whole returns the record with every series in its trace, as files have it.
// Those samples may go past Now, which is the main series' last.
func (r Record) Whole() Record {
	if !r.Brief {
		return r
	}
	set := r.Series
	r.Brief = false
	r.Curves = slices.DeleteFunc(set.Names(), func(name string) bool {
		return slices.Contains([]string{set.X(), set.Y(), SecondsName, EvaluationsName, GradientName, StepLengthName}, name)
	})
	var samples []Sample
	names := slices.Concat([]string{set.Y(), GradientName, StepLengthName}, r.Curves)
	// Counters and clocks go with the rows that other series bring.
	brings := func(name string) bool { return slices.Contains(set.Metrics(), name) }
	for _, row := range set.Merge(names, brings, maxTrace) {
		s := SampleAt(set, row.Point)
		s.Error = row.Values[0]
		s.Gradient = row.Values[1]
		s.StepLength = row.Values[2]
		s.Curves = row.Values[3:]
		samples = appendInOrder(samples, s)
	}
	if len(samples) > 0 {
		r.Trace = samples
	}
	if at := slices.Index(r.Curves, "error"); at >= 0 {
		r.Curves[at] = "logged_error"
	}
	return r
}
