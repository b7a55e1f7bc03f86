package session

import (
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/source"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// Restore puts back runs from earlier pictures of this session, in place of
// those that have their IDs, which undoes [Session.Restart] and [Session.Delete].
// The curves show at once, while unfinished runs recompute their state.
func (s *Session) Restore(runs ...trace.Run) error {
	return s.do(func() error {
		for _, view := range runs {
			r := s.find(view.ID)
			// A watched job cannot go back, so it takes its old values from here on.
			if r != nil && !r.view.Can.Fork {
				for name, value := range view.Params {
					if !r.view.Finished() && !r.dormant && r.view.Spec().Check(name, value) == nil {
						s.edit(r, name, value)
					}
				}
				continue
			}
			if view.Style = s.freeStyle(view.Style, r); r == nil {
				s.restore(view, len(s.runners))
			} else {
				s.replace(r, view)
			}
		}
		return nil
	})
}

// replace gives a run's place to a new runner, made from a picture.
func (s *Session) replace(old *runner, view trace.Run) {
	at := slices.Index(s.runners, old)
	s.remove(old)
	s.restore(view, at)
}

// restore adds a run from its picture, at a place in the drawing order.
func (s *Session) restore(view trace.Run, at int) {
	twin := view.Twin
	view.Twin, view.Rebuilding, view.Exiting, s.lastID = nil, false, false, max(s.lastID, view.ID)
	r := s.newRunner(view)
	s.runners = slices.Insert(s.runners, at, r)
	if err := source.CheckPermitted(s.ctx, view.Recipe()); !view.Finished() && err != nil {
		r.dormant, r.view.Held, r.view.Warning = true, true, "It is shown as it was saved: "+err.Error()
	} else if !view.Finished() {
		s.rebuild(r, nil)
	}
	if twin != nil && s.config.Twins && view.Can.Clone && twin.Can.Clone {
		s.adoptTwin(r, *twin)
		if r.twin.view.Rebuilding = false; !twin.Finished() {
			s.rebuild(r.twin, nil)
		}
	}
}

// SetSeeds gives every run, and those to come, so many seeds. Each is computed
// again, with its changes, as far as it had got.
func (s *Session) SetSeeds(count int) error {
	return s.do(func() error {
		if count < 1 || count > trace.MaxSeeds {
			return fmt.Errorf("the number of seeds must be from 1 to %d", trace.MaxSeeds)
		}
		for _, r := range s.runners {
			if err := s.canRestart(r); err != nil {
				return err
			}
		}
		s.config.Seeds = count
		for _, r := range slices.Clone(s.runners) {
			view := r.view
			if len(view.EachSeed()) == count {
				continue
			}
			recipe := view.Recipe()
			recipe.Seeds = source.Seeds(s.exp, count)
			state, err := s.newSource(recipe, view.Budget)
			if err != nil {
				return err
			}
			// It is added as finished, so that the only source started is the new one.
			view.Status = optim.Budget
			s.replace(r, view)
			r = s.find(view.ID)
			r.view.Status, r.view.Message = optim.Running, ""
			s.rebuild(r, state)
		}
		return nil
	})
}
