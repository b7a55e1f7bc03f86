//go:build unix

package parent

import "syscall"

// adopt keeps a pipe from programs that geotune starts. It also hands it to
// Go's poller, which wakes the waiting goroutine with no change of thread.
func adopt(pipe uintptr) error {
	syscall.CloseOnExec(int(pipe))
	return syscall.SetNonblock(int(pipe), true)
}
