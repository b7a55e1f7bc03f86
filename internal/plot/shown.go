package plot

import (
	"math"
	"slices"

	"github.com/geotune/geotune/internal/series"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// The most points of a series to draw: in a whole plot, and in a cell of a grid.
const (
	finePoints   = 2048
	coarsePoints = 128
)

// Shown returns the runs as the axes show them, in the same order: the error in
// Trace and Now is the chosen measure before smoothing, the passes are the chosen
// x, and Columns names both. A run without the measure has one blank sample.
// Geotune's own runs stay as they are on the measures that they have.
func Shown(runs []trace.Run, axes Axes) []trace.Run {
	shown := runs
	for i := range runs {
		if !axes.changes(&runs[i]) {
			continue
		}
		if &shown[0] == &runs[0] {
			shown = slices.Clone(runs)
		}
		shown[i] = axes.project(&runs[i])
	}
	return shown
}

// changes reports whether a run's trace is not already what the axes show.
func (a Axes) changes(r *trace.Run) bool {
	if !r.Can.ReportValues {
		return !a.Y.In(r).exists()
	}
	return a.Y != Error || a.movesX(r) || a.Coarse && r.Brief
}

// movesX reports whether a run has the chosen x, as well as its own. One that lacks it keeps its own.
func (a Axes) movesX(r *trace.Run) bool {
	return a.XColumn != "" && r.Series != nil && r.Series.HasX(a.XColumn)
}

// project returns a run whose error is the axes' measure. With smoothing, the
// first curve of each sample is its moving average.
func (a Axes) project(r *trace.Run) trace.Run {
	shown := *r
	shown.Curves = nil
	if r.Can.ReportValues && (a.Y != Error || r.Brief && !awaitsValues(r)) {
		shown.Columns.Y = a.Y.NameIn(r)
	}
	if a.movesX(r) {
		shown.Columns.X = a.XColumn
	}
	if r.Series != nil {
		shown.Trace = a.fromSeries(r)
	} else {
		shown.Trace = a.fromTrace(r)
	}
	shown.Now = shown.Trace[len(shown.Trace)-1]
	shown.Seeds = nil
	for i := range r.Seeds {
		shown.Seeds = append(shown.Seeds, a.project(&r.Seeds[i]))
	}
	if r.Twin != nil {
		shown.Twin = new(a.project(r.Twin))
	}
	return shown
}

// Curve returns the series of a run that the axes show, with its count and its extremes.
func (a Axes) Curve(r *trace.Run) series.Curve { return r.AllSeries().Curve(a.query(r)) }

func (a Axes) query(r *trace.Run) series.Query {
	q := series.Query{Smooth: a.Smooth, Most: finePoints}
	if a.Y != Error {
		q.Y = a.Y.NameIn(r)
	}
	if a.movesX(r) {
		q.X = a.XColumn
	}
	if a.Coarse {
		q.Most = coarsePoints
	}
	return q
}

func (a Axes) fromSeries(r *trace.Run) []trace.Sample {
	q := a.query(r)
	curve := r.Series.Curve(q)
	if len(curve.Points) == 0 {
		return []trace.Sample{trace.Blank()}
	}
	from := source{points: &curve.Points[0], count: curve.Count, end: curve.End}
	return projections.get(slotOf(r, q), from, func() []trace.Sample {
		samples := make([]trace.Sample, 0, len(curve.Points)+1)
		averages := make([]float64, len(curve.Points))
		var last trace.Sample
		for i, point := range curve.Points {
			s := trace.SampleAt(r.Series, point)
			// Searches need every cost to rise, and a resumed job's go back.
			s.Seconds = max(s.Seconds, last.Seconds)
			s.Evaluations = max(s.Evaluations, last.Evaluations)
			averages[i] = point.Smoothed
			s.Curves = averages[i : i+1]
			samples = append(samples, s)
			last = s
		}
		if curve.Diverged {
			last.Passes = max(last.Passes, curve.End)
			last.Error = math.NaN()
			last.Curves = nil
			samples = append(samples, last)
		}
		return samples
	})
}

// fromTrace is for a run that keeps no series. It averages as [series.Set.Curve] does.
func (a Axes) fromTrace(r *trace.Run) []trace.Sample {
	measure := a.Y.In(r)
	if len(r.Trace) == 0 || !measure.exists() {
		return []trace.Sample{trace.Blank()}
	}
	return projections.get(slotOf(r, a.query(r)), source{last: &r.Trace[len(r.Trace)-1]}, func() []trace.Sample {
		samples := make([]trace.Sample, 0, len(r.Trace))
		averages := make([]float64, len(r.Trace))
		var sum, weight float64
		for i, s := range r.Trace {
			s.Error = measure.Of(&r.Trace[i])
			if math.IsNaN(s.Error) {
				continue
			}
			averages[i] = s.Error
			if !math.IsInf(s.Error, 0) {
				sum = a.Smooth*sum + (1-a.Smooth)*s.Error
				weight = a.Smooth*weight + (1 - a.Smooth)
				averages[i] = sum / weight
			}
			s.Curves = averages[i : i+1]
			samples = append(samples, s)
		}
		if len(samples) == 0 {
			return []trace.Sample{trace.Blank()}
		}
		return samples
	})
}

// Ranking returns the places of the runs that are not hidden, best first by the
// latest value of the measure shown: highest first if it is one such as accuracy.
func Ranking(runs []trace.Run, axes Axes) []int {
	axes.Coarse = axes.Y != Error // the latest value is the same
	var order []int
	keys := make([][2]float64, len(runs))
	for i := range runs {
		if !runs[i].Hidden {
			order = append(order, i)
			keys[i] = axes.rankKey(&runs[i])
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return slices.Compare(keys[i][:], keys[j][:]) })
	return order
}

func (a Axes) rankKey(r *trace.Run) [2]float64 {
	shown := r.Record
	if a.changes(r) {
		shown = a.project(r).Record
		if a.Y != Error && shown.Status == optim.Converged { // which says nothing of this measure
			shown.Status = trace.Ended
		}
	}
	if r.Can.ReportValues && a.Y.Direction(r) == series.Higher {
		shown.Now.Error = -shown.Now.Error
	}
	return shown.RankKey()
}

// Leaders returns the IDs of the best few of many runs, to draw bright. It is nil for runs few enough to tell apart.
func Leaders(runs []trace.Run, axes Axes) map[int]bool {
	const many, few = 10, 5
	ranking := Ranking(runs, axes)
	if len(ranking) <= many {
		return nil
	}
	leaders := map[int]bool{}
	for _, i := range ranking[:few] {
		leaders[runs[i].ID] = true
	}
	return leaders
}
