package dataset

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime/debug"
	"sync/atomic"

	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/safetext"
)

// ErrChanged is in the error of a data file that was truncated or overwritten while it was in use.
var ErrChanged = errors.New("changed while it was being read")

// stamp is a regular file as it was before it was read.
type stamp struct {
	path    string
	was     fs.FileInfo
	changed atomic.Bool
}

func stampAll(paths []string) (stamps []*stamp) {
	for _, path := range paths {
		if info, err := os.Stat(path); path != stdin && err == nil && info.Mode().IsRegular() {
			// On Windows this is what reads the file's identity.
			os.SameFile(info, info)
			stamps = append(stamps, &stamp{path: path, was: info})
		}
	}
	return stamps
}

// check reports a write to the file. Deleting it, or renaming another over it, leaves an open file whole.
func (s *stamp) check() error {
	now, err := os.Stat(s.path)
	if err == nil && os.SameFile(s.was, now) && (now.Size() != s.was.Size() || !now.ModTime().Equal(s.was.ModTime())) {
		s.changed.Store(true)
	}
	return s.err()
}

func (s *stamp) err() error {
	if s == nil || !s.changed.Load() {
		return nil
	}
	return fmt.Errorf("%s %w; start again once it is written, and give new data a new name", safetext.Line(s.path), ErrChanged)
}

// detach replaces values that are mapped from the user's file by a copy, if that fits easily in memory.
func (l *loader) detach() error {
	mapped, values := l.set.block, store.Bytes(l.set.Values)
	if !mapped.Borrowed() || !store.FitsEasily(len(values)) {
		return nil
	}
	own, err := store.InMemory("the data", len(values))
	if err != nil {
		return err
	}
	l.set.block, l.set.Values = own, store.Floats(own.Data)
	const piece = 4 << 20
	return l.job.Each("copying", (len(values)+piece-1)/piece, func(k int) error {
		part := values[k*piece : min((k+1)*piece, len(values))]
		copy(own.Data[k*piece:], part)
		mapped.Evict(part)
		return nil
	})
}

// Guard runs work that reads Values. If they are mapped from a file that has changed by the time that work ends,
// or whose loss cut work short, it returns [ErrChanged]. Work may use a parallel.Team, but no other goroutine.
func (s *Set) Guard(work func() error) (err error) {
	if s.mappedFrom == nil {
		return work()
	}
	if err := s.mappedFrom.check(); err != nil {
		return err
	}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		cause := recover()
		if _, fault := cause.(interface{ Addr() uintptr }); fault {
			s.mappedFrom.changed.Store(true)
		}
		if changed := s.mappedFrom.check(); changed != nil {
			err = changed
		} else if cause != nil {
			panic(cause)
		}
	}()
	return work()
}

// Check looks now for a change to the file that Values are mapped from, so that long work can stop early.
func (s *Set) Check() error {
	if s.mappedFrom == nil {
		return nil
	}
	return s.mappedFrom.check()
}

// Changed returns the error of a change that has already been noticed, or nil.
func (s *Set) Changed() error { return s.mappedFrom.err() }
