package program

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/geotune/geotune/internal/program/logs"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// A log is polled at the shortest interval after an order, then less and less
// often. A watched one may be on a cluster's disk, where opening a file is costly.
const (
	shortestPoll = 500 * time.Microsecond
	longestPoll  = 20 * time.Millisecond
	watchedPoll  = 100 * time.Millisecond
)

// patience is how long a program may be silent before its run gets a hint.
const patience = 5 * time.Second

// Source follows a log on a goroutine of its own, and sends orders to the
// program that writes it. Its methods are safe for concurrent use.
type Source struct {
	target
	follower logs.Follower
	child    *child // nil unless geotune started the program

	wake    chan struct{} // an order is waiting
	news    chan struct{} // the run has changed
	closing chan struct{}
	closed  chan struct{}
	close   func()

	mu       sync.Mutex
	record   *record
	limit    Limit
	budget   float64
	schedule []trace.Change // sent or to be sent, and not yet made
	pending  optim.Params   // likewise, to be made at once
	unsent   order
	sent     Limit
	sentAt   time.Time
	askedAt  time.Time // when the oldest pending change was asked for
	grewAt   time.Time // when a watched log last did
	drained  bool      // the log has been read to its end
	fault    string    // why orders cannot be sent
}

func newSource(r *record, follower logs.Follower, t target) *Source {
	s := &Source{
		record: r, follower: follower, target: t, pending: optim.Params{}, limit: NoLimit, sent: NoLimit,
		wake: make(chan struct{}, 1), news: make(chan struct{}, 1), closing: make(chan struct{}), closed: make(chan struct{}),
	}
	s.close = sync.OnceFunc(func() { close(s.closing) })
	r.onSet, r.onStart = s.acknowledge, s.forgetOrders
	return s
}

func signal(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// Allow says how far the program may go, and returns at once.
func (s *Source) Allow(limit Limit) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if limit != s.limit {
		s.limit = limit
		signal(s.wake)
	}
}

// Advance lets the program go so far, and waits until it is there.
func (s *Source) Advance(passes float64, steps int64, yield func() bool) {
	var r trace.Run
	s.Describe(&r)
	limit := Limit{passes, r.Now.Step + min(steps, math.MaxInt64-r.Now.Step)}
	s.Allow(limit)
	for !r.Finished() && r.Now.Passes < limit.Passes && r.Now.Step < limit.Step && !yield() {
		select {
		case <-s.news:
		case <-time.After(longestPoll):
		}
		s.Describe(&r)
	}
}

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
		if value != was[name] {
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

// Describe sets the fields of a run that say what it is and how it has gone.
func (s *Source) Describe(r *trace.Run) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.folder == "" && s.limit == (Limit{}) && r.Log != "" {
		return // a plain log cannot be paused, but its picture can
	}
	s.record.describe(r, s.unmade())
	r.Budget = s.budget
	if s.child != nil {
		s.child.describe(r, s.record, s.limit == Limit{})
	} else if r.Warning == "" && !s.record.logged && !s.record.started && s.drained {
		r.Warning = "Nothing to show yet, as " + s.record.whyEmpty(s.target).Error() + "."
	} else if r.Warning == "" && s.folder != "" && !r.Finished() && s.limit == NoLimit {
		r.Warning = silence(s.grewAt)
	}
	if s.fault != "" {
		r.Warning = s.fault
	} else if len(s.pending) > 0 && !r.Finished() && time.Since(s.askedAt) > patience {
		r.Warning = "It takes up the change when it next logs."
	}
}

// Close lets go of a job that geotune only watched, and ends a program that it
// started. [Host.Close] waits for that program.
func (s *Source) Close() {
	s.close()
	<-s.closed
}

func (s *Source) run() {
	defer close(s.closed)
	defer s.leave()
	delay, longest := shortestPoll, longestPoll
	if s.child == nil {
		longest = watchedPoll
	}
	for {
		begin := time.Now()
		read, over := s.poll()
		if read || over {
			signal(s.news)
		}
		if over {
			return
		}
		if delay = min(2*delay, longest); read {
			delay = min(delay, longest/4)
		}
		wait := delay
		if read && time.Since(begin) > shortestPoll { // there may be a backlog
			wait = 0
		}
		select {
		case <-s.closing:
			return
		case <-s.wake:
			delay = shortestPoll
		case <-time.After(wait):
		}
	}
}

// poll reads some of the log and sends the orders that are due.
func (s *Source) poll() (read, over bool) {
	exited := s.child != nil && s.child.exited() // before reading, so that its last lines are not missed
	s.mu.Lock()
	defer s.mu.Unlock()
	r := s.record
	defer func() {
		if p := recover(); p != nil {
			r.fail(fmt.Errorf("panic: %v", p))
			over = true
		}
	}()
	begin, before := time.Now(), r.run.Now.Step
	read, err := s.follower.Poll(r)
	if read && s.drained {
		s.grewAt = begin
	}
	s.drained = s.drained || !read
	switch {
	case errors.Is(err, io.EOF):
		if rest := s.follower.Rest(); r.decoder.Whole(rest) {
			r.Line(rest)
		}
		if err := r.whyEmpty(target{}); err != nil {
			r.fail(err)
		} else if !r.run.Finished() {
			r.run.Status = endStatus(r.run.Now)
		}
		return read, true
	case s.child == nil && err != nil:
		r.warning = "It cannot be read just now: " + clean(err.Error(), maxText)
	case err != nil:
		r.fail(err)
	case exited && !read:
		s.child.judgeExit(r, s.follower.Rest())
	}
	if s.child != nil {
		if s.child.pace(r.run.Now.Step-before, time.Since(begin)); r.run.Finished() {
			return read, true
		}
	}
	s.sendOrders()
	return read, false
}

func (s *Source) sendOrders() {
	if !s.record.started || s.folder == "" || s.record.run.Finished() {
		return
	}
	limit, leased := s.limit, s.child == nil
	if !leased {
		limit.Step = min(limit.Step, s.child.furthestStep(s.record.run.Now.Step))
	}
	o := s.unsent
	if limit != s.sent || leased && limit != NoLimit && time.Since(s.sentAt) > leaseRenewal {
		own := limit // the program counts steps from its own start
		if own.Step < NoLimit.Step {
			own.Step = max(0, own.Step-s.record.startStep)
		}
		o.Limit, s.sentAt = own.order(leased), time.Now()
	}
	if o.Limit == nil && o.Set == nil && o.Schedule == nil && o.Budget == nil {
		return
	}
	s.unsent, s.sent, s.fault = order{}, limit, ""
	if err := send(s.folder, o); err != nil && leased {
		s.pending, s.fault = optim.Params{}, "It cannot be steered: "+clean(err.Error(), maxText)
	} else if err != nil {
		s.record.fail(err)
	}
}

func (s *Source) leave() {
	s.follower.Close()
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.child != nil {
		s.child.retire(s, s.record.run.Finished())
		return
	}
	s.limit = NoLimit
	s.sendOrders() // if this fails, the lease runs out
}
