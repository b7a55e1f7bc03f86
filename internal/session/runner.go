package session

import (
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/geotune/geotune/optim"
)

// turnLength bounds a turn, to the end of a step, so that pictures stay fresh.
const turnLength = 25 * time.Millisecond

// runner is a run in a session. Its goroutine owns the trial during a turn; the
// coordinator owns it between turns, and owns all the rest.
type runner struct {
	turns chan turn
	yield atomic.Bool
	// trial is nil for a finished run that came from a file, and may be behind
	// view while that is being rebuilt.
	trial *Trial
	view  Run

	checkpoints []*Trial // in order, never advanced
	inherited   []Change // the parent's changes after the fork
	offset      float64  // its passes when the clock read zero
	holdAt      float64  // passes at which it is held, if not zero
	owed        int64    // single steps to take
}

// turn says how far a run may go.
type turn struct {
	passes float64
	steps  int64
}

func (s *Session) work(r *runner) {
	var inspected time.Time
	timer := time.AfterFunc(time.Hour, func() { r.yield.Store(true) })
	defer timer.Stop()
	for {
		select {
		case <-s.ctx.Done():
			return
		case next, open := <-r.turns:
			if !open {
				return
			}
			timer.Reset(turnLength)
			r.trial.advance(next.passes, next.steps, r.yield.Load)
			timer.Stop()
			ended := r.trial.status != optim.Running
			if r.trial.status != optim.Failed && (ended || next.steps == 1 || time.Since(inspected) > 4*turnLength) {
				r.trial.inspect()
				inspected = time.Now()
			}
			s.reports <- struct{}{}
		}
	}
}

// moving reports whether the run goes forward with the clock.
func (r *runner) moving() bool { return !r.view.Finished() && !r.view.Held && !r.view.Rebuilding }

func (r *runner) position() float64 { return r.view.Now.Passes - r.offset }

// refresh shows the trial, unless that has yet to catch up with what is shown.
func (r *runner) refresh() {
	v := &r.view
	v.Rebuilding = r.trial.status == optim.Running && r.trial.now.Passes < v.Now.Passes
	if v.Rebuilding {
		v.Rebuilt = r.trial.now.Passes / v.Now.Passes
		return
	}
	r.trial.fill(v)
	if r.holdAt > 0 && v.Now.Passes >= r.holdAt {
		v.Held, r.holdAt = true, 0
	}
	if v.Finished() {
		v.Held, r.owed = false, 0
	}
}

// checkpointsPerRun shares out the memory for checkpoints.
func (s *Session) checkpointsPerRun() int {
	const bytes, vectorsEach = 24 << 20, 16
	each := 8 * vectorsEach * len(s.busy.trial.method.Point())
	return min(bytes/each/max(len(s.runners), 1), 32)
}

// checkpoint keeps a copy of the state about once a pass, so that a fork from
// the past has little to recompute. Over the limit, the most crowded ones go.
func (r *runner) checkpoint(limit int) {
	passes := func(i int) float64 {
		switch {
		case i < 0:
			return 0
		case i == len(r.checkpoints):
			return r.trial.now.Passes
		}
		return r.checkpoints[i].now.Passes
	}
	gap := r.trial.now.Passes - passes(len(r.checkpoints)-1)
	if limit > 0 && r.trial.status == optim.Running && gap >= max(1, r.trial.now.Passes/float64(2*limit)) {
		r.checkpoints = append(r.checkpoints, r.trial.clone())
	}
	for len(r.checkpoints) > limit {
		crowded, least := 0, math.Inf(1)
		for i := range r.checkpoints {
			if span := passes(i+1) - passes(i-1); span < least {
				crowded, least = i, span
			}
		}
		r.checkpoints = slices.Delete(r.checkpoints, crowded, crowded+1)
	}
}

// stateBefore returns a copy of the latest state held that is not past the
// given passes, or nil if there is none.
func (r *runner) stateBefore(passes float64) *Trial {
	for _, t := range slices.Backward(append(slices.Clip(r.checkpoints), r.trial)) {
		if t != nil && t.status == optim.Running && t.now.Passes <= passes {
			return t.clone()
		}
	}
	return nil
}
