package store

import (
	"bytes"
	"fmt"
	"io"
	"os"

	mmap "github.com/edsrzf/mmap-go"
)

// spoolInMemory is how much of a stream is kept in memory before it moves to a temporary file.
const spoolInMemory = 16 << 20

// Spool reads r to its end. After each piece it calls check, which may stop it, with the size so far.
func Spool(r io.Reader, check func(size int) error) (*Block, error) {
	var head bytes.Buffer
	if _, err := head.ReadFrom(io.LimitReader(r, spoolInMemory)); err != nil {
		return nil, err
	}
	if head.Len() < spoolInMemory {
		return &Block{Data: head.Bytes()}, nil
	}
	f, err := newTempFile()
	if err != nil {
		return nil, fmt.Errorf("%w; set TMPDIR to a folder for temporary files", err)
	}
	r = io.MultiReader(&head, r)
	for size := 0; ; {
		n, err := io.CopyN(f, r, spoolInMemory/4)
		size += int(n)
		if err == io.EOF { //nolint:errorlint // CopyN returns it bare.
			return f.block(size)
		}
		if err == nil {
			err = check(size)
		}
		if err != nil {
			f.remove()
			return nil, err
		}
	}
}

type tempFile struct {
	*os.File
	unlinked bool
}

func newTempFile() (*tempFile, error) {
	f, err := os.CreateTemp(tempDir(), "geotune-*.tmp")
	if err != nil {
		return nil, err
	}
	// Where an open file can be unlinked, not even a killed process leaves it behind.
	return &tempFile{f, os.Remove(f.Name()) == nil}, nil
}

// block maps size bytes of the file and takes it over, even on failure.
func (f *tempFile) block(size int) (*Block, error) {
	var m mmap.MMap
	err := reserve(f.File, int64(size))
	if err == nil {
		m, err = mmap.MapRegion(f.File, size, mmap.RDWR, 0, 0)
	}
	if err != nil {
		f.remove()
		return nil, err
	}
	return &Block{Data: m, mapped: true, spill: f, free: m.Unmap}, nil
}

func (f *tempFile) remove() {
	_ = f.Close()
	if !f.unlinked {
		_ = os.Remove(f.Name())
	}
}
