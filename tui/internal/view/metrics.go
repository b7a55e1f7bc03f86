package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/series"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/tui/internal/canvas"
)

// MetricsOf lists some runs' measures: the main one, then the likes of losses and accuracies, then the rest.
func MetricsOf(runs []trace.Run) []plot.YAxis {
	var first, rest []plot.YAxis
	for _, y := range plot.YAxes(runs) {
		if y == plot.Error || y.Direction(&runs[0]) != series.Neither {
			first = append(first, y)
		} else {
			rest = append(rest, y)
		}
	}
	return append(first, rest...)
}

// MetricName names a measure as some runs do.
func MetricName(runs []trace.Run, y plot.YAxis) string {
	if y != plot.Error {
		return y.Label()
	}
	return sharedName(runs, func(c trace.Columns) string { return c.Y }, y.Label(), "main metric")
}

// sharedName returns what runs call a column: ours if none names it, and mixed if they differ.
func sharedName(runs []trace.Run, of func(trace.Columns) string, ours, mixed string) string {
	shared := ""
	for i := range runs {
		name := of(runs[i].Columns)
		if name != "" && shared != "" && name != shared {
			return mixed
		}
		shared = cmp.Or(shared, name)
	}
	return cmp.Or(shared, ours)
}

// Metrics lists the selected run's measures, as the side panel does, and gives the place of the one shown, or -1.
func (s *State) Metrics() (metrics []plot.YAxis, shown int) {
	r := s.Selected()
	metrics = MetricsOf([]trace.Run{r})
	name := s.Axes.Y.NameIn(&r)
	return metrics, slices.IndexFunc(metrics, func(y plot.YAxis) bool { return y.NameIn(&r) == name })
}

// metric is the values of one measure in one run.
type metric struct {
	samples   []trace.Sample
	measure   plot.Measure
	direction series.Direction
	// Both are NaN if there are no values, and best is for a metric with no direction.
	latest, best float64
}

func (f *frame) metric(r trace.Run, y plot.YAxis) metric {
	axes := f.Axes.Alone(y)
	axes.Coarse = true // which keeps the extremes
	shown := plot.Shown([]trace.Run{r}, axes)[0]
	m := metric{samples: shown.Trace, measure: y.In(&shown), direction: y.Direction(&r), latest: math.NaN()}
	if r.Can.ReportValues {
		m.measure = plot.Error.In(&shown)
	}
	m.best = m.latest
	for i := range m.samples {
		v := m.measure.Of(&m.samples[i])
		if math.IsNaN(v) {
			continue
		}
		m.latest = v
		if m.direction == series.Lower && !(v >= m.best) || m.direction == series.Higher && !(v <= m.best) {
			m.best = v
		}
	}
	return m
}

// valueWidth is the most that [value] takes, but for the rarest exponents.
const valueWidth = 9

// value writes a logged number.
func value(v float64) string {
	switch size := math.Abs(v); {
	case size >= 1e4 && size < 1e8:
		return number("%.0f", v)
	case size >= 1e8 || size > 0 && size < 1e-3:
		return number("%.2e", v)
	}
	return number("%.4g", v)
}

// metricList draws a log's metrics, each with its latest and best value and a
// sparkline: on one row if the canvas is wide, and else on two. It returns the rows taken.
func (f *frame) metricList(c canvas.Canvas, r trace.Run) int {
	const wide, sparkWidth = 44, 10
	metrics, at := f.Metrics()
	each := 2
	if c.W >= wide {
		each = 1
	}
	room := (c.H - 1) / each
	if room < 1 {
		return 0
	}
	first := firstShown(at, len(metrics), room)
	count := min(room, len(metrics))
	c.Text(0, 0, pageOf(first, count, len(metrics), "metrics"), muted)
	latestEnd := c.W
	if each == 1 {
		latestEnd -= sparkWidth + valueWidth + 1
		c.Right(latestEnd, 0, "latest", muted)
		c.Right(latestEnd+valueWidth, 0, "best", muted)
	}
	overlaid := f.Axes.Overlaid()
	for i, y := range metrics[first : first+count] {
		rows := c.Sub(0, 1+i*each, c.W, each)
		m := f.metric(r, y)
		style, ink := normal, muted
		if first+i == at {
			style = accent
			ink = runStyle(r)
			rows.Set(0, 0, '▸', accent)
		} else if slices.Contains(overlaid, y) {
			rows.Set(0, 0, '+', accent)
		}
		end := rows.Right(latestEnd, 0, value(m.latest), style)
		rows.Text(1, 0, fitName(c, y.NameIn(&r), end-2), style)
		spark := rows.Sub(1, 1, c.W-valueWidth-5, 1)
		if each == 1 {
			spark = rows.Sub(c.W-sparkWidth, 0, sparkWidth, 1)
			rows.Right(latestEnd+valueWidth, 0, value(m.best), muted)
		} else if !math.IsNaN(m.best) {
			rows.Right(c.W, 1, "best "+value(m.best), muted)
		}
		m.sparkline(spark, ink)
		f.zone(rows, Zone{Target: OnMetric, Index: first + i})
	}
	return 1 + count*each
}

// pageOf says which part of a list is in view.
func pageOf(first, count, all int, what string) string {
	if count >= all {
		return what
	}
	return fmt.Sprintf("%s %d–%d of %d", what, first+1, first+count, all)
}

// fitName cuts a name in the middle, since metrics tend to differ at either end.
func fitName(c canvas.Canvas, name string, width int) string {
	if c.Width(name) <= width {
		return name
	}
	head := c.Fit(name, width/2)
	tail := []rune(name)
	tail = tail[max(0, len(tail)-max(width, 0)):]
	for len(tail) > 0 && c.Width(head+string(tail)) > width {
		tail = tail[1:]
	}
	return head + string(tail)
}

// sparkline draws the mean of the values in each column, on a log scale for a loss that is always positive.
func (m metric) sparkline(c canvas.Canvas, style canvas.Style) {
	bars := []rune("▁▂▃▄▅▆▇")
	if c.ASCII() {
		bars = []rune("_.-~^")
	}
	if c.W == 0 {
		return
	}
	from, to := m.samples[0].Passes, m.samples[len(m.samples)-1].Passes
	means, counts := make([]float64, c.W), make([]float64, c.W)
	for i := range m.samples {
		v := m.measure.Of(&m.samples[i])
		if m.direction == series.Lower && m.best > 0 {
			v = math.Log(v)
		}
		if math.IsNaN(v) || math.IsInf(v, 0) {
			continue
		}
		x := step(m.samples[i].Passes, from, to, c.W)
		counts[x]++
		means[x] += v/counts[x] - means[x]/counts[x]
	}
	least, most := math.Inf(1), math.Inf(-1)
	for x, mean := range means {
		if counts[x] > 0 {
			least = min(least, mean)
			most = max(most, mean)
		}
	}
	bar := ' ' // a column with no value repeats the one before
	for x, mean := range means {
		if counts[x] > 0 {
			bar = bars[step(mean, least, most, len(bars))]
		}
		c.Set(x, 0, bar, style)
	}
}

// step returns which of some equal steps of a range a value is in. In an empty range that is the first.
func step(v, from, to float64, steps int) int {
	share := (v - from) / (to - from)
	if !(share > 0) {
		return 0
	}
	return min(int(min(share, 1)*float64(steps)), steps-1)
}
