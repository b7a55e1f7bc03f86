// Package parallel spreads short jobs over a few threads without allocating.
package parallel

import (
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"time"

	"golang.org/x/sys/cpu"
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
	stop     <-chan struct{}
	helpers  []helper
	panicked atomic.Pointer[any]
	asleep   atomic.Bool // the caller is waiting on wake
	wake     chan struct{}

	// A cache line can take a quarter of a microsecond to change cores, so a job
	// is offered on one line and reported on another.
	_ cpu.CacheLinePad
	// Run writes these before it publishes the shards in unclaimed.
	job       Job
	shards    int64
	unclaimed atomic.Int64

	_      cpu.CacheLinePad
	helped atomic.Int64 // shards that helpers have finished, in all jobs
	_      cpu.CacheLinePad
	owed   int64 // shards that they have claimed, as far as the caller knows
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
	t := &Team{stop: stop, helpers: make([]helper, min(threads, MaxWorkers)-1), wake: make(chan struct{}, 1)}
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
	t.unclaimed.Store(t.shards - 1)
	for i := range min(len(t.helpers), shards-1) {
		if h := &t.helpers[i]; !h.alive.Load() {
			h.alive.Store(true)
			go h.run()
		}
	}
	t.do(job, 0, 0) // always the caller's, so that an Idler can tell what comes next
	for t.owed += int64(shards - 1); t.claim(0) != nil; {
		t.owed--
	}
	t.await()
	if p := t.panicked.Load(); p != nil {
		t.panicked.Store(nil)
		panic(*p)
	}
}

// await returns once the helpers have finished their shards.
func (t *Team) await() {
	if t.helped.Load() == t.owed {
		return
	}
	for start := time.Now(); time.Since(start) < linger; {
		if t.helped.Load() == t.owed {
			return
		}
	}
	for t.asleep.Store(true); t.helped.Load() != t.owed; {
		<-t.wake
	}
	t.asleep.Store(false)
}

func (t *Team) help(index int) {
	// A fault on a mapped file that has shrunk then reaches the caller of Run, as a panic.
	debug.SetPanicOnFault(true)
	var idler Idler
	for since := time.Now(); time.Since(since) < linger; {
		if job := t.claim(index + 1); job != nil {
			t.report()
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

func (t *Team) report() {
	if t.helped.Add(1); t.asleep.Load() {
		select {
		case t.wake <- struct{}{}:
		default:
		}
	}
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
			t.do(job, int(t.shards-left), worker)
			return job
		}
	}
}

func (t *Team) do(job Job, shard, worker int) {
	defer func() {
		if p := recover(); p != nil {
			kept := p
			t.panicked.Store(&kept)
		}
	}()
	select {
	case <-t.stop:
	default:
		job.Shard(shard, worker)
	}
}

// Span returns the items of one shard, when count items are dealt out in runs
// that are multiples of grain.
func Span(shard, shards, count, grain int) (from, to int) {
	grains := (count + grain - 1) / grain
	return shard * grains / shards * grain, min(count, (shard+1)*grains/shards*grain)
}
