package plot

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/trace"
)

// XLabel names the x axis, in the logs' own words where runs have them.
func (p Plot) XLabel() string {
	if p.X != Passes {
		return p.X.Label()
	}
	return p.columnNames(p.Y, func(c trace.Columns) string { return c.X }, p.X.Label())
}

// YLabel names the y axis, likewise, and any smoothing.
func (p Plot) YLabel() string {
	if p.Smooth > 0 {
		return p.YNames() + ", " + p.Smoothing()
	}
	return p.YNames()
}

// YNames names the measures on the y axis.
func (p Plot) YNames() string {
	var names []string
	for _, y := range p.Measures() {
		names = append(names, p.name(y))
	}
	label := strings.Join(names, ", ")
	if p.YScale == AboveBest {
		label += " above the best"
	}
	return label
}

// Smoothing names the smoothing, such as "smoothed 0.9".
func (a Axes) Smoothing() string { return "smoothed " + strconv.FormatFloat(a.Smooth, 'g', -1, 64) }

func (p Plot) name(y YAxis) string {
	if y != Error {
		return y.Label()
	}
	return p.columnNames(y, func(c trace.Columns) string { return c.Y }, y.Label())
}

// KeyEntry says how one measure of an overlay is drawn.
type KeyEntry struct {
	Label string
	// Style is negative where the colours are the runs'.
	Style, Stroke int
}

// Key lists the measures of an overlay. It is empty for one measure.
func (p Plot) Key() []KeyEntry {
	if len(p.Overlaid()) == 0 {
		return nil
	}
	var key []KeyEntry
	for layer, y := range p.Measures() {
		entry := KeyEntry{Label: p.name(y), Style: -1, Stroke: layer}
		at := slices.IndexFunc(p.Series, func(s Series) bool { return s.Y == y })
		if at >= 0 && !slices.ContainsFunc(p.Series, func(s Series) bool { return s.ID != p.Series[at].ID }) {
			entry.Style = p.Series[at].Style
		}
		key = append(key, entry)
	}
	return key
}

// columnNames lists what the runs call a column, so that a plot of one run's
// epochs against another's passes says so.
func (p Plot) columnNames(y YAxis, of func(trace.Columns) string, ours string) string {
	const most = 3
	var names []string
	for i := range p.Series {
		r := p.Series[i].Run
		if p.Series[i].Y != y || awaitsValues(r) {
			continue
		}
		if name := cmp.Or(of(r.Columns), ours); len(names) < most && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return cmp.Or(strings.Join(names, " / "), ours)
}
