// Package autosave keeps the live screen's sessions in the user's state folder,
// so that a crash or a hang-up loses a few seconds at most.
package autosave

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/geotune/geotune/internal/atomicfile"
	"github.com/geotune/geotune/internal/trace"
)

// interval is the least time between two writes.
const interval = 2 * time.Second

// Saver writes one file, again and again, on a goroutine of its own.
type Saver struct {
	name    string
	latest  atomic.Pointer[[]trace.Snapshot]
	failure atomic.Pointer[error]
	changed chan struct{}
	stop    chan struct{}
	stopped chan struct{}
	path    string // owned by the goroutine until it has stopped
}

// Start returns a saver. It makes no file until it is offered something.
func Start() *Saver {
	s := &Saver{
		name:    fmt.Sprintf("%s%s-%d%s", prefix, time.Now().Format("20060102-150405.000"), os.Getpid(), suffix),
		changed: make(chan struct{}, 1), stop: make(chan struct{}), stopped: make(chan struct{}),
	}
	go s.loop()
	return s
}

// Offer hands over what to save next, and returns at once. The caller must not
// change the slice afterwards.
func (s *Saver) Offer(panels []trace.Snapshot) {
	s.latest.Store(&panels)
	select {
	case s.changed <- struct{}{}:
	default:
	}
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
		err := s.write(*panels)
		s.failure.Store(&err)
	}
}

func (s *Saver) write(panels []trace.Snapshot) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("internal error: %v", p)
		}
	}()
	dir, err := folder()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	path := filepath.Join(dir, s.name)
	if err := atomicfile.Write(path, func(w io.Writer) error { return trace.Encode(w, panels...) }); err != nil {
		return err
	}
	if s.path == "" {
		prune(dir, path)
	}
	s.path = path
	return nil
}
