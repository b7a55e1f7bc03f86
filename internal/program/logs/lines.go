package logs

import (
	"bytes"
	"encoding/binary"
	"unicode/utf16"
)

// MaxLine is the usual limit on a line, in bytes.
const MaxLine = 1 << 20

// Sink receives the lines of a log.
type Sink interface {
	// Line takes a whole line that is not empty. It is valid during the call.
	Line(line []byte)
	// TooLong says that a line was dropped for its length.
	TooLong()
	// Restart says that the file was truncated or replaced.
	Restart()
}

// splitter cuts a stream into lines, holding back one that is half written.
type splitter struct {
	limit    int
	partial  []byte
	dropping bool // the rest of a line that is too long

	begun bool
	utf16 binary.ByteOrder // nil for UTF-8
	held  []byte           // bytes that do not yet make a character
}

// feed may change chunk.
func (s *splitter) feed(chunk []byte, sink Sink) {
	chunk = s.decode(chunk)
	for rest := chunk; ; {
		i := bytes.IndexByte(rest, '\r')
		if i < 0 {
			break
		}
		rest[i], rest = '\n', rest[i+1:]
	}
	for len(chunk) > 0 {
		line, rest, whole := bytes.Cut(chunk, []byte{'\n'})
		chunk = rest
		if !s.dropping && len(s.partial)+len(line) > s.limit {
			s.dropping, s.partial = true, nil
			sink.TooLong()
		}
		if !s.dropping && (!whole || len(s.partial) > 0) {
			s.partial = append(s.partial, line...)
			line = s.partial
		}
		if !whole {
			return
		}
		// A writer that keeps its offset after a truncation leaves zeros in front.
		if line = bytes.TrimLeft(line, "\x00"); !s.dropping && len(line) > 0 {
			sink.Line(line)
		}
		s.partial, s.dropping = s.partial[:0], false
		if cap(s.partial) > 4096 {
			s.partial = nil
		}
	}
}

// decode drops a byte-order mark, and converts the UTF-16 that PowerShell writes.
func (s *splitter) decode(chunk []byte) []byte {
	if len(s.held) > 0 {
		chunk, s.held = append(s.held, chunk...), nil
	}
	if !s.begun {
		if len(chunk) > 0 && len(chunk) < 3 && chunk[0] >= 0xef {
			s.held = bytes.Clone(chunk)
			return nil
		}
		s.begun = len(chunk) > 0
		switch {
		case bytes.HasPrefix(chunk, []byte{0xff, 0xfe}):
			s.utf16, chunk = binary.LittleEndian, chunk[2:]
		case bytes.HasPrefix(chunk, []byte{0xfe, 0xff}):
			s.utf16, chunk = binary.BigEndian, chunk[2:]
		default:
			chunk = bytes.TrimPrefix(chunk, []byte("\ufeff"))
		}
	}
	if s.utf16 == nil {
		return chunk
	}
	units := make([]uint16, len(chunk)/2)
	for i := range units {
		units[i] = s.utf16.Uint16(chunk[2*i:])
	}
	s.held = bytes.Clone(chunk[2*len(units):])
	return []byte(string(utf16.Decode(units)))
}
