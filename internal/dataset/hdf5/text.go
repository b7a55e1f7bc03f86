package hdf5

import (
	"cmp"

	"github.com/geotune/geotune/internal/dataset/array"
)

// readText makes a dataset of strings one that is refused as numbers, but can be read as labels.
func (o *Object) readText(h typeHeader) {
	if o.Type = (array.Type{Kind: array.Bytes, Size: h.size}); h.size == 0 {
		o.refuse(array.ErrText)
	}
	o.refuse(&array.TextError{Strings: func() ([]string, error) {
		a, err := o.values()
		if err != nil {
			return nil, err
		}
		if a.Block != o.file.block {
			defer a.Block.Close() //nolint:errcheck // It was only read.
		}
		all, err := a.Strings()
		if err == nil && h.class == classVariable {
			err = o.file.lookUp(all)
		}
		return all, err
	}})
}

// lookUp replaces each reference to a global heap by the string that is there.
func (f *File) lookUp(references []string) error {
	heaps := map[uint64]map[int]string{}
	for i, reference := range references {
		// Strings has trimmed the trailing zeros.
		c := f.over(append([]byte(reference), make([]byte, 8+f.offsetSize)...))
		length, address, index := c.int(4), c.address(), c.int(4)
		if length > 0 && heaps[address] == nil {
			heap, err := f.globalHeap(address)
			if err != nil {
				return err
			}
			heaps[address] = heap
		}
		if references[i] = heaps[address][index]; len(references[i]) != length {
			return errDamaged
		}
	}
	return nil
}

func (f *File) globalHeap(address uint64) (map[int]string, error) {
	head := f.at(address, "GCOL")
	head.take(4)
	c, objects := f.over(head.take(head.length()-8-f.lengthSize)), map[int]string{}
	for len(c.rest) >= 8+f.lengthSize {
		index, _, size := c.int(2), c.take(6), c.length()
		if index == 0 { // the free space
			break
		}
		objects[index] = string(c.take(size))
		c.take(-size & 7)
	}
	return objects, cmp.Or(head.err, c.err)
}
