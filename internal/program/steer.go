package program

import (
	"maps"
	"math"
	"slices"
	"time"

	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// Steer replaces the budget and the changes. One that the program has already
// passed is made after its next sample, and is recorded there.
func (s *Source) Steer(plan []trace.Change, budget float64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	defer signal(s.wake)
	if budget != s.budget && s.child != nil {
		s.budget, s.record.referee.rule.Budget, s.unsent.Budget = budget, budget, &budget
	}
	if !s.record.started {
		s.schedule = plan
		return
	}
	was, is := s.valuesDue(slices.Concat(s.record.run.Changes, s.unmade())), s.valuesDue(plan)
	for name, value := range is {
		if _, declared := s.record.run.Params[name]; declared && value != was[name] {
			s.setSoon(name, value)
		}
	}
	if later := slices.DeleteFunc(slices.Clone(plan), s.due); !slices.Equal(later, s.schedule) {
		s.setSchedule(later)
	}
}

// due reports whether the program has reached a change. One that was made
// before has its step, which is exact even where passes repeat.
func (s *Source) due(c trace.Change) bool {
	now := s.record.run.Now
	return c.Step > 0 && now.Step >= c.Step || c.Step == 0 && now.Passes >= c.Passes
}

func (s *Source) valuesDue(plan []trace.Change) optim.Params {
	values := maps.Clone(s.record.run.Initial)
	for _, c := range plan {
		if s.due(c) {
			values[c.Name] = c.To
		}
	}
	return values
}

func (s *Source) setSoon(name string, value float64) {
	if len(s.pending) == 0 {
		s.askedAt = time.Now()
	}
	if s.unsent.Set == nil {
		s.unsent.Set = optim.Params{}
	}
	s.pending[name], s.unsent.Set[name] = value, value
}

func (s *Source) setSchedule(changes []trace.Change) {
	entries := make([]scheduled, len(changes))
	for i, c := range changes {
		if entries[i] = (scheduled{Step: c.Step, Set: optim.Params{c.Name: c.To}}); c.Step == 0 {
			entries[i].Passes = c.Passes
		}
	}
	s.schedule, s.unsent.Schedule = changes, &entries
}

// acknowledge takes values that the program has set off those that it owes. It
// restores the last digit of any that the program's JSON reader rounded.
func (s *Source) acknowledge(values optim.Params) {
	confirms := func(name string, asked float64) bool {
		value, given := values[name]
		if given = given && math.Abs(value-asked) <= 1e-14*math.Abs(asked); given {
			values[name] = asked
		}
		return given
	}
	maps.DeleteFunc(s.pending, confirms)
	s.schedule = slices.DeleteFunc(slices.Clone(s.schedule), func(c trace.Change) bool { return s.due(c) && confirms(c.Name, c.To) })
}

// forgetOrders is for a job that has started again, and has read none of them.
func (s *Source) forgetOrders() {
	s.schedule, s.pending, s.unsent, s.sent = nil, optim.Params{}, order{}, NoLimit
}

// unmade returns the changes that the program has yet to confirm, in order.
func (s *Source) unmade() []trace.Change {
	run := &s.record.run
	var due, later []trace.Change
	for _, c := range s.schedule {
		if c.Passes = max(c.Passes, run.Now.Passes); run.Declared.Check(c.Name, c.To) != nil {
			continue
		} else if s.due(c) {
			c.Step, c.From = run.Now.Step, run.Params[c.Name]
			due = append(due, c)
		} else {
			later = append(later, c)
		}
	}
	for _, p := range run.Declared.Params {
		if value, owed := s.pending[p.Name]; owed && value != run.Params[p.Name] && !run.Finished() {
			due = append(due, trace.Change{Step: run.Now.Step, Passes: run.Now.Passes, Name: p.Name, From: run.Params[p.Name], To: value})
		}
	}
	return append(due, later...)
}
