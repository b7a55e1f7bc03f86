package program

import (
	"context"
	"fmt"
	"os"
	"time"

	"github.com/geotune/geotune/internal/interrupt"
	"github.com/geotune/geotune/optim"
)

// A program that is saving cannot be told from one that is stuck, so the wait
// for it is long, and the user hears of it and can cut it short.
const (
	graceVariable = "GEOTUNE_GRACE"
	defaultGrace  = 10 * time.Minute
	firstNotice   = time.Second
	rarestNotice  = time.Minute
)

const cutShort = "was killed at your request before it had finished, so what it was saving may be incomplete"

// readGrace returns the time that a program has to exit once it is told to stop.
func readGrace() (time.Duration, error) {
	text := os.Getenv(graceVariable)
	if text == "" {
		return defaultGrace, nil
	}
	grace, err := time.ParseDuration(text)
	if err != nil || grace < 0 {
		return 0, fmt.Errorf("%s must be a time such as 30s or 2h, not %q", graceVariable, text)
	}
	return grace, nil
}

// retire tells the program to stop, and waits for it in the background. The
// source's lock is held.
func (c *child) retire(s *Source) {
	_ = send(s.folder, order{Stop: true}) // it is ended either way
	run := &s.record.run
	if !c.discarded && (s.record.started || run.Now.Step > 0) {
		c.host.beginWait(c)
	} else { // it has no work to save
		c.discard()
	}
	// The run already says what went wrong with these.
	explained := run.Status == optim.Failed || run.Status == optim.Diverged
	discarded := c.discarded
	go func() {
		defer c.host.release(s)
		var fate string
		if !discarded {
			fate = c.await(explained)
		}
		c.process.Stop()
		<-c.process.Done()
		removeFolder(s.folder)
		s.mu.Lock()
		defer s.mu.Unlock()
		c.fate = fate
		c.gone = true
		signal(s.news)
	}()
}

// discard ends the program before it can save anything.
func (c *child) discard() {
	c.discarded = true
	c.process.Stop()
}

// await waits for the program to exit. It returns how its work may have been lost, if it may.
func (c *child) await(explained bool) (fate string) {
	defer func() { c.host.endWait(c, fate) }()
	defer interrupt.AtExit(func() { c.host.Say(c.name() + " " + cutShort) })()
	grace := c.host.grace
	began, deadline, hurry := time.Now(), time.After(grace), c.hurry
	tick := time.NewTicker(min(firstNotice, grace/2+1))
	defer tick.Stop()
	for {
		select {
		case <-c.process.Done():
			if err := c.exitError(); err != nil && !explained {
				return "failed after it was told to stop, so its result may not be saved: " + err.Error()
			}
			return ""
		case <-tick.C:
			c.host.announce(c, time.Since(began))
		case <-hurry:
			if hurry = nil; c.interrupted() {
				return cutShort
			}
		case <-c.kill:
			return cutShort
		case <-deadline:
			return fmt.Sprintf("was killed %v after it was told to stop, so what it was saving may be incomplete: "+
				"set %s to wait longer", grace, graceVariable)
		}
	}
}

// interrupted reports whether the user has answered the offer to kill it with
// Ctrl-C. Any other interrupt only asks programs to stop.
func (c *child) interrupted() bool {
	c.host.mu.Lock()
	defer c.host.mu.Unlock()
	return c.host.offered && isClosed(c.hurry)
}

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

func (h *Host) beginWait(c *child) {
	h.mu.Lock()
	defer h.mu.Unlock()
	c.kill = make(chan struct{}, 1)
	if !isClosed(h.hurry) {
		c.hurry = h.hurry
	}
	h.waiting[c] = true
}

func (h *Host) endWait(c *child, fate string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if delete(h.waiting, c); len(h.waiting) == 0 && !isClosed(h.hurry) {
		h.offered = false
		h.announced = false
	}
	if fate != "" {
		h.losses = append(h.losses, c.name()+" "+fate)
	}
}

// announce says once that programs are being waited for. Each time it takes a
// longer wait to be worth saying, as a sweep may have hundreds.
func (h *Host) announce(c *child, waited time.Duration) {
	h.mu.Lock()
	due := !h.announced && h.listener == nil && (waited >= h.quiet || h.closing)
	if due {
		h.announced = true
		h.offered = h.offered || !isClosed(h.hurry)
		h.quiet = min(4*max(h.quiet, firstNotice), rarestNotice)
	}
	listener := h.listener
	h.mu.Unlock()
	if listener != nil {
		listener(c.name())
	} else if due {
		h.Say(fmt.Sprintf("waiting up to %v for %s to finish, as it may be saving; Ctrl-C kills it", h.grace, c.name()))
	}
}

// ListenForWaits has f hear each second of a program that is slow to finish,
// in place of the host's notes, until stop is called.
func ListenForWaits(ctx context.Context, f func(name string)) (stop func()) {
	set := func(f func(string)) {
		if h := hostOf(ctx); h != nil {
			h.mu.Lock()
			defer h.mu.Unlock()
			h.listener = f
		}
	}
	set(f)
	return func() { set(nil) }
}

// KillFinishing kills the programs that were told to stop and have yet to. It returns their number.
func KillFinishing(ctx context.Context) int {
	h := hostOf(ctx)
	if h == nil {
		return 0
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	for c := range h.waiting {
		signal(c.kill)
	}
	return len(h.waiting)
}
