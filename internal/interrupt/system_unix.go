//go:build unix

package interrupt

import (
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// Suspend stops the process group, as Ctrl-Z does, and returns once it is
// continued. It returns false if nothing stopped: the kernel drops the signal
// when no shell could continue the group, as under `ssh -t`.
func Suspend() bool {
	continued := make(chan os.Signal, 1)
	signal.Notify(continued, syscall.SIGCONT)
	defer signal.Stop(continued)
	_ = syscall.Kill(0, syscall.SIGTSTP)
	// Time spent stopped may use up one wait, but not the second.
	for range 2 {
		select {
		case <-continued:
			return true
		case <-time.After(100 * time.Millisecond):
		}
	}
	return false
}

// IsBrokenPipe reports whether err comes from writing to a pipe that its reader has closed.
func IsBrokenPipe(err error) bool { return errors.Is(err, syscall.EPIPE) }
