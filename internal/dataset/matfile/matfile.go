// Package matfile reads the numeric arrays of MATLAB's MAT files (saved with -v6, -v7 or -v7.3),
// including those inside cells and structs, and writes them.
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
	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
)

const (
	headerSize = 128
	maxName    = 256
	// Resave is how to convert the kinds of MAT file that are not read.
	Resave = "load it in MATLAB or Octave and save it again with save('file.mat', '-v7')"
)

// Format is the MAT file. Its entries are named as MATLAB would address them, as in s.trials{2}.
var Format = format.Format{Name: "MAT", Extensions: []string{".mat"}, PartFlag: "--var", Is: is, Read: read, Write: write}

// is reports whether data starts like a MAT file of version 5 or later.
func is(data []byte) bool {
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

// lister collects the arrays of a file.
type lister struct {
	format.Contents
	job     job.Job
	request format.Request
	order   binary.ByteOrder
	block   *store.Block
	// These count the arrays, and the references of version 7.3, against the limit.
	arrays, referenced int
}

// read lists the arrays in file. If one is requested, other compressed variables are not unpacked.
func read(j job.Job, file *store.Block, r format.Request) (*format.Contents, error) {
	f := &lister{Contents: format.Contents{MATLAB: true}, job: j, block: file, request: r, order: binary.LittleEndian}
	if file.Data[126] == 'M' {
		f.order = binary.BigEndian
	}
	list := f.listV5
	if f.order.Uint16(file.Data[124:]) == 0x0200 {
		list = f.listV73
	}
	if err := list(); err != nil {
		for _, b := range f.Scratch {
			_ = b.Close()
		}
		return nil, err
	}
	return &f.Contents, nil
}

func (f *lister) listV5() error {
	for s := f.stream(f.block.Data[headerSize:]); len(s.rest) > 0; {
		kind, data := s.next()
		err := s.err
		switch {
		case err != nil:
		case kind == typeCompressed:
			err = f.inflate(data)
		case kind == typeMatrix:
			err = f.walk(data, place{block: f.block})
		default:
			err = errDamaged
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (f *lister) stream(data []byte) *stream { return &stream{rest: data, order: f.order} }

func (f *lister) inflate(packed []byte) error {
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
	if r := f.request; r.Part != "" && !mayName(r.Part, h.name) && !mayName(r.Labels, h.name) {
		if h.name != "" {
			f.Entries = append(f.Entries, array.Entry{Name: h.name, Shape: h.shape, Refusal: errors.New("it was not unpacked")})
		}
		return nil
	}
	_, _ = r.Discard(8)
	block, err := array.Inflate(f.job, r, uint64(size), f.block, packed)
	if err != nil {
		return fmt.Errorf("variable %s: %w", h.name, err)
	}
	f.Scratch = append(f.Scratch, block)
	return f.walk(block.Data, place{block: block})
}

// mayName reports whether a name or pattern, such as s.cov or s*, may be that of a variable or of a part of it.
func mayName(name, variable string) bool {
	root := name[:strings.IndexAny(name+".", ".{(")]
	return root != "" && root == variable || strings.Contains(root, "*")
}
