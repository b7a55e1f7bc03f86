package program

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/program/logs"
	"github.com/geotune/geotune/internal/trace"
)

// The usual names, best first. Case does not matter.
var (
	xNames = []string{"passes", "epoch", "step", "iter", "pass", "epochs", "steps", "iteration", "iterations", "global_step", "_step"}
	yNames = []string{"error", "loss", "cost", "objective"}
)

// The columns that fill a sample's own fields.
const (
	secondsColumn     = "seconds"
	evaluationsColumn = "evaluations"
	gradientColumn    = "gradient_norm"
	stepLengthColumn  = "step_length"
)

var fieldColumns = []string{secondsColumn, evaluationsColumn, gradientColumn, stepLengthColumn}

const (
	unknown  = -2 // a column that has yet to be found
	rowCount = -1 // the x of a log with no such column
)

const rowName = "row"

// layout says what each column of a log means.
type layout struct {
	asked trace.Columns
	x, y  int
	names trace.Columns // of those, as far as they are known
	// anyY takes the first curve for y if none has a usual name.
	anyY bool
	// keepY makes y a curve too, for when geotune may measure the error itself.
	keepY bool
	// skip lists columns that are not curves.
	skip []string
	most int // curves

	curves   []string
	curveOf  []int // by column, from 1; 0 is not yet decided, and -1 is not a curve
	overflow bool  // there are more curves than the limit
}

func newLayout(asked trace.Columns) layout {
	return layout{asked: asked, x: unknown, y: unknown, most: maxCurves}
}

// find settles the x and y columns, as far as this row allows.
func (l *layout) find(d *logs.Decoder, row *logs.Row) {
	present := make([]int, len(row.Fields))
	for i, f := range row.Fields {
		present[i] = f.Column
	}
	x := l.x
	if x == unknown {
		x = l.findX(d.Names, present)
	}
	if x != unknown {
		// A line such as {"epochs": 9, "lr": 1} holds settings, and is no sample.
		isSample := x != rowCount && !slices.Contains([]string{"epochs", "steps", "iterations"}, d.Names[x])
		l.y = l.findY(d, slices.DeleteFunc(present, func(column int) bool { return column == x }), isSample)
	}
	if x != unknown && (l.y != unknown || l.anyY) {
		if l.x, l.names.X = x, rowName; x != rowCount {
			l.names.X = clean(d.Names[x], maxName)
		}
	}
	if l.y != unknown {
		l.names.Y = clean(d.Names[l.y], maxName)
	}
}

func (l *layout) findX(names []string, present []int) int {
	if l.asked.X == rowName && !slices.Contains(names, rowName) {
		return rowCount
	} else if l.asked.X != "" {
		return named(names, present, l.asked.X)
	}
	others := slices.DeleteFunc(slices.Clone(present), func(column int) bool { return strings.EqualFold(names[column], l.asked.Y) })
	if x := named(names, others, xNames...); x != unknown {
		return x
	}
	if len(present) > 1 && len(others) > 0 && names[others[0]] == "1" {
		return others[0]
	}
	return rowCount
}

func (l *layout) findY(d *logs.Decoder, present []int, isSample bool) int {
	names := d.Names
	if l.asked.Y != "" {
		return named(names, present, l.asked.Y)
	}
	present = slices.DeleteFunc(present, func(column int) bool { return slices.Contains(fieldColumns, names[column]) })
	if usual := usualY(names, present); usual != unknown && d.Headed() {
		// A better column may be empty in this row.
		all := make([]int, len(names))
		for i := range all {
			all[i] = i
		}
		return usualY(names, all)
	} else if usual != unknown {
		return usual
	}
	promised := slices.ContainsFunc(names, func(name string) bool { return containsY(name) >= 0 })
	if len(present) > 0 && (l.anyY || names[present[0]] == "2" || len(present) == 1 && !promised && (isSample || d.Headed() || names[0] == "1")) {
		return present[0]
	}
	return unknown
}

// usualY prefers a usual name to one that only contains it, such as train_loss.
func usualY(names []string, columns []int) int {
	if y := named(names, columns, yNames...); y != unknown {
		return y
	}
	if i := slices.IndexFunc(columns, func(column int) bool { return containsY(names[column]) >= 0 }); i >= 0 {
		return columns[i]
	}
	return unknown
}

func containsY(name string) int {
	return slices.IndexFunc(yNames, func(usual string) bool { return strings.Contains(strings.ToLower(name), usual) })
}

// named returns the column with the first of the wanted names that any has.
func named(names []string, columns []int, wanted ...string) int {
	for _, name := range wanted {
		if i := slices.IndexFunc(columns, func(column int) bool { return strings.EqualFold(names[column], name) }); i >= 0 {
			return columns[i]
		}
	}
	return unknown
}

// entry is a row by its meaning. What it lacks is NaN.
type entry struct {
	trace.Sample
	hasY, hasMore bool
}

func (l *layout) read(names []string, row *logs.Row) entry {
	nan := math.NaN()
	e := entry{Sample: trace.Sample{Passes: nan, Seconds: nan, Evaluations: -1, Error: nan, Gradient: nan, StepLength: nan}}
	for _, f := range row.Fields {
		if f.Column == l.x {
			e.Passes = f.Value
		}
		if f.Column == l.y {
			e.Error, e.hasY = f.Value, true
		}
		switch name := names[f.Column]; name {
		case secondsColumn:
			e.Seconds = f.Value
		case evaluationsColumn:
			if math.Abs(f.Value) < 1e18 {
				e.Evaluations = int64(f.Value)
			}
		case gradientColumn:
			e.Gradient, e.hasMore = f.Value, true
		case stepLengthColumn:
			e.StepLength, e.hasMore = f.Value, true
		default:
			if curve := l.curve(f.Column, name); curve >= 0 {
				if e.Curves == nil {
					e.Curves = make([]float64, 0, len(l.curves))
				}
				for len(e.Curves) <= curve {
					e.Curves = append(e.Curves, nan)
				}
				e.Curves[curve], e.hasMore = f.Value, true
			}
		}
	}
	return e
}

// curve returns a column's place among the curves, or a negative number.
func (l *layout) curve(column int, name string) int {
	for len(l.curveOf) <= column {
		l.curveOf = append(l.curveOf, 0)
	}
	if l.curveOf[column] == 0 {
		switch {
		case column == l.x || column == l.y && !l.keepY || slices.Contains(l.skip, name):
			l.curveOf[column] = -1
		case len(l.curves) == l.most:
			l.curveOf[column], l.overflow = -1, true
		default:
			if name == "error" {
				name = "logged_error"
			}
			l.curves = append(l.curves, clean(name, maxName))
			l.curveOf[column] = len(l.curves)
		}
	}
	return l.curveOf[column] - 1
}

var errNoRows = errors.New(`it has no rows of numbers: a log is CSV with a header such as step,loss, or lines such as {"step": 1, "loss": 0.5}`)

// missing explains why no row has given a sample.
func (l *layout) missing(names []string) error {
	if len(names) == 0 {
		return errNoRows
	}
	has := "its columns are " + clean(strings.Join(names, ", "), maxText)
	for _, asked := range []string{l.asked.X, l.asked.Y} {
		if asked != "" && asked != rowName && !slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, asked) }) {
			return fmt.Errorf("it has no column %s: %s", clean(asked, maxName), has)
		}
	}
	return fmt.Errorf("no column with numbers is named error, loss or cost: choose one with --y; %s", has)
}
