package session

import (
	"math"
	"time"
)

// clock counts the passes that the runs may have made. It decides when they
// step and never how, so pacing cannot change their numbers.
type clock struct {
	passes float64
	at     time.Time
}

// frame is the shortest wait worth making.
const frame = 15 * time.Millisecond

// dispatch gives a turn to the run that needs one. If none is due yet, it
// returns how long to wait, or zero to wait for a command.
func (s *Session) dispatch() time.Duration {
	now := time.Now()
	elapsed := now.Sub(s.clock.at).Seconds()
	s.clock.at = now

	var last *runner // the moving run that is furthest behind
	for _, r := range s.withTwins() {
		switch _, independent := r.independent(); {
		case independent:
		case r.view.Rebuilding:
			s.give(r, turn{r.view.Now.Passes, math.MaxInt64})
			return 0
		case r.owed > 0:
			r.owed--
			s.give(r, turn{math.Inf(1), 1})
			return 0
		case r.moving() && (last == nil || r.position() < last.position()):
			last = r
		}
	}
	if last == nil || s.config.Paused {
		return 0
	}

	behind, speed := last.position(), s.config.Speed
	until := behind + 1
	if speed == 0 {
		s.clock.passes = behind
	} else {
		// The clock waits for a slow machine, or the runs would fall out of step.
		s.clock.passes = min(s.clock.passes+speed*elapsed, behind+0.2*speed)
		// A turn shorter than a frame would keep a core busy with handing over.
		if until = s.clock.passes; until < behind+speed*frame.Seconds()/2 {
			return frame + time.Duration(min(max(behind-until, 0)/speed, 1)*float64(time.Second))
		}
	}
	until += last.offset
	if last.holdAt > 0 {
		until = min(until, last.holdAt)
	}
	s.give(last, turn{until, math.MaxInt64})
	return 0
}

func (s *Session) give(r *runner, t turn) {
	s.busy = r
	r.yield.Store(false)
	r.turns <- t
}

// joinClock makes a run go on from where it is, at the pace of the others.
func (s *Session) joinClock(r *runner) {
	if r.offset = r.view.Now.Passes - s.clock.passes; r.twin != nil {
		r.twin.offset = r.offset
	}
}
