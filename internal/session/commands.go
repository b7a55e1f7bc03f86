package session

import (
	"errors"
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/source"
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

func (s *Session) add(recipe trace.Recipe) (int, error) {
	state, err := s.newSource(recipe, s.config.Passes)
	if err != nil {
		return 0, err
	}
	r := s.enlist(source.Picture(state))
	r.source = state
	return r.view.ID, nil
}

func (s *Session) newSource(recipe trace.Recipe, budget float64) (source.Source, error) {
	config := s.config
	config.Passes = budget
	return source.New(s.ctx, s.exp, recipe, config)
}

// enlist adds a run, with a new ID and a free style.
func (s *Session) enlist(view trace.Run) *runner {
	s.lastID++
	view.ID, view.Style = s.lastID, s.freeStyle(0, nil)
	r := s.newRunner(view)
	s.runners = append(s.runners, r)
	return r
}

// freeStyle returns the first style, from the one given, that no run but own has.
func (s *Session) freeStyle(style int, own *runner) int {
	for slices.ContainsFunc(s.runners, func(r *runner) bool { return r != own && r.view.Style == style }) {
		style++
	}
	return style
}

// newRunner gives a run a goroutine.
func (s *Session) newRunner(view trace.Run) *runner {
	r := &runner{view: view, turns: make(chan turn, 1)}
	s.joinClock(r)
	s.goroutines.Go(func() { s.work(r) })
	return r
}

func (s *Session) find(id int) *runner {
	if i := slices.IndexFunc(s.runners, func(r *runner) bool { return r.view.ID == id }); i >= 0 {
		return s.runners[i]
	}
	return nil
}

// with runs a command on one run.
func (s *Session) with(id int, command func(*runner) error) error {
	return s.do(func() error {
		if r := s.find(id); r != nil {
			return command(r)
		}
		return fmt.Errorf("there is no run %d", id)
	})
}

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
			fresh := s.newRunner(trace.Run{ID: id, Name: r.view.Name, Style: r.view.Style, Hidden: r.view.Hidden})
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

func (s *Session) remove(r *runner) {
	s.runners = slices.DeleteFunc(s.runners, func(other *runner) bool { return other == r })
	s.stop(r)
}

// stop ends the goroutine and the twin of a run that has left the session.
func (s *Session) stop(r *runner) {
	s.stopping = append(s.stopping, r)
	s.dropTwin(r)
	s.betweenTurns(func() {
		s.dropTwin(r) // a command before this one may have made another
		r.release()
		close(r.turns)
		s.stopping = slices.DeleteFunc(s.stopping, func(other *runner) bool { return other == r })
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
