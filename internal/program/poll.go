package program

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/geotune/geotune/optim"
)

// A log is polled at the shortest interval after an order, then less and less
// often. A watched one may be on a cluster's disk, where opening a file is costly.
const (
	shortestPoll = 500 * time.Microsecond
	longestPoll  = 20 * time.Millisecond
	watchedPoll  = 100 * time.Millisecond
)

// run is the source's goroutine.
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
	r.readStatus(s.folder)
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
		s.child.retire(s)
		return
	}
	s.limit = NoLimit
	s.sendOrders() // if this fails, the lease runs out
}
