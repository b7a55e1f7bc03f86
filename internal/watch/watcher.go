package watch

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/geotune/geotune/internal/program"
	"github.com/geotune/geotune/internal/source/origin"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// waitingPart marks the origin of the run that stands for a path with nothing to show.
const waitingPart = "(nothing yet)"

// Watcher reads logs as they grow, on one goroutine for all of them. It is safe for concurrent use.
type Watcher struct {
	collection *collection
	stop       context.CancelFunc
	stopped    chan struct{}

	mu      sync.Mutex
	recipes []trace.Recipe
	records map[origin.Origin]trace.Record
}

type watcherKey struct{}

// Start begins to follow paths that [program.PermitLog] has permitted. Under the
// context that it returns, [Open] finds their runs.
func Start(ctx context.Context, paths []string, columns trace.Columns) (context.Context, *Watcher, error) {
	c, err := newCollection(ctx, paths, columns)
	if err != nil {
		return ctx, nil, err
	}
	w := &Watcher{collection: c, stopped: make(chan struct{}), records: map[origin.Origin]trace.Record{}}
	// Short logs are whole in the first frame, so that their runs are numbered in order.
	for end := time.Now().Add(300 * time.Millisecond); time.Until(c.poll(ctx)) <= 0 && time.Now().Before(end); {
	}
	w.publish()
	var reading context.Context
	reading, w.stop = context.WithCancel(ctx)
	go w.follow(reading)
	return context.WithValue(ctx, watcherKey{}, w), w, nil
}

// Close stops reading, and returns notes on what was left out.
func (w *Watcher) Close() []string {
	w.stop()
	<-w.stopped
	w.collection.close()
	return w.collection.notes()
}

// Recipes lists the runs as they are now. One may vanish, if it only stood for runs to come.
func (w *Watcher) Recipes() []trace.Recipe {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.recipes
}

func (w *Watcher) follow(ctx context.Context) {
	defer close(w.stopped)
	var searchAt, publishAt time.Time
	for ctx.Err() == nil {
		searchAt = throttled(searchAt, time.Second, 100, func() { w.collection.search(ctx) })
		next := w.collection.poll(ctx)
		if slices.ContainsFunc(w.collection.logs(), func(l *log) bool { return l.stale }) {
			publishAt = throttled(publishAt, busyPoll/2, 4, w.publish)
			if time.Until(publishAt) > 0 && publishAt.Before(next) {
				next = publishAt
			}
		}
		select {
		case <-ctx.Done():
		case <-time.After(time.Until(next)):
		}
	}
}

// throttled does some work if it is due, and returns when it next is: after a
// least wait, and late enough that it takes no more than one part in so many of the time.
func throttled(due time.Time, least time.Duration, parts int64, work func()) time.Time {
	begin := time.Now()
	if begin.Before(due) {
		return due
	}
	work()
	return begin.Add(max(least, time.Duration(parts)*time.Since(begin)))
}

// publish brings the runs' pictures up to date.
func (w *Watcher) publish() {
	var recipes []trace.Recipe
	fresh := map[origin.Origin]trace.Record{}
	entries := w.collection.entries()
	for _, r := range w.collection.roots {
		if !slices.ContainsFunc(entries, func(e entry) bool { return e.root == r }) {
			record := r.waiting()
			recipes = append(recipes, trace.Recipe{Origin: record.Origin})
			fresh[record.Origin] = record
		}
	}
	for _, e := range entries {
		recipe := e.recipe()
		recipes = append(recipes, recipe)
		// Only this goroutine writes the records, so it may read them unlocked.
		was, known := w.records[recipe.Origin]
		if e.part != nil && (e.log.stale || !known || was.Method != safeTitle(e.title)) {
			fresh[recipe.Origin] = e.log.describe(e.part, e.title)
		}
	}
	for _, l := range w.collection.logs() {
		l.stale = false
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.recipes = recipes
	for from, record := range fresh {
		w.records[from] = record
	}
}

// waiting returns the run that stands for a root with none.
func (r *root) waiting() trace.Record {
	record := blankRecord(origin.Origin{Log: r.path, Part: waitingPart}, BaseName(r.path))
	record.Can.KeepRecord = true // there is nothing to lose
	if !r.folder && r.logs[0].ended {
		record.Status = optim.Failed
		record.Message = r.whyEmpty()
	} else {
		record.Warning = "Nothing to show yet, as " + r.whyEmpty() + "."
	}
	return record
}

// Run is the source of one watched run. It computes nothing, and cannot be steered.
type Run struct {
	watcher *Watcher
	origin  origin.Origin
	frozen  bool
}

// Open returns the source of a run that the context's watcher reads, or nil if it reads no such run.
func Open(ctx context.Context, recipe trace.Recipe) *Run {
	w, _ := ctx.Value(watcherKey{}).(*Watcher)
	if w == nil {
		return nil
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if _, known := w.records[recipe.Origin]; !known {
		return nil
	}
	return &Run{watcher: w, origin: recipe.Origin}
}

// Describe brings a record up to date, unless its picture is paused.
func (r *Run) Describe(record *trace.Record) {
	if r.frozen && record.Origin == r.origin {
		return
	}
	r.watcher.mu.Lock()
	defer r.watcher.mu.Unlock()
	*record = r.watcher.records[r.origin]
}

// Allow pauses the picture of a running log, or lets it go on. The log itself cannot be paused.
func (r *Run) Allow(limit program.Limit) {
	r.watcher.mu.Lock()
	defer r.watcher.mu.Unlock()
	r.frozen = limit == program.Limit{} && r.watcher.records[r.origin].Status == optim.Running
}

// Advance waits a moment, as the log grows at its own pace.
func (r *Run) Advance(float64, int64, func() bool) { time.Sleep(busyPoll) }

// Steer does nothing.
func (r *Run) Steer([]trace.Change, float64) {}

// Close does nothing: the watcher holds the files.
func (r *Run) Close() {}
