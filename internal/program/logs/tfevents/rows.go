package tfevents

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/program/logs"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/series"
)

const (
	stepName = "step"
	timeName = "wall_time"
	// tagSuffix tells a tag from the event's own step or time.
	tagSuffix = " (tag)"

	otherKind = "other summaries"

	maxTag     = 1024 // bytes
	maxPlugin  = 64   // bytes
	maxKinds   = 16
	maxPlugins = 4 * series.MaxColumns // tags whose plugin is remembered
)

// rows turns events into the rows of a table.
type rows struct {
	runs  logs.Runs
	table *series.Table // nil until the first scalar

	stepColumn, timeColumn int
	columns                map[string]int    // by tag
	plugins                map[string]string // by tag, since only its first value need name one
	others                 map[string]int    // counts of what is no scalar, by kind

	row   []series.Field // not yet added; its first field is the step
	inRow [series.MaxColumns]bool
}

func newRows(runs logs.Runs) rows {
	return rows{runs: runs, columns: map[string]int{}, plugins: map[string]string{}, others: map[string]int{}}
}

func (r *rows) add(e *event) {
	for i := range e.values {
		v := &e.values[i]
		kind := r.kindOf(v)
		if kind == "" {
			r.addScalar(e, v)
			continue
		}
		if len(r.others) >= maxKinds && r.others[kind] == 0 {
			kind = otherKind
		}
		r.others[kind]++
	}
}

// kindOf is empty for a scalar. A tensor of one number is one, unless another plugin has claimed its tag.
func (r *rows) kindOf(v *value) string {
	if len(v.tag) > maxTag {
		return "values with overlong tags"
	}
	if v.kind == "" {
		return ""
	}
	plugin := r.plugins[string(v.tag)]
	if named := v.plugin[:min(len(v.plugin), maxPlugin)]; len(named) > 0 && string(named) != plugin {
		if plugin != "" || len(r.plugins) < maxPlugins {
			r.plugins[string(v.tag)] = string(named)
		}
		plugin = string(named)
	}
	switch {
	case plugin != "" && plugin != "scalars":
		return plugin
	case v.isNumber:
		return ""
	}
	return v.kind
}

func (r *rows) addScalar(e *event, v *value) {
	column := r.column(v.tag)
	if column < 0 {
		return
	}
	if len(r.row) > 0 && (r.row[0].Value != e.step || r.inRow[column]) {
		r.flush()
	}
	if len(r.row) == 0 {
		r.row = append(r.row,
			series.Field{Column: r.stepColumn, Value: e.step}, series.Field{Column: r.timeColumn, Value: e.wallTime})
	}
	r.row = append(r.row, series.Field{Column: column, Value: v.number})
	r.inRow[column] = true
}

// column is -1 if there is no room, which the table or its owner reports.
func (r *rows) column(tag []byte) int {
	if column, known := r.columns[string(tag)]; known {
		return column
	}
	if r.table == nil {
		r.table = r.runs("")
		if r.table == nil {
			return -1
		}
		r.stepColumn = r.table.Column(stepName)
		r.timeColumn = r.table.Column(timeName)
	}
	name := string(tag)
	if bare := strings.ReplaceAll(name, tagSuffix, ""); bare == stepName || bare == timeName || bare == "" {
		name += tagSuffix
	}
	column := r.table.Column(name)
	if column >= 0 {
		r.columns[string(tag)] = column
	}
	return column
}

func (r *rows) flush() {
	if len(r.row) == 0 {
		return
	}
	r.table.Add(r.row)
	for _, f := range r.row[2:] {
		r.inRow[f.Column] = false
	}
	r.row = r.row[:0]
}

// leftOut lists what was no scalar, as in "histograms (2), images (10)".
func (r *rows) leftOut() string {
	var parts []string
	for _, kind := range slices.Sorted(maps.Keys(r.others)) {
		parts = append(parts, fmt.Sprintf("%s (%d)", safetext.Line(kind), r.others[kind]))
	}
	return strings.Join(parts, ", ")
}
