package session

import (
	"cmp"
	"errors"
	"time"

	"github.com/geotune/geotune/internal/source"
	"github.com/geotune/geotune/internal/trace"
)

// A program computes in its own process, so it takes no turns: a slow or silent
// one holds up nothing, and a quick one need not wait for the coordinator.
// Instead it is told every frame how far it may go.

var errWatched = errors.New("geotune did not start this run, so it cannot start it again: to fork or tune it, use --program")

// idleCheck is how often finished programs are looked at, for their last
// output, or a watched job that has started again.
const idleCheck = 250 * time.Millisecond

// logCheck is how often a run is looked at that takes no orders.
const logCheck = 50 * time.Millisecond

func (r *runner) independent() (source.Independent, bool) {
	s, ok := r.source.(source.Independent)
	return s, ok
}

// supervise refreshes the independent runs and renews their limits. It returns
// when to do so again, or zero if there are none.
func (s *Session) supervise() (wait time.Duration) {
	now := time.Now()
	elapsed := now.Sub(s.supervised).Seconds()
	s.supervised = now
	if s.following.list != nil {
		s.follow()
		wait = idleCheck
	}
	for _, r := range s.runners {
		independent, ok := r.independent()
		if !ok {
			continue
		}
		before := r.view
		if r.refresh(); moved(before, r.view) {
			s.changed()
		}
		independent.Allow(s.limit(r, elapsed))
		due := idleCheck
		if moving := !r.view.Finished() || r.view.Exiting; moving && r.view.Can.Steer {
			due = frame
		} else if moving {
			due = logCheck
		}
		wait = min(cmp.Or(wait, due), due)
	}
	return wait
}

func moved(a, b trace.Run) bool {
	sameOutput := len(a.Output) == len(b.Output) && (len(a.Output) == 0 || &a.Output[0] == &b.Output[0])
	samePlace := a.Now.Step == b.Now.Step && a.Now.Passes == b.Now.Passes && a.Series == b.Series
	sameState := a.Status == b.Status && a.Warning == b.Warning && a.Exiting == b.Exiting &&
		a.Rebuilding == b.Rebuilding && a.Rebuilt == b.Rebuilt
	return !sameOutput || !samePlace || !sameState || a.Declared != b.Declared || len(a.Changes) != len(b.Changes)
}

// limit says how far an independent run may go, so many seconds after the last time.
func (s *Session) limit(r *runner, elapsed float64) source.Limit {
	v, limit := &r.view, source.NoLimit
	switch {
	case v.Rebuilding && len(v.Seeds) == 0:
		limit.Step = v.Now.Step
		return limit
	case v.Rebuilding:
		limit.Passes = v.Now.Passes
		return limit
	case r.owed > 0:
		limit.Step = v.Now.Step + r.owed
		return limit
	case s.config.Paused || !r.moving():
		if len(v.Seeds) > 0 { // those behind catch up
			limit.Passes = v.Now.Passes
			return limit
		}
		return source.Limit{}
	}
	if speed := s.config.Speed; speed > 0 {
		// The pace applies from now on: a run neither waits for past speed nor catches up.
		if len(v.Trace) > 1 {
			r.allowed = max(r.allowed, v.Trace[len(v.Trace)-2].Passes)
		}
		r.allowed = min(r.allowed+speed*elapsed, v.Now.Passes+0.2*speed)
		if limit.Passes = r.allowed; r.allowed <= v.Now.Passes && len(v.Seeds) == 0 {
			return source.Limit{} // the same wait, with no new order each frame
		}
	}
	if r.holdAt > 0 {
		limit.Passes = min(limit.Passes, r.holdAt)
	}
	return limit
}

// whenIdle runs f as soon as a run is not computing in this process.
func (s *Session) whenIdle(r *runner, f func()) {
	if _, ok := r.independent(); ok {
		f()
	} else {
		s.betweenTurns(f)
	}
}

// canRestart returns an error if a run cannot be computed again.
func (s *Session) canRestart(r *runner) error {
	if !r.view.Can.Fork {
		return errWatched
	}
	return source.CheckPermitted(s.ctx, r.view.Recipe())
}

// withRestartable is with, for a command that computes a run again.
func (s *Session) withRestartable(id int, command func(*runner) error) error {
	return s.with(id, func(r *runner) error {
		if err := s.canRestart(r); err != nil {
			return err
		}
		return command(r)
	})
}

// Permit lets a saved command run, and carries on the runs that waited for that.
// Call it only when the user has seen the command and agreed.
func (s *Session) Permit(command string) error {
	return s.do(func() error {
		if err := source.Permit(s.ctx, command); err != nil {
			return err
		}
		for _, r := range s.runners {
			if r.dormant && source.CheckPermitted(s.ctx, r.view.Recipe()) == nil {
				r.view.Held = false
				r.view.Warning = ""
				r.dormant = false
				s.rebuild(r, nil)
			}
		}
		return nil
	})
}
