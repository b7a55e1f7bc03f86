package session

import (
	"github.com/geotune/geotune/optim"
)

// Set changes a parameter from the run's next step on. A finished run is forked
// first: from its last good point if it diverged, else from the start. Set
// returns the ID of the run that it changed.
func (s *Session) Set(id int, name string, value float64) (changed int, err error) {
	err = s.with(id, func(r *runner) error {
		if err := r.view.Spec().Check(name, value); err != nil {
			return err
		}
		if err := s.canRestart(r); err != nil && (r.view.Finished() || r.dormant) {
			return err
		}
		changed = s.set(r, name, value).view.ID
		return nil
	})
	return changed, err
}

func (s *Session) set(r *runner, name string, value float64) *runner {
	if r.view.Finished() {
		point := ForkPoint{}
		if r.view.Status == optim.Diverged {
			point.Passes = r.view.LastGood().Passes
		}
		// The fork starts from the parameters that were on show.
		params := r.view.Params
		point.Fresh = true
		r = s.fork(r, point)
		for _, p := range r.view.Spec().Params {
			if point.Passes == 0 && params[p.Name] != r.view.Params[p.Name] {
				s.edit(r, p.Name, params[p.Name])
			}
		}
	}
	s.edit(r, name, value)
	return r
}

func (s *Session) edit(r *runner, name string, value float64) {
	// The picture changes at once, and again, exactly, when the step in hand is over.
	r.view.SetPlan(r.view.PlanWith(name, value, r.inherited))
	s.whenIdle(r, func() {
		switch {
		case s.find(r.view.ID) != r:
		case r.view.Finished():
			if r.view.Now.Step > 0 && r.view.Status != optim.Failed {
				s.set(r, name, value)
			}
		default:
			plan := r.view.PlanWith(name, value, r.inherited)
			r.source.Steer(plan, r.view.Budget)
			r.view.SetPlan(plan)
			s.updateTwin(r)
		}
	})
}
