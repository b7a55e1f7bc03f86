package store

import (
	"errors"
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

const outsideHeapFrom = 64 << 10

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

// allocate takes a large block straight from the kernel. Unlike the Go heap, that never touches pages
// before they are used, and does not let garbage grow in proportion to the block.
func allocate(what string, size int) (*Block, error) {
	if size < outsideHeapFrom {
		return onHeap(what, size)
	}
	data, err := unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", what, err)
	}
	if size >= 4<<20 {
		_ = unix.Madvise(data, unix.MADV_HUGEPAGE)
	}
	return &Block{Data: data, free: func() error { return unix.Munmap(data) }}, nil
}
