package session

import (
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/geotune/geotune/internal/source"
	"github.com/geotune/geotune/internal/trace"
)

// turnLength bounds a turn, to the end of a step, so that pictures stay fresh.
const turnLength = 25 * time.Millisecond

// runner is a run in a session. Its goroutine owns the source during a turn;
// the coordinator owns it between turns, and owns all the rest.
type runner struct {
	turns chan turn
	yield atomic.Bool
	// source is nil for a finished run that came from a file, and may be behind
	// view while that is being rebuilt.
	source source.Source
	view   trace.Run

	twin        *runner
	owner       *runner        // of a twin
	checkpoints []checkpoint   // in order
	inherited   []trace.Change // the parent's changes after the fork
	offset      float64        // its passes when the clock read zero
	holdAt      float64        // passes at which it is held, if not zero
	owed        int64          // single steps to take
	allowed     float64        // passes that the pace lets an independent source make
	dormant     bool           // it is unfinished, but its saved command or log was not permitted
	unrepeated  bool           // its past came out differently when it was computed again
}

// checkpoint is a copy of a source that is never advanced.
type checkpoint struct {
	passes float64
	state  source.Source
}

// turn says how far a run may go.
type turn struct {
	passes float64
	steps  int64
}

func (s *Session) work(r *runner) {
	var updated time.Time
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
			r.source.Advance(next.passes, next.steps, r.yield.Load)
			timer.Stop()
			if next.steps == 1 || time.Since(updated) > 4*turnLength || source.Picture(r.source).Finished() {
				source.UpdateDiagnostics(r.source)
				updated = time.Now()
			}
			s.reports <- struct{}{}
		}
	}
}

// moving reports whether the run goes forward with the clock.
func (r *runner) moving() bool {
	return !r.view.Finished() && !r.view.Held && !r.view.Rebuilding && (r.owner == nil || !r.owner.view.Held)
}

func (r *runner) position() float64 { return r.view.Now.Passes - r.offset }

// refresh shows the source, unless that has yet to catch up with what is shown.
func (r *runner) refresh() {
	v, next := &r.view, r.view
	r.source.Describe(&next.Record)
	done := next.Now.Passes / v.Now.Passes
	if _, independent := r.independent(); independent {
		if len(v.Seeds) == 0 && len(next.Seeds) == 0 { // its passes may repeat
			done = float64(next.Now.Step) / float64(v.Now.Step)
		}
		if !v.Rebuilding {
			done, r.owed = 1, max(0, r.owed-max(0, next.Now.Step-v.Now.Step))
		}
	}
	if !next.Finished() && done < 1 {
		v.Rebuilding, v.Rebuilt, v.Output = true, done, next.Output
		return
	}
	if r.unrepeated = r.unrepeated || v.Rebuilding && len(v.Seeds) == len(next.Seeds) && !trace.Repeats(*v, next); r.unrepeated {
		next.Warning = "Its past did not repeat when it was computed again, so its curve is the new one."
		if next.Can.Process() {
			next.Warning += " Take all its randomness from run.seed."
		}
	}
	*v, v.Rebuilding = next, false
	if r.holdAt > 0 && v.Now.Passes >= r.holdAt {
		v.Held, r.holdAt = true, 0
	}
	if v.Finished() {
		v.Held, r.owed = false, 0
	}
}

// release lets go of the run's state.
func (r *runner) release() {
	if r.source != nil {
		r.source.Close()
	}
	r.source, r.checkpoints, r.inherited, r.holdAt, r.owed = nil, nil, nil, 0, 0
}

// checkpointsFor shares out the memory for checkpoints.
func (s *Session) checkpointsFor(r *runner) int {
	const bytes = 24 << 20
	each := source.Bytes(r.source)
	if each == 0 || r.owner != nil {
		return 0
	}
	return min(bytes/each/max(len(s.runners), 1), 32)
}

// checkpoint keeps a copy of the state about once a pass, so that a fork from
// the past has little to recompute. Over the limit, the most crowded ones go.
func (r *runner) checkpoint(limit int) {
	now := source.Picture(r.source)
	passes := func(i int) float64 {
		switch {
		case i < 0:
			return 0
		case i == len(r.checkpoints):
			return now.Now.Passes
		}
		return r.checkpoints[i].passes
	}
	gap := now.Now.Passes - passes(len(r.checkpoints)-1)
	if limit > 0 && !now.Finished() && gap >= max(1, now.Now.Passes/float64(2*limit)) {
		r.checkpoints = append(r.checkpoints, checkpoint{now.Now.Passes, source.Clone(r.source)})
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
func (r *runner) stateBefore(passes float64) source.Source {
	if r.source != nil {
		if now := source.Picture(r.source); !now.Finished() && now.Now.Passes <= passes {
			return source.Clone(r.source)
		}
	}
	for _, c := range slices.Backward(r.checkpoints) {
		if c.passes <= passes {
			return source.Clone(c.state)
		}
	}
	return nil
}
