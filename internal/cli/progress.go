package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/geotune/geotune/internal/safetext"
)

// note says something on stderr.
func note(cmd *cobra.Command, lines ...string) {
	for _, line := range lines {
		fmt.Fprintln(cmd.ErrOrStderr(), safetext.Line(line))
	}
}

// progressBar is one line on stderr, shown only on a terminal and only once the
// work has proved slow.
type progressBar struct {
	mu    sync.Mutex
	out   io.Writer // nil if not a terminal
	next  time.Time
	shown bool
}

func newProgressBar(cmd *cobra.Command) *progressBar {
	bar := &progressBar{next: time.Now().Add(300 * time.Millisecond)}
	if isTerminal(cmd.ErrOrStderr()) {
		bar.out = cmd.ErrOrStderr()
	}
	return bar
}

// show draws a stage of the work. A negative fraction is unknown.
func (b *progressBar) show(stage string, fraction float64) {
	const cells = 20
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.out == nil || time.Now().Before(b.next) {
		return
	}
	b.next, b.shown = time.Now().Add(100*time.Millisecond), true
	line := safetext.Line(stage)
	if fraction >= 0 {
		done := int(min(fraction, 1) * cells)
		line = fmt.Sprintf("[%s%s] %3.0f%% %s", strings.Repeat("#", done), strings.Repeat(".", cells-done), 100*min(fraction, 1), line)
	}
	// A line that wrapped could not be erased.
	if width := terminalWidth(os.Stderr); width > 1 && len([]rune(line)) >= width {
		line = string([]rune(line)[:width-1])
	}
	fmt.Fprint(b.out, "\r\x1b[K", line)
}

// clear erases the line, before anything else is printed.
func (b *progressBar) clear() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.shown {
		fmt.Fprint(b.out, "\r\x1b[K")
		b.shown = false
	}
}

// shared makes a writer safe for concurrent use, as a file is already.
func shared(w io.Writer) io.Writer {
	if _, isFile := w.(*os.File); isFile {
		return w
	}
	return &lockedWriter{out: w}
}

type lockedWriter struct {
	mu  sync.Mutex
	out io.Writer
}

func (w *lockedWriter) Write(text []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.out.Write(text)
}
