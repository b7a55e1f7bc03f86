package plot

import (
	"math"
	"slices"
	"strconv"

	"github.com/geotune/geotune/internal/series"
	"github.com/geotune/geotune/internal/trace"
)

// ByMetric reports whether runs are judged by the values that they logged, and
// not by their passes to a tolerance.
func ByMetric(runs []trace.Run, axes Axes) bool {
	logs, counts := false, false
	for i := range runs {
		if r := &runs[i]; !r.Hidden {
			logs = logs || r.Can.ReportValues
			counts = counts || r.Can.CountPasses || !r.Can.ReportValues
		}
	}
	return logs && (!counts || axes.Y != Error || axes.Grid || len(axes.Overlaid()) > 0)
}

// Column is a column of a ranking, with a cell for each run.
type Column struct {
	Heading string
	Cells   []string
}

// Columns tabulates runs that are [ByMetric]: how far each has gone, and the
// latest and best value of each measure, before smoothing.
func Columns(runs []trace.Run, axes Axes) []Column {
	axes.X = Passes
	axes.Smooth = 0
	axes.Coarse = true
	p := New(runs, axes)
	columns := []Column{{Heading: p.XLabel()}}
	for _, r := range Shown(runs, axes) {
		x := r.Now.Passes
		if x == 0 && math.IsNaN(r.Now.Error) {
			x = math.NaN()
		}
		columns[0].Cells = append(columns[0].Cells, cell(x))
	}
	for _, y := range axes.Measures() {
		latest, best := Column{Heading: p.name(y)}, Column{Heading: "least"}
		for i := range runs {
			direction := y.Direction(&runs[i])
			if direction != series.Neither {
				best.Heading = "best"
			}
			curve := axes.Alone(y).Curve(&runs[i])
			latest.Cells = append(latest.Cells, cell(Latest(&curve)))
			value := math.NaN()
			if curve.Count > 0 {
				value = curve.Best(direction).Y
			}
			best.Cells = append(best.Cells, cell(value))
		}
		columns = append(columns, latest, best)
	}
	return columns
}

// Latest returns a curve's last value. It is NaN if there is none, or the curve has diverged.
func Latest(c *series.Curve) float64 {
	if len(c.Points) == 0 || c.Diverged {
		return math.NaN()
	}
	return c.Points[len(c.Points)-1].Y
}

// cell writes a count in full, and any other number to five digits.
func cell(v float64) string {
	switch {
	case math.IsNaN(v):
		return "-"
	case v == math.Trunc(v) && math.Abs(v) < 1e12:
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', 5, 64)
}

// Others lists the measures that the runs have and the axes do not show.
func Others(runs []trace.Run, axes Axes) []YAxis {
	return slices.DeleteFunc(YAxes(runs), func(y YAxis) bool {
		if y == Error && axes.Y != Error && sharedMain(runs) == "" {
			return true // each is listed by its name
		}
		return slices.ContainsFunc(axes.Measures(), func(shown YAxis) bool {
			return !slices.ContainsFunc(runs, func(r trace.Run) bool { return shown.NameIn(&r) != y.NameIn(&r) })
		})
	})
}
