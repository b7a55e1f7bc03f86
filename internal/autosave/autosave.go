// Package autosave keeps the live screen's sessions in the user's state folder,
// so that a crash or a hang-up loses a few seconds at most.
package autosave

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/geotune/geotune/internal/atomicfile"
	"github.com/geotune/geotune/internal/study"
)

// interval is the least time between two writes.
const interval = 2 * time.Second

// Saver writes one file, again and again, on a goroutine of its own.
type Saver struct {
	name    string
	latest  atomic.Pointer[[]study.Snapshot]
	failure atomic.Pointer[error]
	changed chan struct{}
	stop    chan struct{}
	stopped chan struct{}

	mu     sync.Mutex
	toKeep []wipe

	// The goroutine owns these until it has stopped.
	path  string
	wipes []wipe
}

// keptWipes is how many one saver keeps, so that a key held down cannot push out other sessions'.
const keptWipes = 5

// wipe is a session before it lost some passes of work.
type wipe struct {
	panels []study.Snapshot
	passes float64
	path   string
}

// Start returns a saver. It makes no file until it is offered something.
func Start() *Saver {
	s := &Saver{
		name:    Session.newName(),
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

// KeepWiped gives the panels a file of their own, as some passes of them are
// about to be lost. It is written before the next offer is. Of too many, those
// that saved the most passes stay.
func (s *Saver) KeepWiped(panels []study.Snapshot, passes float64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.toKeep = append(s.toKeep, wipe{panels: panels, passes: passes})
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
		wipedErr := s.saveWipes()
		path, err := write(Session, s.name, *panels)
		s.path = cmp.Or(path, s.path)
		s.failure.Store(new(cmp.Or(err, wipedErr)))
	}
}

func (s *Saver) saveWipes() (err error) {
	s.mu.Lock()
	all := append(s.toKeep, s.wipes...)
	s.toKeep = nil
	s.mu.Unlock()
	slices.SortStableFunc(all, func(a, b wipe) int { return cmp.Compare(b.passes, a.passes) })
	s.wipes = all[:min(len(all), keptWipes)]
	for _, w := range all[len(s.wipes):] {
		if w.path != "" {
			_ = os.Remove(w.path) // else a later screen prunes it
		}
	}
	for i := 0; i < len(s.wipes) && err == nil; i++ {
		if w := &s.wipes[i]; w.path == "" {
			if w.path, err = write(Wiped, Wiped.newName(), w.panels); err == nil {
				w.panels = nil
			}
		}
	}
	return err
}

// write saves panels in the folder, and returns their path.
func write(kind Kind, name string, panels []study.Snapshot) (_ string, err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("internal error: %v", p)
		}
	}()
	dir, err := madeFolder()
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, name)
	if err := atomicfile.Write(path, func(w io.Writer) error { return study.Encode(w, panels...) }); err != nil {
		return "", err
	}
	prune(dir, kind, path)
	return path, nil
}
