//go:build unix

package autosave

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

func lock(file *os.File) { _ = unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB) }

// lockedElsewhere asks for a shared lock, so that two who ask do not see each other.
func lockedElsewhere(file *os.File) bool {
	return errors.Is(unix.Flock(int(file.Fd()), unix.LOCK_SH|unix.LOCK_NB), unix.EWOULDBLOCK)
}
