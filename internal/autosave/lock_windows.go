package autosave

import (
	"errors"
	"os"

	"golang.org/x/sys/windows"
)

func tryLock(file *os.File, flags uint32) error {
	flags |= windows.LOCKFILE_FAIL_IMMEDIATELY
	return windows.LockFileEx(windows.Handle(file.Fd()), flags, 0, 1, 0, new(windows.Overlapped))
}

func lock(file *os.File) { _ = tryLock(file, windows.LOCKFILE_EXCLUSIVE_LOCK) }

// lockedElsewhere asks for a shared lock, so that two who ask do not see each other.
func lockedElsewhere(file *os.File) bool {
	return errors.Is(tryLock(file, 0), windows.ERROR_LOCK_VIOLATION)
}
