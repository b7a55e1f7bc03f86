package program

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/geotune/geotune/internal/program/process"
	"github.com/geotune/geotune/internal/trace"
)

const logHint = "A script needs geotune.Run(...) and run.log(...), as docs/programs.md shows"

// child is a program that geotune started.
type child struct {
	host    *Host
	process *process.Process
	command string
	began   time.Time
	script  *script // nil until it is needed

	// It may log window samples more than geotune has read. That is about a
	// fifth of a second's reading, which bounds how far the picture can lag.
	window, granted int64

	// These are set when it is told to stop.
	kill  chan struct{}
	hurry <-chan struct{} // the host's, unless that was closed already

	discarded bool   // it was ended with no work to save
	gone      bool   // it has exited, and its fate is known
	fate      string // how its work may have been lost
}

const minWindow, maxWindow = 16, 100_000

// pace adapts the window to the time that so many samples took to read.
func (c *child) pace(samples int64, took time.Duration) {
	if samples > 0 {
		fits := int64(200*time.Millisecond) * samples / max(int64(took), 1)
		c.window = min(max(fits, minWindow), 4*c.window, maxWindow)
	}
}

// furthestStep moves only when half the window is used, to keep orders few.
func (c *child) furthestStep(read int64) int64 {
	if c.granted < read+c.window/2 {
		c.granted = read + c.window
	}
	return c.granted
}

func (c *child) exited() bool { return isClosed(c.process.Done()) }

func (c *child) name() string { return clean(Title(c.command), maxName) }

// exitError says how a program that has exited failed, if it did.
func (c *child) exitError() error {
	switch err, line := c.process.Err(), c.process.Output.LastError(); {
	case err == nil:
		return nil
	case errors.Is(err, process.ErrKilled): // it had no time to say why
		return errors.New("it was killed from outside, perhaps for using too much memory")
	case line != "":
		return fmt.Errorf("%s (%w)", clean(line, maxText), err)
	default:
		return fmt.Errorf("it ended with %w, and printed nothing", err)
	}
}

// judgeExit ends the run of a program that has exited.
func (c *child) judgeExit(r *record, rest []byte) {
	if len(rest) > 0 {
		r.Line(rest)
	}
	switch err := c.exitError(); {
	case err != nil:
		r.fail(err)
	case r.run.Now.Step == 0:
		r.fail(errors.New("it ended without logging anything. " + logHint))
	case !r.referee.judged:
		r.fail(errors.New("it logged no error: give run.log an error, or a point beside --preset or --data"))
	case !r.run.Finished():
		r.run.Status = endStatus(r.run.Now)
	}
}

func (c *child) describe(run *trace.Record, r *record, paused bool) {
	run.Exiting = run.Finished() && !c.gone
	run.Output = c.process.Output.Lines()
	fate := c.fate
	if run.Exiting && c.interrupted() { // its session ends at once, and would not hear of it later
		fate = cutShort
	}
	switch waited := time.Since(c.began); {
	case fate != "":
		run.Warning = "Its program " + fate + "."
		run.Message = cmp.Or(run.Message, "its program "+fate)
	case run.Warning != "":
	case (!r.started || !paused) && r.run.Now.Step == 0 && !run.Finished() && waited > patience:
		run.Warning = c.whySilent(r.started, waited)
	case run.Now.Step > 1 || run.Finished() || r.referee.data != nil: // a first sample may lack its gradient
		run.Warning = r.referee.warning()
	}
}

// whySilent is the warning for a program that has logged no sample. Imports can
// take a minute, so until then only the text of its script can tell against it.
func (c *child) whySilent(started bool, waited time.Duration) string {
	if started {
		return "It has declared its run, and has yet to log a sample."
	}
	if c.script == nil {
		c.script = readScript(c.command)
	}
	switch {
	case c.script.read && !c.script.usesGeotune:
		return "It has logged nothing yet, and its script does not mention geotune. " + logHint + "."
	case !c.script.read && waited > time.Minute:
		return "It has logged nothing for over a minute. " + logHint + "."
	}
	return "It is still starting."
}

// script is what can be told from the file that a command names.
type script struct{ read, usesGeotune bool }

func readScript(command string) *script {
	words, _ := process.Split(command) // it was split to be started
	for _, word := range words {
		info, err := os.Stat(word)
		if err != nil || !info.Mode().IsRegular() || info.Size() > 1<<20 ||
			!slices.Contains([]string{".py", ".m", ".jl", ".R"}, filepath.Ext(word)) {
			continue
		}
		text, err := os.ReadFile(word)
		return &script{read: err == nil, usesGeotune: bytes.Contains(bytes.ToLower(text), []byte("geotune"))}
	}
	return &script{}
}
