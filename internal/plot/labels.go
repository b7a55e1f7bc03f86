package plot

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/trace"
)

// XLabel names the x axis, in the logs' own words where runs have them.
func (p Plot) XLabel() string {
	if p.X != Passes {
		return p.X.Label()
	}
	return p.columnNames(func(c trace.Columns) string { return c.X }, p.X.Label())
}

// YLabel names the y axis, likewise.
func (p Plot) YLabel() string {
	label := p.Y.Label()
	if p.Y == Error {
		label = p.columnNames(func(c trace.Columns) string { return c.Y }, label)
	}
	if p.YScale == AboveBest {
		label += " above the best"
	}
	return label
}

// columnNames lists what the runs call a column, so that a plot of one run's
// epochs against another's passes says so.
func (p Plot) columnNames(of func(trace.Columns) string, ours string) string {
	const most = 3
	var names []string
	for i := range p.Series {
		r := p.Series[i].Run
		if r.Can.ReportValues && r.Columns.Y == "" && math.IsNaN(r.Now.Error) {
			continue // it has yet to log
		}
		if name := cmp.Or(of(r.Columns), ours); len(names) < most && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return cmp.Or(strings.Join(names, " / "), ours)
}
