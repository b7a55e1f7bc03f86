package session

import (
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/source"
	"github.com/geotune/geotune/internal/trace"
)

func (s *Session) add(recipe trace.Recipe) (int, error) {
	state, err := s.newSource(recipe, s.config.Passes)
	if err != nil {
		return 0, err
	}
	r := s.enlist(source.Picture(state))
	r.source = state
	r.view.Name = safetext.Line(recipe.Name)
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
