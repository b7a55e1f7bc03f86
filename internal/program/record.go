package program

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/geotune/geotune/internal/program/logs"
	"github.com/geotune/geotune/internal/source/origin"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// record turns the lines of a log into a run. It is a [logs.Sink].
type record struct {
	title string // until the log gives one
	// referee is nil for a log that geotune only watches.
	referee *referee
	// These hear of those messages, once the run shows them.
	onStart   func()
	onDeclare func(optim.Params)
	onSet     func(optim.Params)
	// onFirstSample comes before that sample is taken.
	onFirstSample func()

	decoder logs.Decoder
	layout  layout
	series  trace.Collector
	run     trace.Run // its Params are those in force, and its Changes those made

	started       bool     // the log has declared its method
	open          bool     // it may declare more parameters
	statusFollows bool     // it has ended, and its folder is to have its exit status
	unread        []string // parameters that it has not read since they changed
	logged        bool     // the trace has more than a blank start
	startStep     int64    // the samples before the latest start
	baseSeconds   float64
	rewinds       int
	unplaced      int // rows with no x
	warning       string
}

func newRecord(title string, columns trace.Columns) *record {
	spec := untitledSpec(title)
	return &record{
		title: title, layout: newLayout(columns),
		onStart: func() {}, onDeclare: func(optim.Params) {}, onSet: func(optim.Params) {}, onFirstSample: func() {},
		run: trace.Run{Record: trace.Record{
			Method: spec.Name, Declared: spec, Seed: 1, Status: optim.Running, Initial: optim.Params{}, Params: optim.Params{},
			Trace: []trace.Sample{trace.Blank()}, Now: trace.Blank(),
		}},
	}
}

// readFrom makes the record that of a log, which can be steered only through a run folder.
func (r *record) readFrom(path string, t target) {
	r.run.Origin = origin.Origin{Log: path}
	r.run.Can = r.run.Origin.Abilities()
	r.run.Can.Steer = t.folder != ""
}

// fail ends the run, unless it has ended.
func (r *record) fail(err error) {
	if !r.run.Finished() {
		r.run.Status, r.run.Message = optim.Failed, clean(err.Error(), 2*maxText)
	}
}

func (r *record) Restart() { r.decoder.Restart() }

func (r *record) TooLong() {
	if r.referee != nil {
		r.fail(fmt.Errorf("it logged a line of more than %d bytes: is its point too large?", r.referee.maxLine()))
	} else {
		r.warning = fmt.Sprintf("Lines of more than %d bytes were left out.", logs.MaxLine)
	}
}

func (r *record) Line(line []byte) {
	if row, ok := r.decoder.Decode(line); ok {
		r.take(row, line)
	}
}

func (r *record) take(row *logs.Row, line []byte) {
	switch ended := r.run.Finished(); {
	case row.Message && (!ended || r.referee == nil): // a job may be started again
		r.message(line)
	case !row.Message && !ended:
		r.sample(&r.decoder, row)
	}
}

// endStatus is the status of a run that came to its own end.
func endStatus(last trace.Sample) optim.Status {
	if last.Step > 0 && math.IsNaN(last.Error-last.Error) {
		return optim.Diverged
	}
	return trace.Ended
}

func (r *record) sample(d *logs.Decoder, row *logs.Row) {
	l, run := &r.layout, &r.run
	if run.Now.Step == 0 {
		if r.onFirstSample(); run.Finished() {
			return
		}
	}
	if l.y == unknown {
		l.find(d, row)
	}
	if l.x == unknown {
		return
	}
	e := l.read(d.Names, row)
	if e.Step = run.Now.Step + 1; l.x == rowCount {
		e.Passes = float64(e.Step)
	}
	if math.IsNaN(e.Passes - e.Passes) {
		run.Now.Step = e.Step // the program counted it
		r.unplaced++
		return
	}
	if e.Passes = max(e.Passes, 0); e.Passes < run.Now.Passes {
		r.goBack(&e.Sample)
	}
	if e.Seconds+r.baseSeconds < run.Now.Seconds { // a clock that began again
		r.baseSeconds = run.Now.Seconds - e.Seconds
	}
	if e.Seconds += r.baseSeconds; !(e.Seconds >= run.Now.Seconds) || math.IsInf(e.Seconds, 0) {
		e.Seconds = run.Now.Seconds
	}
	if r.referee != nil && !r.referee.measure(r, &e, row.Point) {
		return
	}
	e.Evaluations = max(e.Evaluations, run.Now.Evaluations)
	r.add(e)
	if r.referee != nil {
		run.Status = r.referee.judge(e, l.names.Y)
	}
}

func (r *record) add(e entry) {
	run := &r.run
	if e.hasY || e.hasMore {
		if !r.logged {
			run.Trace, r.logged = nil, true
		}
		run.Trace = trace.Append(run.Trace, e.Sample)
		r.series.Add(&e.Sample, r.columns(), r.layout.curves)
	}
	if !e.hasY {
		e.Error = run.Now.Error
	}
	run.Now = e.Sample
}

// goBack handles an x that runs backwards. In a log that is a job resumed from
// a checkpoint, or begun again, so the new samples replace the old. A program
// that geotune started leaves no log behind, so all its samples are kept.
func (r *record) goBack(s *trace.Sample) {
	run := &r.run
	r.rewinds++
	r.warning = fmt.Sprintf("Its %s went back from %g to %g", r.layout.names.X, run.Now.Passes, s.Passes)
	if r.rewinds > 1 {
		r.warning += fmt.Sprintf(" (%d times in all)", r.rewinds)
	}
	if r.referee != nil {
		r.warning += ": log a running total."
		s.Passes = run.Now.Passes
		return
	}
	r.warning += ", and the later samples replace the earlier."
	kept := sort.Search(len(run.Trace), func(i int) bool { return run.Trace[i].Passes >= s.Passes })
	if r.logged = kept > 0; r.logged {
		run.Trace = run.Trace[:kept:kept]
	} else {
		run.Trace = []trace.Sample{trace.Blank()}
	}
	run.Now, r.baseSeconds = run.Trace[len(run.Trace)-1], 0
	run.Changes = slices.Clone(run.Changes)
	for i := range run.Changes {
		run.Changes[i].Passes = min(run.Changes[i].Passes, s.Passes)
	}
}

// columns has the log's own names for passes and error, unless geotune measures the error.
func (r *record) columns() trace.Columns {
	if r.layout.keepY && r.referee.measured {
		return trace.Columns{}
	}
	return r.layout.names
}

// describe fills in a run, with more changes than those made.
func (r *record) describe(into *trace.Record, more []trace.Change) {
	run := &r.run
	*into = run.Record
	into.Warning = r.warning
	into.Trace = slices.Clip(run.Trace)
	into.Curves = slices.Clip(r.layout.curves)
	switch left := r.unplaced + r.decoder.Damaged; {
	case r.warning != "":
	case r.layout.overflow:
		into.Warning = fmt.Sprintf("Only its first %d curves are kept.", r.layout.most)
	case left > 0:
		into.Warning = fmt.Sprintf("Lines that are damaged, or have no %s, were left out: %d.", cmp.Or(r.layout.names.X, "x"), left)
	}
	if len(r.unread) > 0 {
		into.Warning = strings.TrimSpace(unreadWarning(r.unread) + " " + into.Warning)
	}
	into.Columns = r.columns()
	if r.logged {
		into.Series = r.series.Snapshot()
	}
	into.SetPlan(slices.Concat(run.Changes, more))
}
