package atomicfile

import (
	"errors"

	"golang.org/x/sys/windows"
)

// isHeldOpen knows MoveFileEx's errors for an open target and for an open source.
func isHeldOpen(err error) bool {
	return errors.Is(err, windows.ERROR_ACCESS_DENIED) || errors.Is(err, windows.ERROR_SHARING_VIOLATION)
}

// syncFolder does nothing: Windows documents no way to flush a folder.
var syncFolder = func(string) {}
