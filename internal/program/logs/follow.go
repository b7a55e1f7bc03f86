// Package logs follows growing text logs, and reads the numbers in their tables, JSON and prose.
package logs

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
)

const chunkSize = 1 << 18

// chunks are shared by all files, of which most are idle.
var chunks = sync.Pool{New: func() any { return new([chunkSize]byte) }}

// Follower hands over the lines of a log as they come. No method blocks.
type Follower interface {
	// Poll passes on some of what is new, and reports whether there was any. It
	// returns [io.EOF] if there will be no more.
	Poll(Sink) (bool, error)
	// Rest returns what follows the last whole line.
	Rest() []byte
	Close()
}

// File follows a path, which need not exist yet, through truncation and rotation.
func File(path string, maxLine int) Follower {
	return &file{path: path, splitter: splitter{limit: maxLine}}
}

// Consume is File for a log that nobody will read again. On Linux it frees the
// disk space of what it has read.
func Consume(path string, maxLine int) Follower {
	return &file{path: path, splitter: splitter{limit: maxLine}, consume: true}
}

type file struct {
	splitter
	path   string
	file   *os.File
	offset int64
	last   []byte // the bytes before offset, which show whether the file was rewritten

	consume   bool
	discarded int64
}

func (f *file) Poll(sink Sink) (bool, error) {
	if f.file != nil {
		if read, err := f.read(sink); read || err != nil {
			return read, err
		}
	}
	// Opening the file again finds its successor, and makes a network file
	// system look for new data.
	current, err := open(f.path)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	if f.file != nil && !sameFile(f.file, current) {
		if read, _ := f.read(sink); read { // its writer got one more line in
			return true, current.Close()
		}
		f.restart(sink)
	}
	f.Close()
	f.file = current
	return f.read(sink)
}

// open uses [os.OpenInRoot] because on Windows that lets others rename the file.
func open(path string) (*os.File, error) {
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(target); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a regular file", path)
	}
	if file, err := os.OpenInRoot(filepath.Dir(target), filepath.Base(target)); err == nil {
		return file, nil
	}
	return os.Open(target) // its folder may be one that cannot be listed
}

func sameFile(a, b *os.File) bool {
	first, _ := a.Stat()
	second, _ := b.Stat()
	return os.SameFile(first, second)
}

func (f *file) read(sink Sink) (bool, error) {
	buffer := chunks.Get().(*[chunkSize]byte)
	defer chunks.Put(buffer)
	overlap := len(f.last)
	n, err := f.file.ReadAt(buffer[:], f.offset-int64(overlap))
	if err != nil && !errors.Is(err, io.EOF) {
		return false, err
	}
	if !bytes.HasPrefix(buffer[:n], f.last) {
		f.restart(sink)
		return f.read(sink)
	}
	f.offset += int64(n - overlap)
	f.last = append(f.last[:0], buffer[max(0, n-256):n]...)
	f.feed(buffer[overlap:n], sink)
	if spent := f.offset - chunkSize; f.consume && spent > f.discarded+64*chunkSize {
		discard(f.path, spent)
		f.discarded = spent
	}
	return n > overlap, nil
}

func (f *file) restart(sink Sink) {
	f.splitter, f.offset, f.last = splitter{limit: f.limit}, 0, nil
	sink.Restart()
}

func (f *file) Rest() []byte { return f.partial }

func (f *file) Close() {
	if f.file != nil {
		_ = f.file.Close() // it was only read
		f.file = nil
	}
}

// Stream follows a pipe. After Close it goes on reading, and discards what it
// reads, so that the writer is neither blocked nor killed.
type Stream struct {
	splitter
	chunks chan []byte
	closed chan struct{}
	ended  chan struct{}
	err    error  // valid once chunks is closed
	peeked []byte // taken from chunks, and not yet passed on
}

// NewStream starts reading r.
func NewStream(r io.Reader) *Stream {
	s := &Stream{
		splitter: splitter{limit: MaxLine},
		chunks:   make(chan []byte, 64), closed: make(chan struct{}), ended: make(chan struct{}),
	}
	go func() {
		defer close(s.ended)
		defer close(s.chunks)
		buffer := make([]byte, chunkSize)
		for s.err == nil {
			var n int
			n, s.err = r.Read(buffer)
			select {
			case s.chunks <- bytes.Clone(buffer[:n]):
			case <-s.closed:
			}
		}
	}()
	return s
}

// Peek returns the first bytes that Poll has yet to pass on, or nil if none have
// come. They reach to the end of a line if one has come, and are valid until the next Poll.
func (s *Stream) Peek() []byte {
	for len(s.peeked) < chunkSize && bytes.IndexByte(s.peeked, '\n') < 0 {
		select {
		case chunk, open := <-s.chunks:
			if !open {
				return s.peeked
			}
			s.peeked = append(s.peeked, chunk...)
		default:
			return s.peeked
		}
	}
	return s.peeked
}

// Poll implements [Follower].
func (s *Stream) Poll(sink Sink) (bool, error) {
	if chunk := s.peeked; chunk != nil {
		s.peeked = nil
		s.feed(chunk, sink)
		return true, nil
	}
	select {
	case <-s.closed:
		return false, io.EOF
	case chunk, open := <-s.chunks:
		if !open {
			return false, s.err
		}
		s.feed(chunk, sink)
		return true, nil
	default:
		return false, nil
	}
}

// Rest implements [Follower].
func (s *Stream) Rest() []byte { return s.partial }

// Close implements [Follower].
func (s *Stream) Close() {
	select {
	case <-s.closed:
	default:
		s.peeked = nil
		close(s.closed)
	}
}

// Ended is closed when the writer has closed the pipe.
func (s *Stream) Ended() <-chan struct{} { return s.ended }
