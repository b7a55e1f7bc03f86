// Package parallel spreads short jobs over a few threads without allocating.
package parallel

import (
	"runtime"
	"sync/atomic"
	"time"
)

// linger is how long a helper polls for the next job before it exits. Waking a
// thread takes about as long as a mini-batch, so a sleeping helper would come
// too late.
const linger = 150 * time.Microsecond

// MaxWorkers is the size of the largest team.
const MaxWorkers = 32

// Job is work in independent shards. For results that do not depend on the
// number of threads, a shard writes to storage of its own and the caller
// combines the shards in order.
type Job interface {
	// Shard does one shard. No two calls at one time have the same worker.
	Shard(shard, worker int)
}

// Idler is a Job with some use for the time that a helper waits for the next one.
type Idler interface {
	// Idle does a little work, and reports whether to be called again. It runs
	// after Run has returned, so it may touch only what is the worker's own.
	Idle(worker int) bool
}

// Func is a Job written as a function.
type Func func(shard, worker int)

// Shard implements [Job].
func (f Func) Shard(shard, worker int) { f(shard, worker) }

// Team runs one job at a time, on the calling goroutine and on helpers that
// exit by themselves when the jobs stop coming.
type Team struct {
	stop    <-chan struct{}
	helpers []helper
	done    chan struct{}

	// Run writes these before it publishes the shards in unclaimed.
	job    Job
	shards int64

	unclaimed, unfinished atomic.Int64
	panicked              atomic.Pointer[any]
}

type helper struct {
	alive atomic.Bool
	run   func()
}

// NewTeam returns a team of the given size, or of one worker a core if that is
// not positive. Once stop is closed, shards are skipped.
func NewTeam(threads int, stop <-chan struct{}) *Team {
	if threads <= 0 {
		threads = min(runtime.NumCPU(), runtime.GOMAXPROCS(0))
	}
	t := &Team{stop: stop, helpers: make([]helper, min(threads, MaxWorkers)-1), done: make(chan struct{}, 1)}
	for i := range t.helpers {
		t.helpers[i].run = func() { t.help(i) }
	}
	return t
}

// Workers is the size of the team.
func (t *Team) Workers() int { return len(t.helpers) + 1 }

// Run does every shard and returns. A panic in one resumes in the caller.
func (t *Team) Run(job Job, shards int) {
	if shards <= 0 {
		return
	}
	t.job, t.shards = job, int64(shards)
	t.unfinished.Store(t.shards)
	t.unclaimed.Store(t.shards - 1)
	for i := range min(len(t.helpers), shards-1) {
		if h := &t.helpers[i]; !h.alive.Swap(true) {
			go h.run()
		}
	}
	t.do(0, 0) // always the caller's, so that an Idler can tell what comes next
	for t.claim(0) != nil {
	}
	if len(t.done) == 0 {
		for start := time.Now(); len(t.done) == 0 && time.Since(start) < linger; {
		}
	}
	<-t.done
	if p := t.panicked.Swap(nil); p != nil {
		panic(*p)
	}
}

func (t *Team) help(index int) {
	var idler Idler
	for since := time.Now(); time.Since(since) < linger; {
		if job := t.claim(index + 1); job != nil {
			since = time.Now()
			idler, _ = job.(Idler)
		} else if idler != nil && idler.Idle(index+1) {
			continue
		} else {
			idler = nil
		}
		runtime.Gosched()
	}
	t.helpers[index].alive.Store(false)
}

// claim does one shard, and returns its job, or nil if none was left.
func (t *Team) claim(worker int) Job {
	for {
		left := t.unclaimed.Load()
		if left == 0 {
			return nil
		}
		if t.unclaimed.CompareAndSwap(left, left-1) {
			job := t.job
			t.do(int(t.shards-left), worker)
			return job
		}
	}
}

func (t *Team) do(shard, worker int) {
	defer func() {
		if p := recover(); p != nil {
			kept := p
			t.panicked.Store(&kept)
		}
		if t.unfinished.Add(-1) == 0 {
			t.done <- struct{}{}
		}
	}()
	select {
	case <-t.stop:
	default:
		t.job.Shard(shard, worker)
	}
}

// Span returns the items of one shard, when count items are dealt out in runs
// that are multiples of grain.
func Span(shard, shards, count, grain int) (from, to int) {
	grains := (count + grain - 1) / grain
	return shard * grains / shards * grain, min(count, (shard+1)*grains/shards*grain)
}
