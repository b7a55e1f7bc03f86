//go:build unix

package parent

import (
	"syscall"

	"golang.org/x/sys/unix"
)

// adopt keeps a pipe from programs that geotune starts. It also hands it to
// Go's poller, which wakes the waiting goroutine with no change of thread.
func adopt(pipe uintptr) error {
	syscall.CloseOnExec(int(pipe))
	return syscall.SetNonblock(int(pipe), true)
}

// readable reports whether reading a pipe would return at once.
func readable(pipe uintptr) bool {
	count, err := unix.Poll([]unix.PollFd{{Fd: int32(pipe), Events: unix.POLLIN}}, 0)
	return count > 0 || err != nil
}
