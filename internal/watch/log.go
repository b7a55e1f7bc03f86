package watch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/geotune/geotune/internal/program"
	"github.com/geotune/geotune/internal/program/logs"
	"github.com/geotune/geotune/internal/program/logs/tfevents"
	"github.com/geotune/geotune/internal/series"
	"github.com/geotune/geotune/internal/trace"
)

// A log that has just grown is polled often, and an idle one seldom, as it may be on a cluster's disk.
const (
	busyPoll = 50 * time.Millisecond
	idlePoll = 500 * time.Millisecond
)

// log is a file, a pipe or a folder of event files. It belongs to the goroutine that reads the logs.
type log struct {
	path    string
	found   bool // below a folder, and not named by the user
	columns trace.Columns
	limit   int // of each table

	reader logs.Reader // nil until its first bytes have said what it is
	// ours says that it follows geotune's protocol, or is its CSV, so that package program reads it.
	ours     bool
	events   bool
	piped    bool
	parts    []*part
	tooMany  bool // of runs
	rejected bool // it was found, and has shown itself to be no log

	reads   int // polls that brought something
	drained bool
	ended   bool
	fault   error
	stale   bool // its runs' pictures are out of date
	grewAt  time.Time
	due     time.Time
}

// part is one run of a log.
type part struct {
	name  string
	table *series.Table
}

func (l *log) table(name string) *series.Table {
	for _, p := range l.parts {
		if p.name == name {
			return p.table
		}
	}
	if len(l.parts) == maxRuns {
		l.tooMany = true
		return nil
	}
	table := series.NewTable()
	table.X = l.columns.X
	table.Y = l.columns.Y
	l.parts = append(l.parts, &part{name: strings.Clone(name), table: table})
	for _, p := range l.parts { // they share the log's room
		p.table.Limit = max(l.limit/len(l.parts), leastLimit)
	}
	return table
}

// begin chooses the reader by the log's first bytes. It does nothing if there are none yet.
func (l *log) begin(ctx context.Context, final bool) {
	var head []byte
	follower, piped := program.Follow(ctx, l.path)
	l.piped = piped
	if stream, ok := follower.(*logs.Stream); ok {
		select {
		case <-stream.Ended():
			final = true
		default:
			final = false
		}
		head = stream.Peek()
	} else if info, err := os.Stat(l.path); err == nil {
		l.grewAt = lastWritten(l.path, info)
		l.events = info.IsDir()
		head = readHead(l.path)
	}
	switch {
	case l.events || !piped && tfevents.Is(head):
		l.events = true
		l.reader = tfevents.Follow(l.path, l.table)
	case program.IsOurs(l.path, head) && (!l.found || !program.IsExport(head)):
		l.ours = true
	case l.found && isSavedFile(head):
		l.rejected = true
	case len(head) > 0 || final:
		l.reader = logs.NewText(follower, l.table)
	}
}

func readHead(path string) []byte {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close() //nolint:errcheck // It was only read.
	head, _ := io.ReadAll(io.LimitReader(file, 4096))
	return head
}

// poll reads some of what is new, and reports whether there was any. If final is set, an empty file will stay so.
func (l *log) poll(ctx context.Context, final bool) (more bool) {
	defer func() {
		if p := recover(); p != nil {
			l.fault = fmt.Errorf("internal error: %v", p)
			l.ended = true
			l.stale = true
		}
	}()
	if l.reader == nil && l.open() {
		l.begin(ctx, final)
		l.stale = l.ours
	}
	now := time.Now()
	l.due = now.Add(busyPoll)
	if l.reader == nil || !l.open() {
		return false
	}
	more, err := l.reader.Poll()
	if errors.Is(err, io.EOF) {
		l.finish(true)
		return more
	}
	l.stale = l.stale || more || (err == nil) != (l.fault == nil)
	l.fault = err
	if more && (l.drained || l.piped) {
		l.grewAt = now
	}
	l.drained = l.drained || !more
	l.due = now.Add(min(max(now.Sub(l.grewAt)/4, busyPoll), idlePoll))
	if more {
		l.due = now
		l.reads++
	}
	// A folder may hold a large table of data, which is not worth reading to its end.
	const enough = 8
	if l.found && !l.events && l.reads == enough && more && len(l.parts) > 0 && len(l.shown()) == 0 {
		l.reject()
	}
	return more
}

// open reports whether the log is still to be read here.
func (l *log) open() bool { return !l.ours && !l.rejected && !l.ended }

func (l *log) finish(ended bool) {
	if l.reader != nil && l.open() {
		l.reader.Finish(ended)
		l.ended = ended
		l.stale = true
	}
}

func (l *log) reject() {
	l.close()
	l.rejected = true
	l.parts = nil
}

func (l *log) close() {
	if l.reader != nil {
		l.reader.Close()
	}
}

// shown returns the parts that are runs. A file that was only found must look like a log, not data or settings.
func (l *log) shown() (shown []*part) {
	for _, p := range l.parts {
		set := p.table.Snapshot()
		if len(set.Metrics()) == 0 {
			continue
		}
		main := set.Metrics()[0]
		progresses := series.IsCounter(set.X()) || set.X() != series.Row && len(set.Names()) == 2 ||
			series.DirectionOf(main) != series.Neither
		if !l.found || l.events || progresses && set.Curve(series.Query{Y: main, Most: 4}).Count > 1 {
			shown = append(shown, p)
		}
	}
	return shown
}

// whyEmpty explains a log that has no run to show.
func (l *log) whyEmpty() string {
	switch {
	case l.fault != nil:
		return "it cannot be read: " + l.fault.Error()
	case l.reader == nil:
		return "it is empty"
	}
	for _, p := range l.parts {
		if names := p.table.Snapshot().Names(); len(names) > 0 {
			return "it has nothing to plot against its counters: " + listColumns(names)
		}
	}
	return l.reader.WhyEmpty()
}

// lastWritten returns when a file, or any file in a folder, was last written.
// A folder's own time is only that of its newest file's making.
func lastWritten(path string, info os.FileInfo) time.Time {
	last := info.ModTime()
	if !info.IsDir() {
		return last
	}
	entries, _ := os.ReadDir(path) // its reader reports a folder that cannot be read
	for _, entry := range entries {
		if file, err := entry.Info(); err == nil && file.ModTime().After(last) {
			last = file.ModTime()
		}
	}
	return last
}
