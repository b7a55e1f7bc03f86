package autosave

import "os"

// A session is open while its screen holds a lock on a file beside its autosave.
// The system drops the lock when the process ends, however it ends.

func lockPath(path string) string { return path + ".lock" }

// markOpen marks an autosave as open until the function returned is called.
// On a file system without locks, it counts as closed.
func markOpen(path string) (release func()) {
	file, err := os.OpenFile(lockPath(path), os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return func() {} // writing the autosave reports what is wrong with the folder
	}
	lock(file)
	return func() {
		_ = file.Close()
		_ = os.Remove(file.Name())
	}
}

func isOpen(path string) bool {
	file, err := os.Open(lockPath(path))
	if err != nil {
		return false
	}
	defer file.Close() //nolint:errcheck // it was only read
	return lockedElsewhere(file)
}
