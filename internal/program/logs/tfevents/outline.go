package tfevents

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"

	"google.golang.org/protobuf/encoding/protowire"
)

const (
	// maxKept is the longest field that an outline keeps whole. It is above maxTag, so that no tag is lost unseen.
	maxKept = 2 * maxTag
	// maxOutline bounds the bytes that an outline keeps.
	maxOutline = 4 << 20
)

var errMalformed = errors.New("not a protocol buffer")

// outliner copies a large event but for the bulk of its long fields, which it does not read.
// One event may hold both images and scalars, as TensorFlow 1's merged summaries do.
type outliner struct {
	source io.ReaderAt
	window *bufio.Reader
	at     int64 // the window's place in the source
	end    int64
	kept   int
}

// outline also returns how many bytes it looked at, roughly.
func outline(source io.ReaderAt, start, length int64) (data []byte, work int, err error) {
	o := outliner{source: source, window: bufio.NewReader(nil), end: start + length}
	o.skipTo(start)
	data, err = o.message(o.end, 0)
	return data, o.kept + o.window.Size(), err
}

func (o *outliner) skipTo(place int64) {
	if ahead := place - o.at; ahead > 0 && ahead <= int64(o.window.Buffered()) {
		_, _ = o.window.Discard(int(ahead)) // what is buffered cannot fail
	} else {
		o.window.Reset(io.NewSectionReader(o.source, place, o.end-place))
	}
	o.at = place
}

// holdsMessage tells the fields that lead to a scalar or to a plugin's name.
func holdsMessage(depth int, k key) bool {
	switch depth {
	case 0:
		return k == eventSummary
	case 1:
		return k == summaryValue
	case 2:
		return k == valueMetadata
	case 3:
		return k == metadataPlugin
	}
	return false
}

func (o *outliner) message(end int64, depth int) (out []byte, err error) {
	for o.at < end {
		head, err := o.window.Peek(int(min(end-o.at, maxKept+2*binary.MaxVarintLen64)))
		if err != nil {
			return nil, err
		}
		if o.kept > maxOutline {
			return nil, errMalformed
		}
		if f := (fields{rest: head}); f.next() {
			size := len(head) - len(f.rest)
			out = append(out, head[:size]...)
			o.kept += size
			o.skipTo(o.at + int64(size))
			continue
		}
		out, err = o.appendLong(out, head, end, depth)
		if err != nil {
			return nil, err
		}
	}
	return out, nil
}

// appendLong outlines the field that begins with head and is longer than it.
func (o *outliner) appendLong(out, head []byte, end int64, depth int) ([]byte, error) {
	tag, tagSize := protowire.ConsumeVarint(head)
	if tagSize < 0 || key(tag)&typeMask != delimited {
		return nil, errMalformed
	}
	length, lengthSize := protowire.ConsumeVarint(head[tagSize:])
	start := o.at + int64(tagSize+lengthSize)
	if lengthSize < 0 || length > uint64(end-start) {
		return nil, errMalformed
	}
	out = protowire.AppendVarint(out, tag)
	if holdsMessage(depth, key(tag)) {
		o.skipTo(start)
		inner, err := o.message(start+int64(length), depth+1)
		return protowire.AppendBytes(out, inner), err
	}
	var kept []byte
	if depth == 2 && key(tag) == valueTag {
		kept = head[tagSize+lengthSize:]
	}
	out = protowire.AppendBytes(out, kept)
	o.kept += tagSize + lengthSize + len(kept)
	o.skipTo(start + int64(length))
	return out, nil
}
