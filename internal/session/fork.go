package session

import (
	"math"
	"slices"

	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/source"
	"github.com/geotune/geotune/internal/trace"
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
	err = s.withRestartable(id, func(r *runner) error {
		fork = s.fork(r, point).view.ID
		return nil
	})
	return fork, err
}

// ForkFromBest forks a run at its last good point, without the changes made since,
// and holds the fork there.
func (s *Session) ForkFromBest(id int) (fork int, err error) {
	err = s.withRestartable(id, func(r *runner) error {
		fork = s.fork(r, ForkPoint{Passes: r.view.LastGood().Passes, Fresh: true, Hold: true}).view.ID
		return nil
	})
	return fork, err
}

func (s *Session) fork(parent *runner, point ForkPoint) *runner {
	child := s.enlist(trace.Run{Schedule: trace.Schedule{Parent: parent.view.ID, Held: point.Hold}})
	child.view.Budget = parent.view.Budget
	branch(&child.view, parent.view, point)
	child.view.Rebuilding = true
	s.betweenTurns(func() {
		v := &child.view
		branch(v, parent.view, point) // the parent may have taken one more step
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

// branch makes a run a picture of its parent's past.
func branch(r *trace.Run, parent trace.Run, point ForkPoint) {
	samples, now := parent.Trace, parent.Now
	if parent.Finished() || point.Passes < now.Passes {
		if samples = parent.Through(point.Passes); parent.Finished() && len(samples) == len(parent.Trace) && len(samples) > 1 {
			samples = slices.Clip(samples[:len(samples)-1])
		}
		if parent.Can.ReportValues && point.Passes < samples[0].Passes { // before its first sample
			samples = []trace.Sample{trace.Blank()}
		}
		now = samples[len(samples)-1]
	}
	r.Identify(&parent.Record)
	r.TuningCost = parent.TuningCost
	r.Status = optim.Running
	r.Metrics = nil
	r.Point = nil
	r.Series = nil
	r.Trace = samples
	r.Now = now
	r.ForkedAt = now.Passes
	r.Seed = parent.Seed
	r.Seeds = slices.Clone(parent.Seeds)
	for i := range r.Seeds {
		if seed := &r.Seeds[i]; seed.Now.Passes > now.Passes {
			branch(seed, *seed, ForkPoint{Passes: now.Passes, Fresh: point.Fresh})
		}
	}
	plan := parent.Plan()
	if point.Fresh {
		plan = slices.DeleteFunc(plan, func(c trace.Change) bool { return c.Passes >= now.Passes })
	}
	r.SetPlan(plan)
}

// rebuild gives a run the source that will catch up with its picture, starting
// from an earlier state, or from the beginning if that is nil.
func (s *Session) rebuild(r *runner, state source.Source) {
	recipe := r.view.Recipe()
	if state == nil {
		var err error
		if state, err = s.newSource(recipe, r.view.Budget); err != nil {
			r.view.Status, r.view.Message, r.view.Rebuilding = optim.Failed, safetext.Line(err.Error()), false
			return
		}
	}
	state.Steer(recipe.Changes, r.view.Budget)
	r.source = state
	r.view.Rebuilding = r.view.Rebuilding || r.view.Can.Process()
	r.refresh()
}
