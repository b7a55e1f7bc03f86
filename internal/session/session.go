// Package session schedules runs on one experiment, and lets a user steer and
// fork them while they go. It knows a run only as a [source.Source].
package session

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/source"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
)

// ErrClosed is the error of a command to a closed session.
var ErrClosed = errors.New("the session has ended")

// Session drives runs. Its methods are safe for concurrent use and return at
// once, even while a run is in the middle of a long step.
//
// Each run has a goroutine, and a coordinator gives them turns over channels.
// One computes at a time, with all the threads, so that a run's seconds do not
// depend on what runs beside it.
type Session struct {
	exp        *experiment.Experiment
	ctx        context.Context
	cancel     context.CancelFunc
	goroutines sync.WaitGroup
	closing    sync.Once

	commands chan func()
	reports  chan struct{}
	updates  chan struct{}
	ended    chan struct{} // closed once the coordinator has stopped

	// The coordinator owns the rest.
	config     trace.Config
	runners    []*runner
	lastID     int
	busy       *runner   // whose turn it is, if anyone's
	deferred   []func()  // waiting for that turn to end
	stopping   []*runner // removed, and to be released when that turn ends
	clock      clock
	supervised time.Time
	race       *race
	following  following
}

// New starts a session with a run for each recipe. It ends when ctx is done.
func New(ctx context.Context, exp *experiment.Experiment, config trace.Config, recipes []trace.Recipe) (*Session, error) {
	return newSession(ctx, exp, config).begin(recipes)
}

func (s *Session) begin(recipes []trace.Recipe) (*Session, error) {
	for _, recipe := range recipes {
		if recipe.Origin.Abilities().Process() && source.CheckPermitted(s.ctx, recipe) != nil { // it came from a file
			view := source.Unstarted(recipe, s.exp.Info.Source.Seed)
			view.ID, view.Style, view.Budget = s.lastID+1, s.freeStyle(0, nil), s.config.Passes
			s.restore(view, len(s.runners))
		} else if _, err := s.add(recipe); err != nil {
			s.Close()
			return nil, err
		}
	}
	s.goroutines.Go(s.coordinate)
	return s, nil
}

func newSession(ctx context.Context, exp *experiment.Experiment, config trace.Config) *Session {
	s := &Session{
		exp: exp, config: config, clock: clock{at: time.Now()},
		commands: make(chan func()), reports: make(chan struct{}, 1),
		updates: make(chan struct{}, 1), ended: make(chan struct{}),
	}
	s.ctx, s.cancel = context.WithCancel(ctx)
	return s
}

// Close stops the runs and waits for their goroutines. Snapshot still works.
func (s *Session) Close() {
	s.cancel()
	s.goroutines.Wait()
	s.closing.Do(func() {
		for _, r := range append(s.withTwins(), s.stopping...) {
			if r.source != nil {
				r.source.Close()
			}
		}
	})
}

// Updates receives a value when the snapshot may have changed. Many changes
// fold into one value, so a slow reader never holds up the runs. It is closed
// when the session ends.
func (s *Session) Updates() <-chan struct{} { return s.updates }

// Snapshot returns the session as it stands. It copies no traces.
func (s *Session) Snapshot() study.Snapshot {
	var snapshot study.Snapshot
	done := make(chan struct{})
	select {
	case s.commands <- func() { snapshot = s.snapshot(); close(done) }:
		<-done
		return snapshot
	case <-s.ended:
		return s.snapshot()
	}
}

// Wait blocks until the session is idle or has ended, and returns it. It takes
// the values of Updates, and passes each snapshot to watch if that is not nil.
func (s *Session) Wait(watch func(study.Snapshot)) study.Snapshot {
	for open := true; ; _, open = <-s.updates {
		snapshot := s.Snapshot()
		if watch != nil {
			watch(snapshot)
		}
		if snapshot.Idle || !open {
			return snapshot
		}
	}
}

func (s *Session) snapshot() study.Snapshot {
	snapshot := study.Snapshot{Info: s.exp.Info, Config: s.config, Kernel: source.Kernel(), Idle: s.busy == nil}
	for _, r := range s.runners {
		snapshot.Runs = append(snapshot.Runs, r.picture())
	}
	for _, r := range s.withTwins() {
		snapshot.Idle = snapshot.Idle && !r.view.Rebuilding && !r.view.Exiting && r.owed == 0 && (s.config.Paused || !r.moving())
	}
	snapshot.Race = s.judgeRace()
	return snapshot
}

// do runs a command on the coordinator.
func (s *Session) do(command func() error) error {
	result := make(chan error, 1)
	select {
	case s.commands <- func() {
		defer s.changed()
		defer func() {
			if p := recover(); p != nil {
				result <- fmt.Errorf("internal error: %v", p)
			}
		}()
		result <- command()
	}:
		return <-result
	case <-s.ended:
		return ErrClosed
	}
}

func (s *Session) changed() {
	select {
	case s.updates <- struct{}{}:
	default:
	}
}

// betweenTurns runs f as soon as no run is computing, and cuts short the turn
// in progress to make that soon.
func (s *Session) betweenTurns(f func()) {
	if s.busy == nil {
		f()
		return
	}
	s.busy.yield.Store(true)
	s.deferred = append(s.deferred, f)
}

func (s *Session) coordinate() {
	defer close(s.updates)
	defer close(s.ended)
	timer := time.NewTimer(time.Hour)
	defer timer.Stop()
	for {
		timer.Stop()
		wait := s.supervise()
		if s.busy == nil {
			if due := s.dispatch(); due > 0 && (wait == 0 || due < wait) {
				wait = due
			}
		}
		if wait > 0 {
			timer.Reset(wait)
		}
		select {
		case <-s.ctx.Done():
			for _, r := range s.runners {
				if r.view.Exiting && r.source != nil { // the interrupt may have killed its program
					r.refresh()
				}
			}
			return
		case command := <-s.commands:
			command()
		case <-timer.C:
		case <-s.reports:
			if s.ctx.Err() != nil {
				return // the turn was cut short, and means nothing
			}
			s.endTurn()
		}
	}
}

func (s *Session) endTurn() {
	r, deferred := s.busy, s.deferred
	s.busy, s.deferred = nil, nil
	r.refresh()
	r.checkpoint(s.checkpointsFor(r))
	for _, f := range deferred {
		f()
	}
	s.updateTwin(r)
	s.changed()
}
