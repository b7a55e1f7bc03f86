package program

import (
	"math"
	"sync"
	"time"

	"github.com/geotune/geotune/internal/program/logs"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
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
	var r trace.Record
	s.Describe(&r)
	limit := Limit{passes, r.Now.Step + min(steps, math.MaxInt64-r.Now.Step)}
	s.Allow(limit)
	for (r.Exiting || !r.Finished() && r.Now.Passes < limit.Passes && r.Now.Step < limit.Step) && !yield() {
		select {
		case <-s.news:
		case <-time.After(longestPoll):
		}
		s.Describe(&r)
	}
}

// Describe brings a record up to date.
func (s *Source) Describe(r *trace.Record) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.folder == "" && s.limit == (Limit{}) && r.Origin.Log != "" {
		return // a plain log cannot be paused, but its picture can
	}
	s.record.describe(r, s.unmade())
	r.Budget = s.budget
	if s.child == nil {
		r.GrewAt = s.grewAt
	}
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
