package session

import (
	"math"
	"slices"
	"sort"

	"github.com/geotune/geotune/optim"
)

// Now is the Passes of a [ForkPoint] at wherever the run has got to.
var Now = math.Inf(1)

// ForkPoint says where and how to fork.
type ForkPoint struct {
	// Passes is taken back to the nearest sample. A finished run forks no later
	// than the sample before its last.
	Passes float64
	// Fresh leaves out the parent's changes from that point on. Otherwise they
	// come in their turn, so that an untouched fork repeats its parent.
	Fresh bool
	// Hold makes the fork wait, to be changed at exactly that point.
	Hold bool
}

// Fork starts a run that shares another's past and its mini-batches to come,
// and returns its ID.
func (s *Session) Fork(id int, point ForkPoint) (fork int, err error) {
	err = s.with(id, func(r *runner) error {
		fork = s.fork(r, point).view.ID
		return nil
	})
	return fork, err
}

// Rewind forks a run at its last good point, without the changes made since,
// and holds the fork there.
func (s *Session) Rewind(id int) (fork int, err error) {
	err = s.with(id, func(r *runner) error {
		fork = s.fork(r, ForkPoint{Passes: r.view.LastGood().Passes, Fresh: true, Hold: true}).view.ID
		return nil
	})
	return fork, err
}

func (s *Session) fork(parent *runner, point ForkPoint) *runner {
	child := s.enlist(Run{Parent: parent.view.ID, Budget: parent.view.Budget, Held: point.Hold})
	child.view.branch(parent.view, point)
	child.view.Rebuilding = true
	s.betweenTurns(func() {
		v := &child.view
		v.branch(parent.view, point) // the parent may have taken one more step
		if !point.Fresh {
			child.inherited = v.Scheduled
		}
		if s.joinClock(child); parent.moving() && v.Now.Step == parent.view.Now.Step {
			child.offset = parent.offset
		}
		s.rebuild(child, parent.stateBefore(v.Now.Passes))
	})
	return child
}

// branch makes the run a picture of its parent's past.
func (r *Run) branch(parent Run, point ForkPoint) {
	trace, now := parent.Trace, parent.Now
	if parent.Finished() || point.Passes < now.Passes {
		if parent.Finished() && len(trace) > 1 {
			trace = trace[:len(trace)-1]
		}
		kept := max(1, sort.Search(len(trace), func(i int) bool { return trace[i].Passes > point.Passes }))
		trace, now = trace[:kept:kept], trace[kept-1]
	}
	r.Method, r.Initial, r.TuningCost, r.Status = parent.Method, parent.Initial, parent.TuningCost, optim.Running
	r.Trace, r.Now, r.ForkedAt = trace, now, now.Passes
	r.Progress, r.GammaLow, r.GammaHigh = blankProgress(), math.NaN(), math.NaN()
	plan := parent.Recipe().Changes
	if point.Fresh {
		plan = slices.DeleteFunc(plan, func(c Change) bool { return c.Passes >= now.Passes })
	}
	r.setPlan(plan)
}

// rebuild gives a run the trial that will catch up with its picture, starting
// from an earlier state, or from the beginning if that is nil.
func (s *Session) rebuild(r *runner, state *Trial) {
	recipe := r.view.Recipe()
	if state == nil {
		var err error
		if state, err = NewTrial(s.ctx, s.exp, recipe, s.config); err != nil {
			r.view.Status, r.view.Message, r.view.Rebuilding = optim.Failed, err.Error(), false
			return
		}
	}
	state.plan, state.budget = recipe.Changes, r.view.Budget
	r.trial = state
	r.refresh()
}
