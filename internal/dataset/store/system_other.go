//go:build !linux

package store

import "os"

func tempDir() string { return os.TempDir() }

func reserve(f *os.File, size int64) error { return f.Truncate(size) }

func allocate(what string, size int) (*Block, error) { return onHeap(what, size) }
