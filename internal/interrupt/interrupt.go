// Package interrupt turns signals into an orderly end: the first lets a command
// write its files, and the second ends the process.
package interrupt

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// ExitCode is the exit status after a signal.
const ExitCode = 130

// echo is how soon a repeated signal still counts as the first. timeout(1) sends
// one to its child and one to the whole group.
const echo = 100 * time.Millisecond

// Notify returns a context that ends at SIGINT, SIGTERM or SIGHUP, unless that
// signal is ignored, as under nohup. A later SIGINT or SIGTERM runs the [AtExit]
// functions and exits. Until stop is called, writing to a closed pipe gives an
// error and does not end the process.
func Notify(parent context.Context) (ctx context.Context, stop func()) {
	ctx, cancel := context.WithCancel(parent)
	signals, pipes := make(chan os.Signal, 2), make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) {
			signal.Notify(signals, s)
		}
	}
	// Ignoring SIGPIPE would do too, but child processes would inherit that.
	signal.Notify(pipes, syscall.SIGPIPE)
	stopped := make(chan struct{})
	go func() {
		var first time.Time
		for {
			select {
			case <-stopped:
				return
			case s := <-signals:
				if first.IsZero() {
					first = time.Now()
					cancel()
				} else if s != syscall.SIGHUP && time.Since(first) > echo {
					// One hang-up may come from both the shell and the kernel, and nobody is waiting.
					exit()
				}
			}
		}
	}()
	return ctx, func() {
		signal.Stop(signals)
		signal.Stop(pipes)
		close(stopped)
		cancel()
	}
}

// Await returns what read does, or the error of ctx if that ends first. It is
// for reading what may be an idle pipe, which cannot be cancelled: read is then
// left running.
func Await[T any](ctx context.Context, read func() (T, error)) (T, error) {
	var value, none T
	var err error
	done := make(chan any, 1)
	go func() {
		defer func() { done <- recover() }()
		value, err = read()
	}()
	select {
	case p := <-done:
		if p != nil {
			panic(p)
		}
		return value, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}
