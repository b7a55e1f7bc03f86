//go:build !windows

package atomicfile

import "os"

func isHeldOpen(error) bool { return false }

// syncFolder makes a new name survive a power cut, which fsync of the file alone does not promise. The file
// is in place either way, so it is no error that a folder is unreadable or that its file system cannot sync.
// Tests replace it.
var syncFolder = func(dir string) {
	if f, err := os.Open(dir); err == nil {
		_ = f.Sync()
		_ = f.Close()
	}
}
