// Package matfile reads the numeric arrays of MATLAB's level 5 MAT files (saved with -v6 or -v7),
// including those inside cells and structs.
package matfile

import (
	"bufio"
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
)

const (
	headerSize = 128
	maxDepth   = 32
	maxArrays  = 1_000_000
	maxName    = 256
	// Resave is how to convert the kinds of MAT file that are not read.
	Resave = "load it in MATLAB or Octave and save it again with save('file.mat', '-v7')"
)

// Is reports whether data starts like a MAT file of version 5 or later.
func Is(data []byte) bool {
	if len(data) < headerSize {
		return false
	}
	switch string(data[124:headerSize]) {
	case "\x00\x01IM", "\x01\x00MI", "\x00\x02IM", "\x02\x00MI":
		return true
	}
	return false
}

// IsVersion4 reports whether data starts like a MAT file of version 4, which has no signature.
func IsVersion4(data []byte) bool {
	if len(data) < 22 {
		return false
	}
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		kind, imaginary, name := order.Uint32(data), order.Uint32(data[12:]), int64(order.Uint32(data[16:]))
		if kind < 5000 && kind/100%10 == 0 && kind%10 < 3 && imaginary < 2 && name > 1 && name < 65 && 20+name <= int64(len(data)) && data[19+name] == 0 {
			return true
		}
	}
	return false
}

// File lists the arrays of a MAT file.
type File struct {
	// Entries are named as MATLAB would address them, as in s.trials{2}.
	Entries []array.Entry

	job    job.Job
	order  binary.ByteOrder
	blocks []*store.Block // decompressed variables
	arrays int
}

// Open lists the arrays in file, for which Is must hold. If want names an array, other compressed
// variables are listed without being unpacked. An opened entry's Block is file or the caller's to close.
func Open(j job.Job, file *store.Block, want string) (*File, error) {
	f := &File{job: j, order: binary.LittleEndian}
	if file.Data[126] == 'M' {
		f.order = binary.BigEndian
	}
	if f.order.Uint16(file.Data[124:]) == 0x0200 {
		return nil, errors.New("MAT v7.3 (HDF5) files are not supported; " + Resave)
	}
	for s := f.stream(file.Data[headerSize:]); len(s.rest) > 0; {
		kind, data := s.next()
		err := s.err
		switch {
		case err != nil:
		case kind == typeCompressed:
			err = f.inflate(file, data, want)
		case kind == typeMatrix:
			err = f.walk(data, place{block: file})
		default:
			err = errDamaged
		}
		if err != nil {
			f.CloseExcept(nil)
			return nil, err
		}
	}
	return f, nil
}

// CloseExcept frees the decompressed variables, other than those for which keep, if not nil, is true.
func (f *File) CloseExcept(keep func(*store.Block) bool) {
	for _, b := range f.blocks {
		if keep == nil || !keep(b) {
			_ = b.Close()
		}
	}
}

func (f *File) stream(data []byte) *stream { return &stream{rest: data, order: f.order} }

func (f *File) inflate(file *store.Block, packed []byte, want string) error {
	z, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		return errDamaged
	}
	r := bufio.NewReader(z)
	top, _ := r.Peek(1024)
	if len(top) < 8 || f.order.Uint32(top) != typeMatrix {
		return errDamaged
	}
	size := f.order.Uint32(top[4:])
	h := f.stream(top[8:]).matrixHeader()
	if root := want[:strings.IndexAny(want+".", ".{(")]; want != "" && root != h.name && !strings.Contains(root, "*") {
		if h.name != "" {
			f.Entries = append(f.Entries, array.Entry{Name: h.name, Shape: h.shape, Refusal: errors.New("it was not unpacked")})
		}
		return nil
	}
	_, _ = r.Discard(8)
	block, err := array.Inflate(f.job, r, uint64(size), file, packed)
	if err != nil {
		return fmt.Errorf("variable %s: %w", h.name, err)
	}
	f.blocks = append(f.blocks, block)
	return f.walk(block.Data, place{block: block})
}
