package watch

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"

	"github.com/geotune/geotune/internal/dataset/table"
	"github.com/geotune/geotune/internal/program"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/series"
	"github.com/geotune/geotune/internal/source/origin"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

func isSavedFile(head []byte) bool { return bytes.HasPrefix(head, []byte(`{"format":"geotune-`)) }

func nameOf(path string) string { return safetext.Line(program.NameOf(path)) }

// safeTitle keeps the end of a long name, where paths differ.
func safeTitle(title string) string {
	const longest = 120
	runes := []rune(safetext.Line(title))
	if len(runes) > longest {
		return "…" + string(runes[len(runes)-longest+1:])
	}
	return string(runes)
}

// blankRecord is a run with no samples.
func blankRecord(from origin.Origin, title string) trace.Record {
	title = safeTitle(title)
	r := trace.Record{
		Method: title, Declared: &optim.Spec{Name: title, Title: title, Help: "It is read from " + nameOf(from.Log) + "."},
		Origin: from, Can: from.Abilities(), Seed: 1, Status: optim.Running,
		Initial: optim.Params{}, Params: optim.Params{}, Trace: []trace.Sample{trace.Blank()}, Now: trace.Blank(),
	}
	r.Can.Steer = false
	return r
}

// describe returns one run of a log as it stands.
func (l *log) describe(p *part, title string) trace.Record {
	r := blankRecord(origin.Origin{Log: l.path, Part: p.name}, title)
	r.Can.KeepRecord = !l.piped
	r.GrewAt = l.grewAt
	set := p.table.Snapshot()
	curve := r.ShowSeries(set)
	switch {
	case curve.Diverged:
		r.Status = optim.Diverged
	case l.ended:
		r.Status = trace.Ended
	}
	r.Warning = safetext.Line(strings.Join(l.warnings(set, curve), " "))
	return r
}

func (l *log) warnings(set *series.Set, curve series.Curve) (all []string) {
	warn := func(format string, args ...any) { all = append(all, fmt.Sprintf(format, args...)) }
	if l.fault != nil {
		warn("It cannot be read just now: %v.", l.fault)
	}
	if lack := lacking(set, l.columns); lack != "" {
		warn("Nothing to show, as %s.", lack)
		return all
	}
	if curve.Diverged {
		warn("Its %s is no longer finite.", set.Y())
	}
	if curve.Resumes > 0 {
		times := ""
		if curve.Resumes > 1 {
			times = fmt.Sprintf(" (%d times in all)", curve.Resumes)
		}
		warn("Its %s went back from %g to %g%s, and the later samples replace the earlier.",
			set.X(), curve.ResumedFrom, curve.ResumedAt, times)
	}
	if curve.Strays > 0 {
		warn("Values of %s that have no %s, or one out of turn, were left out: %d.", set.Y(), set.X(), curve.Strays)
	}
	if set.Thinned() {
		warn("It is too long to hold whole, so only some of its rows are kept.")
	}
	if set.Overflowed() {
		warn("Only its first %d series are kept.", series.MaxColumns)
	}
	if l.tooMany {
		warn("Only its first %d runs are kept.", maxRuns)
	}
	return append(all, l.reader.Warnings()...)
}

// lacking says which column that the user asked for is not in a log, if any.
func lacking(set *series.Set, asked trace.Columns) string {
	missing := ""
	if asked.Y != "" && set.Find(asked.Y) == "" {
		missing = asked.Y
	}
	if asked.X != "" && !set.HasX(asked.X) {
		missing = cmp.Or(missing, asked.X)
	}
	if missing == "" {
		return ""
	}
	return fmt.Sprintf("it has no column %s: %s", safetext.Line(missing), listColumns(set.Names()))
}

func listColumns(names []string) string { return "its columns are " + table.List(names, 20) }
