// Package store holds large blocks of bytes: in memory, in a mapped file, or spilled to a temporary one.
package store

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"runtime/debug"
	"unsafe"

	mmap "github.com/edsrzf/mmap-go"

	"github.com/geotune/geotune/internal/sysmem"
)

// mapFrom is the size from which a file is mapped. Systems limit the number of mappings, and a folder
// may hold very many small files.
const mapFrom = 1 << 20

// Available returns the most memory that a block may take: what is free, or GOMEMLIMIT if that is less.
func Available() uint64 { return min(sysmem.Available(), uint64(debug.SetMemoryLimit(-1))) }

// Block is a run of bytes. A nil *Block stands for memory that the caller manages.
type Block struct {
	Data []byte

	readOnly bool
	mapped   bool         // Data is a file's contents, which the system pages in and out
	spill    *tempFile    // that file, if it is a temporary one
	free     func() error // nil on the Go heap
}

// Writable reports whether Data may be changed.
func (b *Block) Writable() bool { return b != nil && !b.readOnly }

// Borrowed reports whether Data is mapped from a file that another program may change.
func (b *Block) Borrowed() bool { return b != nil && b.readOnly }

// Spilled reports whether Data is in a temporary file.
func (b *Block) Spilled() bool { return b != nil && b.spill != nil }

// Evict frees the memory under a part of Data that will be read again later, if that is possible.
func (b *Block) Evict(part []byte) {
	if b != nil && b.mapped {
		sysmem.Discard(part)
	}
}

// Discard frees the memory under a part of Data that will never be read again.
func (b *Block) Discard(part []byte) {
	if b != nil {
		sysmem.Discard(part)
	}
}

// Close frees the block. It may be called again.
func (b *Block) Close() error {
	if b == nil {
		return nil
	}
	var err error
	if b.free != nil {
		err = b.free()
	} else {
		sysmem.Discard(b.Data)
	}
	if b.spill != nil {
		b.spill.remove()
	}
	*b = Block{}
	return err
}

// Open returns the contents of a regular file of the given size. The block outlives f.
func Open(f *os.File, size int64) (*Block, error) {
	if size > math.MaxInt {
		return nil, errors.New("the file is too large for a 32-bit program")
	}
	if size >= mapFrom {
		if m, err := mmap.Map(f, mmap.RDONLY, 0); err == nil {
			return &Block{Data: m, readOnly: true, mapped: true, free: m.Unmap}, nil
		}
	}
	b, err := New("the file", int(size))
	if err != nil {
		return nil, err
	}
	if _, err := io.ReadFull(f, b.Data); err != nil {
		return nil, errors.Join(err, b.Close())
	}
	return b, nil
}

// InMemory returns a zeroed block, aligned for float64, or an error if memory is short.
func InMemory(what string, size int) (*Block, error) {
	if !Fits(size) {
		return nil, fmt.Errorf("%s needs %s of memory and %s is available", what, sysmem.Size(uint64(size)), sysmem.Size(Available()))
	}
	return allocate(what, size)
}

func onHeap(what string, size int) (*Block, error) {
	values, err := sysmem.Floats(what, (size+7)/8)
	if err != nil {
		return nil, err
	}
	return &Block{Data: Bytes(values)[:size]}, nil
}

// Fits reports whether size bytes fit in memory with room left for the solver.
func Fits(size int) bool {
	return size < mapFrom || uint64(size) <= Available()/10*8
}

// FitsEasily reports whether a copy of size bytes is cheap: it leaves most of the memory free, and takes a
// fraction of a second.
func FitsEasily(size int) bool { return uint64(size) <= min(Available()/4, 1<<30) }

// New is InMemory, but uses a temporary file if memory is short.
func New(what string, size int) (*Block, error) {
	if Fits(size) {
		return InMemory(what, size)
	}
	f, err := newTempFile()
	if err == nil {
		var b *Block
		if b, err = f.block(size); err == nil {
			return b, nil
		}
	}
	return nil, fmt.Errorf("%s needs %s, which fits neither in memory nor in a temporary file (%w); set TMPDIR to a folder with room",
		what, sysmem.Size(uint64(size)), err)
}

// Bytes returns the memory of values.
func Bytes[T float64 | int64 | int32](values []T) []byte {
	var value T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), int(unsafe.Sizeof(value))*len(values))
}

// Floats returns the memory of data as numbers, or nil if it is not aligned for that.
func Floats(data []byte) []float64 {
	p := unsafe.Pointer(unsafe.SliceData(data))
	if len(data) < 8 || uintptr(p)%8 != 0 {
		return nil
	}
	return unsafe.Slice((*float64)(p), len(data)/8)
}
