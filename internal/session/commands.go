package session

import (
	"errors"
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// SetSpeed sets the pace in passes a second. Zero is as fast as possible.
func (s *Session) SetSpeed(speed float64) error {
	return s.do(func() error {
		s.config.Speed = speed
		return nil
	})
}

// Pause stops or restarts the clock.
func (s *Session) Pause(paused bool) error {
	return s.do(func() error {
		s.config.Paused = paused
		s.betweenTurns(func() {})
		return nil
	})
}

// Step pauses, and has every unfinished run take one step.
func (s *Session) Step() error {
	return s.do(func() error {
		s.config.Paused = true
		s.betweenTurns(func() {
			for _, r := range s.withTwins() {
				if !r.view.Finished() && !r.dormant {
					r.owed++
				}
			}
		})
		return nil
	})
}

// Methods lists the methods that can run on the session's problem.
func (s *Session) Methods() []optim.Spec {
	if s.exp.Problem == nil {
		return nil
	}
	return slices.DeleteFunc(optim.Specs(), func(spec optim.Spec) bool { return spec.Suits(s.exp.Problem) != nil })
}

// Add starts another run from the beginning, and returns its ID.
func (s *Session) Add(recipe trace.Recipe) (id int, err error) {
	err = s.do(func() error {
		id, err = s.add(recipe)
		return err
	})
	return id, err
}

// Hold stops or releases one run.
func (s *Session) Hold(id int, held bool) error {
	return s.with(id, func(r *runner) error {
		if r.dormant {
			return s.canRestart(r)
		}
		if r.view.Held && !held {
			s.joinClock(r)
		}
		r.view.Held = held && !r.view.Finished()
		return nil
	})
}

// Restart takes runs back to the start, with the parameters that they have now
// and no changes.
func (s *Session) Restart(ids ...int) error {
	return s.do(func() error {
		for _, id := range ids {
			r := s.find(id)
			if r == nil {
				return fmt.Errorf("there is no run %d", id)
			}
			if err := s.canRestart(r); err != nil {
				return err
			}
			recipe := r.view.Recipe()
			recipe.Params, recipe.Changes = r.view.Params, nil
			state, err := s.newSource(recipe, s.config.Passes)
			if err != nil {
				return err
			}
			fresh := s.newRunner(trace.Run{ID: id, Display: r.view.Display})
			fresh.source, s.runners[slices.Index(s.runners, r)] = state, fresh
			fresh.refresh()
			s.stop(r)
		}
		return nil
	})
}

// Delete removes a run, unless it is the only one.
func (s *Session) Delete(id int) error {
	return s.with(id, func(r *runner) error {
		if len(s.runners) == 1 {
			return errors.New("the only run cannot be deleted: add another first")
		}
		s.remove(r)
		return nil
	})
}

// Rename names a run. An empty name brings back its automatic label.
func (s *Session) Rename(id int, name string) error {
	return s.with(id, func(r *runner) error {
		r.view.Name = safetext.Line(name)
		return nil
	})
}

// Hide takes a run off the plot, or puts it back. It keeps running.
func (s *Session) Hide(id int, hidden bool) error {
	return s.with(id, func(r *runner) error {
		r.view.Hidden = hidden
		return nil
	})
}

// Raise draws a run over the others.
func (s *Session) Raise(id int) error {
	return s.with(id, func(r *runner) error {
		s.runners = append(slices.DeleteFunc(s.runners, func(other *runner) bool { return other == r }), r)
		return nil
	})
}
