package logs

import (
	"os"

	"golang.org/x/sys/unix"
)

// discard frees the disk space of a file's first bytes, where the file system can.
func discard(path string, bytes int64) {
	if file, err := os.OpenFile(path, os.O_WRONLY, 0); err == nil {
		_ = unix.Fallocate(int(file.Fd()), unix.FALLOC_FL_PUNCH_HOLE|unix.FALLOC_FL_KEEP_SIZE, 0, bytes)
		_ = file.Close() // nothing was written
	}
}
