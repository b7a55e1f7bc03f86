package hdf5

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/sysmem"
)

// Classes of layout.
const (
	compact = iota
	contiguous
	chunked
)

// storage is where a dataset's elements are.
type storage struct {
	class   int
	address uint64
	data    []byte // of a compact dataset
	chunk   []int  // the shape of a chunk
}

func (o *Object) storage() (s storage, err error) {
	c := o.file.over(o.layout)
	version, axes := c.int(1), 0
	if version < 3 {
		axes, s.class = c.int(1), c.int(1)
		c.take(5)
	} else if s.class = c.int(1); s.class > chunked {
		return s, unsupported("virtual datasets")
	} else if s.class == chunked && version > 3 {
		return s, unsupported("chunk indexes of version 1.10 (from libver='latest')")
	} else if s.class == chunked {
		axes = c.int(1)
	}
	if s.class != compact {
		s.address = c.address()
	}
	for range axes {
		s.chunk = append(s.chunk, c.int(4))
	}
	if s.class == compact && version < 3 {
		s.data = c.take(c.int(4))
	} else if s.class == compact {
		s.data = c.take(c.int(2))
	}
	return s, c.err
}

// Read returns the values of a dataset that has no Refusal. Its Block may be the file's.
func (o *Object) Read() (*array.Array, error) {
	if o.Refusal != nil || o.Group {
		return nil, cmp.Or(o.Refusal, errDamaged)
	}
	return o.values()
}

// Entry describes a dataset. MATLAB and Octave, whose arrays are column-major, store the axes reversed.
func (o *Object) Entry(name string, columnMajor bool) array.Entry {
	shape := slices.Clone(o.Shape)
	if columnMajor {
		slices.Reverse(shape)
	}
	return array.Entry{Name: name, Shape: shape, Refusal: o.Refusal, Complex: o.Type.Kind == array.Complex, Open: func() (*array.Array, error) {
		a, err := o.Read()
		if err == nil {
			a.Shape, a.Fortran = shape, columnMajor
		}
		return a, err
	}}
}

func (o *Object) values() (*array.Array, error) {
	f := o.file
	s, err := o.storage()
	switch {
	case err != nil:
		return nil, err
	case slices.Contains(o.Shape, 0):
		return &array.Array{Shape: o.Shape, Type: o.Type}, nil
	case s.address == undefined:
		return nil, fmt.Errorf("the header claims %s values, but none was ever written; save the file again", sysmem.Shape(o.Shape))
	case s.class == chunked:
		return o.readChunks(s)
	case s.class == contiguous:
		s.data = f.data[min(s.address, uint64(len(f.data))):]
	}
	a, _, err := array.Over(s.data, o.Shape, o.Type)
	if err != nil {
		return nil, err
	}
	a.Block, a.Aliased = f.block, true
	return a, nil
}

// chunk is a stored piece of a dataset.
type chunk struct {
	corner  []int
	data    []byte
	skipped int // a bit for each filter that was not applied
}

// listChunks returns the chunks that were written, each once.
func (o *Object) listChunks(tree uint64, shape []int) (chunks []chunk, err error) {
	f, seen := o.file, map[int]bool{}
	err = f.leaves(tree, 8+8*(len(shape)+1), maxTreeLevels, func(key *cursor, address uint64) error {
		size, index := key.int(4), 0
		c := chunk{skipped: key.int(4), corner: make([]int, len(shape))}
		for axis, length := range o.Shape {
			if c.corner[axis] = key.int(8); c.corner[axis]%shape[axis] != 0 {
				return errDamaged
			} else if c.corner[axis] >= length {
				return nil // The dataset has shrunk since.
			}
			index = index*length + c.corner[axis]
		}
		if seen[index] {
			return errLoop
		}
		data := f.at(address, "")
		c.data, seen[index] = data.take(size), true
		chunks = append(chunks, c)
		return data.err
	})
	return chunks, err
}

func (o *Object) readChunks(s storage) (*array.Array, error) {
	f, rank := o.file, len(o.Shape)
	if rank == 0 || len(s.chunk) != rank+1 || slices.Contains(s.chunk, 0) {
		return nil, errDamaged
	}
	shape := s.chunk[:rank]
	filters, err := o.pipeline()
	if err != nil {
		return nil, err
	}
	chunks, err := o.listChunks(s.address, shape)
	if err != nil {
		return nil, err
	}
	count, _ := array.Count(o.Shape)
	perChunk, ok := array.Count(shape)
	stored, expected := 0, 1
	for _, c := range chunks {
		stored += len(c.data)
		ok = ok && perChunk <= len(c.data)*array.MaxDeflateRatio/o.Type.Size
	}
	for axis, length := range o.Shape {
		expected *= (length + shape[axis] - 1) / shape[axis]
	}
	if !ok || count > stored*array.MaxDeflateRatio/o.Type.Size || !store.Fits(perChunk*o.Type.Size) {
		return nil, fmt.Errorf("the header claims %s values of %s in chunks of %s, but the file holds only %s of data; save it again",
			sysmem.Shape(o.Shape), o.Type, sysmem.Shape(shape), sysmem.Size(uint64(stored)))
	}
	block, err := store.New("the array", count*o.Type.Size)
	if err != nil {
		return nil, err
	}
	a := &array.Array{Shape: o.Shape, Type: o.Type, Data: block.Data, Block: block}
	if len(chunks) < expected {
		for element := range slices.Chunk(a.Data, o.Type.Size) {
			copy(element, o.fill)
		}
		a.Note = fmt.Sprintf("%d of the array's %d chunks were never written, and hold its fill value", expected-len(chunks), expected)
	}
	to, from := a.Strides(), (&array.Array{Shape: shape}).Strides()
	err = f.job.Each("decompressing", len(chunks), func(i int) error {
		d := decoders.Get().(*decoder)
		defer decoders.Put(d)
		c := chunks[i]
		data, err := d.decode(c, filters, perChunk*o.Type.Size, o.Type.Size)
		if err == nil {
			extent, start := make([]int, rank), 0
			for axis, corner := range c.corner {
				extent[axis], start = min(shape[axis], o.Shape[axis]-corner), start+corner*to[axis]
			}
			copyBox(a.Data[start*o.Type.Size:], data, extent, to, from, o.Type.Size)
		}
		f.block.Evict(c.data)
		return err
	})
	if err != nil {
		return nil, errors.Join(err, block.Close())
	}
	return a, nil
}

// copyBox copies a box of elements between row-major arrays with the given strides.
func copyBox(dst, src []byte, extent, to, from []int, size int) {
	if len(extent) == 1 {
		copy(dst, src[:extent[0]*size])
		return
	}
	for i := range extent[0] {
		copyBox(dst[i*to[0]*size:], src[i*from[0]*size:], extent[1:], to[1:], from[1:], size)
	}
}
