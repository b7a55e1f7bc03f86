package process

import (
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/geotune/geotune/internal/safetext"
)

// What is kept of a command's output.
const (
	maxLines     = 200
	maxLineBytes = 1000
)

// Output keeps the last lines that a command printed. It is safe for concurrent use.
type Output struct {
	mu       sync.Mutex
	lines    [maxLines + 1][]byte // a ring; lines[count%len] is being written
	count    int
	returned bool     // by a carriage return, so that more text replaces the line
	shown    []string // what Lines returned, until the next Write
}

// Write implements [io.Writer].
func (o *Output) Write(text []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.shown = nil
	line := &o.lines[o.count%len(o.lines)]
	for _, c := range text {
		switch {
		case c == '\n':
			o.count++
			line = &o.lines[o.count%len(o.lines)]
			*line = (*line)[:0]
		case c == '\r':
		case o.returned:
			*line = append((*line)[:0], c)
		case len(*line) < maxLineBytes:
			*line = append(*line, c)
		}
		o.returned = c == '\r'
	}
	return len(text), nil
}

// drain reads a pipe to its end. It pauses after a short read, since waking for
// each line would slow a program that prints many.
func (o *Output) drain(pipe io.Reader) {
	buffer := make([]byte, 1<<16)
	for {
		n, err := pipe.Read(buffer)
		if _, _ = o.Write(buffer[:n]); err != nil {
			return
		}
		if n < 4096 {
			time.Sleep(time.Millisecond)
		}
	}
}

// escapes matches the sequences that colour text, move the cursor or set a title.
var escapes = regexp.MustCompile("\x1b(\\[[0-?]*[ -/]*[@-~]|\\][^\a\x1b]*(\a|\x1b\\\\))")

// Lines returns the output as text that is safe to print. Do not change it.
func (o *Output) Lines() []string {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.shown != nil {
		return o.shown
	}
	for i := max(0, o.count-maxLines); i <= o.count; i++ {
		if line := string(o.lines[i%len(o.lines)]); i < o.count || line != "" {
			o.shown = append(o.shown, safetext.Line(strings.ReplaceAll(escapes.ReplaceAllString(line, ""), "\t", "    ")))
		}
	}
	return o.shown
}

// trailer matches what interpreters print after an error's message: Octave's
// and Julia's call stacks, and the last words of R and Node.js.
var trailer = regexp.MustCompile(`^(\s|$|error: (called from|ignoring const)|Stacktrace:|in expression starting at|Execution halted|Node\.js v|\}$)`)

// LastError returns the line most likely to say why the command failed.
func (o *Output) LastError() string {
	lines := o.Lines()
	for _, line := range slices.Backward(lines) {
		if !trailer.MatchString(line) {
			return line
		}
	}
	return strings.TrimSpace(strings.Join(lines[max(0, len(lines)-1):], ""))
}
