package parent

import "syscall"

// adopt keeps a pipe from programs that geotune starts.
func adopt(pipe uintptr) error {
	return syscall.SetHandleInformation(syscall.Handle(pipe), syscall.HANDLE_FLAG_INHERIT, 0)
}

// readable is always true, so that waiting is left to the read.
func readable(uintptr) bool { return true }
