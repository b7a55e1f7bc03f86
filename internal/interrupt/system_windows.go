package interrupt

import (
	"errors"

	"golang.org/x/sys/windows"
)

// Suspend returns false, as Windows has no job control.
func Suspend() bool { return false }

// IsBrokenPipe reports whether err comes from writing to a pipe that its reader has closed.
func IsBrokenPipe(err error) bool {
	return errors.Is(err, windows.ERROR_BROKEN_PIPE) || errors.Is(err, windows.ERROR_NO_DATA)
}
