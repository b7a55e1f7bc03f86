package store

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// tempDir avoids a /tmp that is itself kept in memory, unless the user chose it.
func tempDir() string {
	const onDisk = "/var/tmp"
	var stat unix.Statfs_t
	if os.Getenv("TMPDIR") == "" && unix.Statfs(os.TempDir(), &stat) == nil && stat.Type == unix.TMPFS_MAGIC &&
		unix.Access(onDisk, unix.W_OK) == nil {
		return onDisk
	}
	return os.TempDir()
}

// reserve claims the disk space now, since running out under a mapping is a fault and not an error.
func reserve(f *os.File, size int64) error {
	var stat unix.Statfs_t
	info, err := f.Stat()
	if err == nil && unix.Fstatfs(int(f.Fd()), &stat) == nil && stat.Blocks > 0 &&
		uint64(size-info.Size()) > stat.Bavail*uint64(stat.Bsize) {
		return unix.ENOSPC
	}
	err = unix.Fallocate(int(f.Fd()), 0, 0, size)
	if errors.Is(err, unix.EOPNOTSUPP) || errors.Is(err, unix.ENOSYS) || errors.Is(err, unix.EINTR) {
		return f.Truncate(size)
	}
	return err
}
