package session

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/optim"
)

// racePasses is four epochs. Over fewer, a step that is too large can win on
// its head start before its noise shows.
const racePasses = 8

// race is a "tune from here" under way.
type race struct {
	study.Race
	parentWasHeld bool
}

// Tune holds a run and races forks of it for a few passes. The snapshot's Race
// follows them, and [Session.EndRace] takes or leaves the winner. A run that
// has blown up or stalled is tuned from its last good point, and one that has
// converged from the start.
func (s *Session) Tune(id int) error {
	return s.withRestartable(id, func(parent *runner) error {
		spec := parent.view.Spec()
		switch {
		case s.race != nil:
			return errors.New("a race is already under way")
		case spec.Rate == "":
			return fmt.Errorf("%s chooses its own steps, so there is nothing to tune", spec.Title)
		}
		s.race = &race{study.Race{Parent: id}, parent.view.Held}
		s.config.Paused, parent.view.Held = false, !parent.view.Finished()
		started := s.race
		s.betweenTurns(func() {
			if s.race == started {
				s.startRace(parent)
			}
		})
		return nil
	})
}

func (s *Session) startRace(parent *runner) {
	v := parent.view
	point := ForkPoint{Passes: Now, Fresh: true}
	if good := v.LastGood(); v.Status == optim.Converged {
		point.Passes = 0
	} else if v.Finished() || v.Now.Error > 100*good.Error {
		point.Passes = good.Passes
	}
	for _, params := range neighbours(v.Spec(), v.Params) {
		r := s.fork(parent, point)
		for _, p := range v.Spec().Params {
			s.edit(r, p.Name, params[p.Name])
		}
		s.race.From, s.race.To = r.view.ForkedAt, r.view.ForkedAt+racePasses
		s.race.Entrants = append(s.race.Entrants, r.view.ID)
		if r.holdAt = s.race.To; r.source != nil && s.config.Passes > 0 {
			r.view.Budget = s.race.From + s.config.Passes // the passes already spent were not its doing
			r.source.Steer(r.view.Recipe().Changes, r.view.Budget)
		}
	}
}

// neighbours returns the parameters themselves, then with the rate 3 and 10
// times lower and higher, then with each count doubled.
func neighbours(spec optim.Spec, params optim.Params) []optim.Params {
	all := []optim.Params{params}
	vary := func(name string, factor float64) {
		value, _ := strconv.ParseFloat(strconv.FormatFloat(params[name]*factor, 'e', 2, 64), 64)
		if spec.Check(name, value) == nil {
			other := maps.Clone(params)
			other[name] = value
			all = append(all, other)
		}
	}
	for _, factor := range []float64{0.1, 0.3, 3, 10} {
		vary(spec.Rate, factor)
	}
	for _, p := range spec.Params {
		if p.Kind == optim.Integer && p.Max > p.Min+1 {
			vary(p.Name, 2)
		}
	}
	return all
}

// judgeRace returns the race as it stands. The first to converge leads, and
// otherwise the least error.
func (s *Session) judgeRace() *study.Race {
	if s.race == nil {
		return nil
	}
	race := s.race.Race
	race.Done = len(race.Entrants) > 0
	leader := [2]float64{math.Inf(1), math.Inf(1)}
	for _, id := range race.Entrants {
		r := s.find(id)
		if r == nil {
			continue
		}
		v := r.view
		race.Cost += max(0, v.Now.Passes-race.From)
		race.Done = race.Done && (v.Finished() || v.Held)
		score := [2]float64{math.Inf(1), v.Trace[len(v.Trace)-1].Error}
		if v.Status == optim.Converged {
			score[0] = v.Now.Passes
		}
		if !v.BlownUp() && slices.Compare(score[:], leader[:]) < 0 {
			race.Best, leader = id, score
		}
	}
	return &race
}

// EndRace removes the entrants and lets the parent go on. If accept is set, the
// leader stays and goes on too, bearing the race's cost. It returns the ID of
// the leader if that stayed, else of the parent.
func (s *Session) EndRace(accept bool) (id int, err error) {
	err = s.do(func() error {
		race := s.judgeRace()
		if race == nil {
			return errors.New("no race is under way")
		}
		wasHeld := s.race.parentWasHeld
		s.race, id = nil, race.Parent
		if parent := s.find(race.Parent); parent != nil {
			parent.view.Held = wasHeld
			s.joinClock(parent)
		}
		if best := s.find(race.Best); accept && best != nil {
			id, best.view.Held, best.holdAt = race.Best, false, 0
			best.view.TuningCost += race.Cost
			s.joinClock(best)
		}
		for _, entrant := range race.Entrants {
			if r := s.find(entrant); r != nil && entrant != id && len(s.runners) > 1 {
				s.remove(r)
			}
		}
		if winner := s.find(id); winner != nil && id != race.Parent {
			winner.view.Style = s.freeStyle(0, winner)
		}
		return nil
	})
	return id, err
}
