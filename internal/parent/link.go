// Package parent talks to a process that started geotune, and that computes an
// objective for it. docs/python.md describes the frames.
package parent

import (
	"bufio"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"

	"github.com/geotune/geotune/internal/sysmem"
)

// Version is that of the frames. Every call names the one that it speaks.
const Version = 1

// ErrStopped is the cause of a link's context ending: the parent has said stop, or has gone.
var ErrStopped = errors.New("the parent process has stopped")

const (
	headerSize = 16
	maxText    = 16 << 20
)

// Frame is a JSON object, and the binary data that follow it.
type Frame struct {
	Kind string
	Text []byte
	Data []byte
}

// Link is the two pipes to the parent. It is safe for concurrent use.
type Link struct {
	frames chan Frame
	cancel context.CancelCauseFunc
	// turn is held from a request until its reply, as the parent answers one at a time.
	turn    chan struct{}
	spinner spinner     // belongs to whoever has the turn
	replied func() bool // reports whether a reply has begun to arrive

	writing sync.Mutex
	out     io.Writer
	buffer  []byte
}

// Open takes over two inherited pipes, named as in "3,4": the one to read, and the one to write.
// The context that it returns ends when the parent stops.
func Open(ctx context.Context, pipes string) (context.Context, *Link, error) {
	var in, out uintptr
	if _, err := fmt.Sscanf(pipes, "%d,%d", &in, &out); err != nil {
		return ctx, nil, fmt.Errorf("--parent takes two inherited pipes, such as 3,4, and not %q", pipes)
	}
	if err := errors.Join(adopt(in), adopt(out)); err != nil {
		return ctx, nil, fmt.Errorf("--parent %s does not name two open pipes: %w", pipes, err)
	}
	ctx, cancel := context.WithCancelCause(ctx)
	l := &Link{frames: make(chan Frame, 1), cancel: cancel, turn: make(chan struct{}, 1), out: os.NewFile(out, "parent")}
	l.replied = func() bool { return len(l.frames) > 0 || readable(in) }
	go func() {
		defer close(l.frames)
		reader := bufio.NewReaderSize(os.NewFile(in, "parent"), 64<<10)
		for {
			frame, err := readFrame(reader)
			if err != nil {
				cancel(err)
				return
			}
			l.frames <- frame
		}
	}()
	return ctx, l, nil
}

func readFrame(in io.Reader) (Frame, error) {
	var header [headerSize]byte
	if _, err := io.ReadFull(in, header[:]); err != nil {
		return Frame{}, ErrStopped
	}
	textSize := binary.LittleEndian.Uint64(header[:])
	dataSize := binary.LittleEndian.Uint64(header[8:])
	if textSize > maxText {
		return Frame{}, errors.New("the parent process sent something that is not a frame")
	}
	if dataSize > maxText {
		if err := sysmem.Check("the parent's data", float64(dataSize)); err != nil {
			return Frame{}, err
		}
	}
	frame := Frame{Text: make([]byte, textSize), Data: make([]byte, dataSize)}
	for _, part := range [][]byte{frame.Text, frame.Data} {
		if _, err := io.ReadFull(in, part); err != nil {
			return Frame{}, ErrStopped
		}
	}
	if string(frame.Text) == `{"kind":"values"}` { // nearly every frame
		frame.Kind = "values"
		return frame, nil
	}
	var head struct{ Kind string }
	if err := json.Unmarshal(frame.Text, &head); err != nil {
		return Frame{}, fmt.Errorf("the parent process sent a frame that is not JSON: %w", err)
	}
	if head.Kind == "stop" {
		return Frame{}, ErrStopped
	}
	frame.Kind = head.Kind
	return frame, nil
}

// Next waits for the parent's next call. It returns false once there will be none.
func (l *Link) Next(ctx context.Context) (Frame, bool) {
	select {
	case frame, open := <-l.frames:
		return frame, open
	case <-ctx.Done():
		return Frame{}, false
	}
}

// Send writes a frame whose JSON has a field "kind".
func Send[Message any](l *Link, message Message, data []byte) error {
	text, err := json.Marshal(message)
	if err != nil {
		return err
	}
	return l.write(text, data)
}

func (l *Link) write(text, data []byte) error {
	l.writing.Lock()
	defer l.writing.Unlock()
	frame := binary.LittleEndian.AppendUint64(l.buffer[:0], uint64(len(text)))
	frame = binary.LittleEndian.AppendUint64(frame, uint64(len(data)))
	// One write wakes the parent once.
	l.buffer = append(append(frame, text...), data...)
	_, err := l.out.Write(l.buffer)
	return err
}

// ask sends a request and returns the data of its reply, which must have the given
// size. Without one it ends the link's context, which must in turn close stop.
// Once stop is closed, it returns nil at once.
func (l *Link) ask(stop <-chan struct{}, text, data []byte, size int) []byte {
	select {
	case <-stop:
		return nil
	default:
	}
	select {
	case l.turn <- struct{}{}:
	case <-stop:
		return nil
	}
	_ = l.write(text, data) // if the parent has gone, the frames end
	l.spinner.wait(l.replied)
	select {
	case reply := <-l.frames:
		<-l.turn
		if len(reply.Data) == size {
			return reply.Data
		}
		l.cancel(fmt.Errorf("the parent process replied with %d bytes, where %d were due", len(reply.Data), size))
		<-stop // or a run would take the missing reply for a divergence
		return nil
	case <-stop:
		go func() {
			<-l.frames // the reply that nobody waits for
			<-l.turn
		}()
		return nil
	}
}
