// Package autosave keeps the live screen's sessions in the user's state folder,
// so that a crash or a hang-up loses a few seconds at most.
package autosave

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/geotune/geotune/internal/atomicfile"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
)

// interval is the least time between two writes.
const interval = 2 * time.Second

// Saver writes one file, again and again, on a goroutine of its own.
type Saver struct {
	name      string
	started   time.Time
	inherited float64 // the worth of what it carries on from, which another file holds
	latest    atomic.Pointer[[]study.Snapshot]
	failure   atomic.Pointer[error]
	changed   chan struct{}
	stop      chan struct{}
	stopped   chan struct{}

	mu     sync.Mutex
	toKeep []wipe

	// The goroutine owns these until it has stopped.
	path    string
	release func() // ends the mark of an open session
	wipes   []wipe
}

// keptWipes is how many one saver keeps, so that a key held down cannot push out other sessions'.
const keptWipes = 5

// wipe is a session before it lost some runs.
type wipe struct {
	panels []study.Snapshot
	worth  float64 // of those runs
	path   string
}

// Start returns a saver for a session that carries on from some saved panels, or from none.
// It makes no file until it is offered something.
func Start(resumed []study.Snapshot) *Saver {
	s := &Saver{
		name: Session.newName(), started: time.Now(), inherited: panelsWorth(resumed, time.Now()),
		changed: make(chan struct{}, 1), stop: make(chan struct{}), stopped: make(chan struct{}),
	}
	go s.loop()
	return s
}

// Offer hands over what to save next, and returns at once. The caller must not
// change the slice afterwards.
func (s *Saver) Offer(panels []study.Snapshot) {
	s.latest.Store(&panels)
	select {
	case s.changed <- struct{}{}:
	default:
	}
}

// KeepWiped gives the panels a file of their own, as some runs of them are
// about to be lost. It is written before the next offer is. Of too many, those
// that saved the most work stay.
func (s *Saver) KeepWiped(panels []study.Snapshot, lost []trace.Run) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.toKeep = append(s.toKeep, wipe{panels: panels, worth: runsWorth(lost, s.started)})
}

// Err returns the error of the latest write.
func (s *Saver) Err() error {
	if err := s.failure.Load(); err != nil {
		return *err
	}
	return nil
}

// Close writes what was last offered. It returns the file, or "" if nothing
// was ever offered.
func (s *Saver) Close() (string, error) {
	close(s.stop)
	<-s.stopped
	if s.release != nil {
		s.release()
	}
	return s.path, s.Err()
}

func (s *Saver) loop() {
	defer close(s.stopped)
	defer s.save()
	for {
		select {
		case <-s.stop:
			return
		case <-s.changed:
			s.save()
		}
		select {
		case <-s.stop:
			return
		case <-time.After(interval):
		}
	}
}

func (s *Saver) save() {
	if panels := s.latest.Load(); panels != nil {
		s.failure.Store(new(s.saveAll(*panels)))
	}
}

func (s *Saver) saveAll(panels []study.Snapshot) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("internal error: %v", p)
		}
	}()
	dir, err := madeFolder()
	if err != nil {
		return err
	}
	path := filepath.Join(dir, s.name)
	if s.release == nil {
		s.release = markOpen(path)
		defer kept.prune(dir)
	}
	wipedErr := s.saveWipes(dir)
	if err := write(path, panels, s.worth(panels)); err != nil {
		return err
	}
	s.path = path
	return wipedErr
}

// worth gives a mere look at a saved session only what it added, so that copies do not crowd out other work.
func (s *Saver) worth(panels []study.Snapshot) float64 {
	worth := panelsWorth(panels, s.started)
	if added := worth - s.inherited; math.Abs(added) < actionWorth {
		return max(added, 0)
	}
	return worth
}

func (s *Saver) saveWipes(dir string) (err error) {
	s.mu.Lock()
	all := append(s.toKeep, s.wipes...)
	s.toKeep = nil
	s.mu.Unlock()
	slices.SortStableFunc(all, func(a, b wipe) int { return cmp.Compare(b.worth, a.worth) })
	s.wipes = all[:min(len(all), keptWipes)]
	for _, w := range all[len(s.wipes):] {
		if w.path != "" {
			_ = os.Remove(w.path) // else a later screen prunes it
		}
	}
	for i := 0; i < len(s.wipes) && err == nil; i++ {
		if w := &s.wipes[i]; w.path == "" {
			path := filepath.Join(dir, Wiped.newName())
			if err = write(path, w.panels, w.worth); err == nil {
				w.path = path
				w.panels = nil
			}
		}
	}
	return err
}

func write(path string, panels []study.Snapshot, worth float64) error {
	return atomicfile.Write(path, func(w io.Writer) error { return study.EncodeAutosave(w, worth, panels) })
}
