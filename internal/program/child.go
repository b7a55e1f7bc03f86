package program

import (
	"errors"
	"fmt"
	"strings"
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

	// It may log window samples more than geotune has read. That is about a
	// fifth of a second's reading, which bounds how far the picture can lag.
	window, granted int64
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

func (c *child) exited() bool {
	select {
	case <-c.process.Done():
		return true
	default:
		return false
	}
}

// judgeExit ends the run of a program that has exited.
func (c *child) judgeExit(r *record, rest []byte) {
	if len(rest) > 0 {
		r.Line(rest)
	}
	switch err, line := c.process.Err(), c.process.Output.LastError(); {
	case errors.Is(err, process.ErrKilled): // it had no time to say why
		r.fail(errors.New("it was killed from outside, perhaps for using too much memory"))
	case err != nil && line != "":
		r.fail(fmt.Errorf("%s (%w)", clean(line, maxText), err))
	case err != nil:
		r.fail(fmt.Errorf("it ended with %w, and printed nothing", err))
	case r.run.Now.Step == 0:
		r.fail(errors.New("it ended without logging anything. " + logHint))
	case !r.referee.judged:
		r.fail(errors.New("it logged no error: give run.log an error, or a point beside --preset or --data"))
	case !r.run.Finished():
		r.run.Status = endStatus(r.run.Now)
	}
}

func (c *child) describe(run *trace.Record, r *record, paused bool) {
	run.Exiting = run.Finished() && !c.exited() // before the output, so that its last lines are not missed
	run.Output = c.process.Output.Lines()
	switch {
	case run.Warning != "":
	case (!r.started || !paused) && r.run.Now.Step == 0 && !run.Finished() && time.Since(c.began) > patience:
		run.Warning = "It has logged nothing yet, and may still be starting. " + logHint + "."
	case r.referee.data != nil && r.referee.judged && !r.referee.measured:
		run.Warning = "Its error is its own, and may not compare with the others': log point=x to have geotune measure it."
	}
}

// retire tells the program to stop, and ends it if it does not. One whose run
// has finished gets the time to save its result.
func (c *child) retire(s *Source, finished bool) {
	_ = send(s.folder, order{Stop: true}) // it is ended either way
	grace := interruptedGrace
	if finished {
		grace = finishedGrace
	}
	go func() {
		defer c.host.release(s)
		select {
		case <-c.process.Done():
		case <-c.host.hurry:
		case <-time.After(grace):
			if finished {
				c.host.note(fmt.Sprintf("%s was ended, %v after its run had", strings.TrimSpace(clean(c.command, maxText)), grace))
			}
		}
		c.process.Stop()
		<-c.process.Done()
		removeFolder(s.folder)
	}()
}

// The time that a program has to exit once it is told to stop.
const (
	finishedGrace    = 5 * time.Second
	interruptedGrace = 500 * time.Millisecond
)
