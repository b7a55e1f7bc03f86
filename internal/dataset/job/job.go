// Package job runs the stages of a load on all cores, with cancellation and progress.
package job

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// Job is one load. The zero value reports nothing and is never cancelled.
type Job struct {
	Context  context.Context
	Progress func(stage string, fraction float64)
}

// Report tells of progress, and returns an error if the load was cancelled.
func (j Job) Report(stage string, fraction float64) error {
	if j.Progress != nil {
		j.Progress(stage, fraction)
	}
	if j.Context == nil {
		return nil
	}
	return j.Context.Err()
}

// Quiet returns j without its progress reports.
func (j Job) Quiet() Job { return Job{Context: j.Context} }

// Each calls work for 0 to n-1 in parallel and returns the error of the lowest index. Progress is
// reported on the calling goroutine only.
func (j Job) Each(stage string, n int, work func(i int) error) error {
	var (
		next    atomic.Int64
		mu      sync.Mutex
		first   error
		firstAt = n
		workers sync.WaitGroup
	)
	run := func(j Job) {
		for i := int(next.Add(1) - 1); i < n; i = int(next.Add(1) - 1) {
			err := j.Report(stage, float64(i)/float64(n))
			if err == nil {
				err = Guard(func() error { return work(i) })
			}
			if err != nil {
				next.Store(int64(n))
				mu.Lock()
				if i < firstAt {
					first, firstAt = err, i
				}
				mu.Unlock()
			}
		}
	}
	for range min(runtime.GOMAXPROCS(0), n) - 1 {
		workers.Go(func() { run(j.Quiet()) })
	}
	run(j)
	workers.Wait()
	if first != nil {
		return first
	}
	return j.Report(stage, 1)
}

// Crash is a panic caught by Guard.
type Crash struct{ Cause string }

func (c *Crash) Error() string {
	return "reading stopped unexpectedly (" + c.Cause + "); the file may have changed meanwhile, or a disk may be full"
}

// Guard turns a panic in work, or a fault on a mapped file that shrank, into a *Crash.
func Guard(work func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = &Crash{fmt.Sprint(cause)}
		}
	}()
	return work()
}

// Part returns a job whose whole progress is reported as the stretch from start to end of j's.
func (j Job) Part(start, end float64) Job {
	if report := j.Progress; report != nil {
		j.Progress = func(stage string, fraction float64) { report(stage, start+(end-start)*fraction) }
	}
	return j
}
