// Package hdf5 reads the part of HDF5 that MATLAB, h5py and NetCDF write by default: numeric datasets in groups,
// stored whole or in chunks, with the deflate, shuffle and Fletcher filters. It refuses the rest by name.
package hdf5

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
)

const (
	signature = "\x89HDF\r\n\x1a\n"
	// undefined is the address of what was never written.
	undefined = math.MaxUint64
	// rereads is how many times its own size may be read from a file. A sound file is read about once.
	rereads = 4
)

var (
	errDamaged = errors.New("the HDF5 structure is damaged or cut short; save or copy the file again")
	errLoop    = errors.New("the HDF5 structure points back into itself; save the file again")
)

func unsupported(feature string) error {
	return fmt.Errorf("HDF5 %s are not supported; save the array with h5py's defaults, or with numpy.save", feature)
}

// File is an open HDF5 file. It is for one goroutine.
type File struct {
	// Root is the address of the top group.
	Root uint64

	job                    job.Job
	block                  *store.Block
	data                   []byte // from the superblock on, which is where addresses count from
	offsetSize, lengthSize int
	// budget is the bytes that may still be read. It ends any loop, and keeps the time linear in the size.
	budget  int
	objects map[uint64]*Object
}

// superblockAt returns where the superblock is, after any user block, or -1.
func superblockAt(data []byte) int {
	for at := 0; at < len(data); at = max(2*at, 512) {
		if bytes.HasPrefix(data[at:], []byte(signature)) {
			return at
		}
	}
	return -1
}

// Open reads the superblock of a file, which must stay open while its arrays are read.
func Open(j job.Job, block *store.Block) (*File, error) {
	at := superblockAt(block.Data)
	if at < 0 {
		return nil, errDamaged
	}
	f := &File{job: j, block: block, data: block.Data[at:], budget: rereads * len(block.Data), objects: map[uint64]*Object{}}
	c := f.over(f.data[len(signature):])
	switch version := c.int(1); version {
	case 0, 1:
		c.take(4)
		f.offsetSize, f.lengthSize = c.int(1), c.int(1)
		c.take(9 + 4*version + 5*f.offsetSize)
	case 2, 3:
		f.offsetSize, f.lengthSize = c.int(1), c.int(1)
		c.take(1 + 3*f.offsetSize)
	default:
		return nil, unsupported(fmt.Sprintf("superblocks of version %d", version))
	}
	if min(f.offsetSize, f.lengthSize) < 2 || max(f.offsetSize, f.lengthSize) > 8 {
		return nil, errDamaged
	}
	f.Root = c.address()
	return f, c.err
}

// cursor reads little-endian fields. After its first error it yields zeros.
type cursor struct {
	file *File
	rest []byte
	err  error
	// charged says that what is read counts against the file's budget.
	charged bool
}

// at returns a cursor from an address to the end of the file, past the signature that must be there.
func (f *File) at(address uint64, signature string) *cursor {
	c := &cursor{file: f, rest: f.data[min(address, uint64(len(f.data))):], charged: true}
	if string(c.take(len(signature))) != signature || address >= uint64(len(f.data)) {
		c.fail(errDamaged)
	}
	return c
}

// over returns a cursor on bytes that have been charged already.
func (f *File) over(data []byte) *cursor { return &cursor{file: f, rest: data} }

func (c *cursor) fail(err error) {
	c.rest, c.err = nil, cmp.Or(c.err, err)
}

func (c *cursor) take(n int) []byte {
	if n < 0 || n > len(c.rest) {
		c.fail(errDamaged)
		return nil
	}
	if c.charged {
		if c.file.budget -= n; c.file.budget < 0 {
			c.fail(errLoop)
			return nil
		}
	}
	taken := c.rest[:n]
	c.rest = c.rest[n:]
	return taken
}

func (c *cursor) uint(size int) uint64 {
	var word [8]byte
	copy(word[:], c.take(size))
	return binary.LittleEndian.Uint64(word[:])
}

// int reads a count or size, which is never negative.
func (c *cursor) int(size int) int { return int(min(c.uint(size), math.MaxInt/2)) }

func (c *cursor) length() int { return c.int(c.file.lengthSize) }

func (c *cursor) address() uint64 {
	size := c.file.offsetSize
	if address := c.uint(size); address != undefined>>(64-8*size) {
		return address
	}
	return undefined
}

// name reads text that ends in a zero and is padded to a multiple of align bytes.
func (c *cursor) name(align int) string {
	n := bytes.IndexByte(c.rest[:min(len(c.rest), maxName+1)], 0)
	if n < 0 {
		c.fail(errDamaged)
	}
	return trimZeros(c.take(roundUp(n+1, align)))
}

func trimZeros(text []byte) string {
	text, _, _ = bytes.Cut(text, []byte{0})
	return string(text)
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }

// leaves walks a version 1 B-tree, whose nodes must be below a level, and visits each key and its child.
func (f *File) leaves(address uint64, keySize, below int, visit func(key *cursor, child uint64) error) error {
	c := f.at(address, "TREE")
	c.take(1)
	level, entries := c.int(1), c.int(2)
	c.take(2 * f.offsetSize)
	if level >= below {
		return errLoop
	}
	for range entries {
		key, child := c.take(keySize), c.address()
		err := cmp.Or(c.err, f.job.Quiet().Report("", 0))
		if err == nil && level > 0 {
			err = f.leaves(child, keySize, level, visit)
		} else if err == nil {
			err = visit(f.over(key), child)
		}
		if err != nil {
			return err
		}
	}
	return c.err
}
