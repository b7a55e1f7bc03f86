package logs

import (
	"bytes"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/series"
)

// router sends a row's numbers to the runs and series that its labels name.
type router struct {
	runs    Runs
	decoder *Decoder

	targets map[string]*target // by run
	current *target            // for rows that name no run
	latest  []float64          // each column's latest value in training
	fields  []series.Field
	name    []byte
}

// target is a run's table, which is nil if the log has too many.
type target struct {
	table  *series.Table
	places []int // for each of the decoder's columns, one more than its place, or zero if not yet known
}

func (r *router) target(run []byte) *target {
	t, known := r.targets[string(run)]
	if !known {
		t = &target{table: r.runs(string(run))}
		if t.table != nil {
			r.targets[string(run)] = t
		}
	}
	return t
}

func (t *target) place(column int, name string) int {
	for len(t.places) <= column {
		t.places = append(t.places, 0)
	}
	if t.places[column] == 0 {
		t.places[column] = t.table.Column(name) + 1
	}
	return t.places[column] - 1
}

// behind reports whether a validation's counter is below the training's, and so counts its own batches.
func (r *router) behind(column int, value float64) bool {
	return column < len(r.latest) && value < r.latest[column]
}

// add takes a row. Those of a table may have been sorted, so their counters are taken as they are.
func (r *router) add(row *Row, inTable bool) {
	d := r.decoder
	if inTable && d.table.runs != nil {
		r.addWide(row)
		return
	}
	tag, split, named := r.readLabels(row)
	if r.current == nil {
		r.current = r.target(nil)
	}
	t := r.current
	if t.table == nil {
		return
	}
	r.fields = r.fields[:0]
	for _, f := range row.Fields {
		a, name := &d.about[f.Column], d.Names[f.Column]
		var place int
		switch {
		case named && a.label == runLabel:
			continue
		case a.counter && split != nil && !inTable && !a.epoch && r.behind(f.Column, f.Value):
			continue
		case a.value && tag != nil:
			place = r.prefixed(t, split, asString(tag))
		case split != nil && !a.counter && !a.heldOut && !a.clock:
			place = r.prefixed(t, split, name)
		default:
			place = t.place(f.Column, name)
		}
		if a.counter && split == nil {
			for len(r.latest) <= f.Column {
				r.latest = append(r.latest, 0)
			}
			r.latest[f.Column] = f.Value
		}
		r.fields = append(r.fields, series.Field{Column: place, Value: f.Value})
	}
	t.table.Add(r.fields)
}

func (r *router) prefixed(t *target, split []byte, name string) int {
	if split == nil {
		return t.table.Column(name)
	}
	r.name = append(append(append(r.name[:0], split...), '/'), name...)
	return t.table.Column(asString(r.name))
}

// readLabels moves to the run that a row names. A row with no counter is one of a list of results, and names none.
func (r *router) readLabels(row *Row) (tag, split []byte, named bool) {
	if len(row.labels) == 0 {
		return nil, nil, false
	}
	d := r.decoder
	hasValue := slices.ContainsFunc(row.Fields, func(f Field) bool { return d.about[f.Column].value })
	run := r.name[:0]
	for _, l := range row.labels {
		switch {
		case l.kind == tagLabel && hasValue:
			tag = l.text
		case l.kind == splitLabel && kindOf(l.text) == heldOutWord:
			split = l.text
		case isFileName(l.text): // a checkpoint, which is new in each row
		case l.kind == runLabel, r.inColumn(l):
			if len(run) > 0 {
				run = append(run, ' ')
			}
			if l.column >= 0 {
				run = append(append(run, d.Names[l.column]...), '=')
			}
			run = append(run, l.text...)
		}
	}
	r.name = run
	named = len(run) > 0 && slices.ContainsFunc(row.Fields, func(f Field) bool {
		return d.about[f.Column].counter && !isSetting(&d.about[f.Column])
	})
	if named && r.targets[string(run)] == nil && r.carriesOn(row) {
		return tag, split, false
	}
	if named {
		r.current = r.target(run)
	}
	return tag, split, named
}

// carriesOn reports whether a row with a new number for its run, such as an
// episode's seed, is only the current run's next: all of its counters advance.
func (r *router) carriesOn(row *Row) bool {
	isText := func(l label) bool { return l.kind == runLabel && l.column < 0 || r.inColumn(l) }
	lags := func(f Field) bool {
		return r.decoder.about[f.Column].counter && (f.Column >= len(r.latest) || f.Value <= r.latest[f.Column])
	}
	return r.current != nil && !slices.ContainsFunc(row.labels, isText) && !slices.ContainsFunc(row.Fields, lags)
}

func isFileName(text []byte) bool {
	dot := bytes.LastIndexByte(text, '.')
	return dot > 0 && isOneOf(text[dot+1:], " pt pth ckpt h5 keras pkl safetensors npz bin tar ")
}

// inColumn reports whether a label is a table's "name" that is no series, and so a run. In JSON it may be a logger's.
func (r *router) inColumn(l label) bool { return l.kind == tagLabel && r.decoder.table.usual > 0 }

// wideRun is a run in a table that has columns for several, each named "run - metric".
type wideRun struct {
	name    string
	metrics map[int]string // by column
}

// wideRuns returns the runs of a W&B export, which it tells by the __MIN beside each column.
func (d *Decoder) wideRuns() (runs []wideRun) {
	for _, column := range d.table.columns {
		if column < 0 {
			continue
		}
		name := d.Names[column]
		at := strings.LastIndex(name, " - ")
		if _, ranged := d.columns[name+"__MIN"]; !ranged || at < 0 {
			continue
		}
		i := slices.IndexFunc(runs, func(r wideRun) bool { return r.name == name[:at] })
		if i < 0 {
			i = len(runs)
			runs = append(runs, wideRun{name[:at], map[int]string{}})
		}
		runs[i].metrics[column] = name[at+len(" - "):]
	}
	return runs
}

func (r *router) addWide(row *Row) {
	d := r.decoder
	for _, run := range d.table.runs {
		t := r.target([]byte(run.name))
		if t.table == nil {
			return
		}
		r.fields = r.fields[:0]
		own := false
		for _, f := range row.Fields {
			name, isOwn := run.metrics[f.Column]
			if !isOwn && f.Column != d.table.columns[0] {
				continue
			}
			if own = own || isOwn; !isOwn {
				name = d.Names[f.Column]
			}
			r.fields = append(r.fields, series.Field{Column: t.place(f.Column, name), Value: f.Value})
		}
		if own {
			t.table.Add(r.fields)
		}
	}
}
