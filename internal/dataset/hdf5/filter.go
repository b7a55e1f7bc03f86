package hdf5

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"strconv"
	"sync"
)

const (
	filterDeflate  = 1
	filterShuffle  = 2
	filterFletcher = 3
)

var filterNames = map[int]string{4: "szip", 5: "N-bit", 6: "scale-offset", 307: "bzip2", 32000: "LZF", 32001: "Blosc", 32004: "LZ4", 32015: "Zstandard"}

var errChunk = errors.New("a chunk of the array is damaged; save or copy the file again")

// pipeline returns the filters in the order in which they were applied.
func (o *Object) pipeline() (filters []int, err error) {
	if o.filters == nil {
		return nil, nil
	}
	c := o.file.over(o.filters)
	version, count := c.int(1), c.int(1)
	if version == 1 {
		c.take(6)
	}
	for range count {
		id, nameSize := c.int(2), 0
		if version == 1 || id >= 256 {
			nameSize = c.int(2)
		}
		_, values := c.int(2), c.int(2)
		if version == 1 {
			values = roundUp(values, 2)
		}
		if c.take(nameSize + 4*values); c.err != nil || slices.Contains(filters, id) {
			return nil, errDamaged
		}
		if id < filterDeflate || id > filterFletcher {
			return nil, unsupported("chunks with the filter " + cmp.Or(filterNames[id], strconv.Itoa(id)))
		}
		filters = append(filters, id)
	}
	return filters, nil
}

// decoder keeps the memory for undoing filters from one chunk to the next.
type decoder struct {
	zlib       io.ReadCloser
	inflated   bytes.Buffer
	unshuffled []byte
}

var decoders = sync.Pool{New: func() any { return new(decoder) }}

// decode returns the size bytes of a chunk, which are valid until the next call.
func (d *decoder) decode(c chunk, filters []int, size, elementSize int) (data []byte, err error) {
	data = c.data
	for k, id := range slices.Backward(filters) {
		switch {
		case c.skipped>>k&1 != 0:
		case id == filterDeflate:
			data, err = d.inflate(data, size+4) // A checksum may be inside.
		case id == filterShuffle:
			data = d.unshuffle(data, elementSize)
		default:
			data, err = verify(data)
		}
		if err != nil {
			return nil, errChunk
		}
	}
	if len(data) != size {
		return nil, errChunk
	}
	return data, nil
}

func (d *decoder) inflate(packed []byte, limit int) (_ []byte, err error) {
	if z, ok := d.zlib.(zlib.Resetter); ok {
		err = z.Reset(bytes.NewReader(packed), nil)
	} else {
		d.zlib, err = zlib.NewReader(bytes.NewReader(packed))
	}
	if err != nil {
		return nil, err
	}
	d.inflated.Reset()
	d.inflated.Grow(limit + 1 + bytes.MinRead)
	_, err = d.inflated.ReadFrom(io.LimitReader(d.zlib, int64(limit)+1))
	return d.inflated.Bytes(), err
}

// unshuffle undoes the grouping of all elements' first bytes, then their second ones, and so on.
func (d *decoder) unshuffle(data []byte, size int) []byte {
	d.unshuffled = append(d.unshuffled[:0], data...)
	out, count := d.unshuffled, len(data)/size
	for k := range size {
		for i, b := range data[k*count:][:count] {
			out[i*size+k] = b
		}
	}
	return out
}

// verify checks and removes the Fletcher-32 checksum, of big-endian words, at the end of data.
func verify(data []byte) ([]byte, error) {
	if len(data) < 4 {
		return nil, errChunk
	}
	data, want := data[:len(data)-4], binary.LittleEndian.Uint32(data[len(data)-4:])
	var low, high uint32
	for pair := range slices.Chunk(data, 2) {
		var word [2]byte
		copy(word[:], pair)
		low = (low + uint32(binary.BigEndian.Uint16(word[:]))) % 0xffff
		high = (high + low) % 0xffff
	}
	if low != want&0xffff%0xffff || high != want>>16%0xffff {
		return nil, errChunk
	}
	return data, nil
}
