package hdf5

import (
	"cmp"
	"errors"
)

// Link is a named member of a group.
type Link struct {
	Name    string
	address uint64 // undefined for a soft or external link
}

// Follow returns the object that a link names.
func (f *File) Follow(l Link) (*Object, error) {
	if l.address == undefined {
		return &Object{Refusal: errors.New("HDF5 soft and external links are not followed; name the array that it points to")}, nil
	}
	return f.Object(l.address)
}

func (c *cursor) link() Link {
	const hard = 0
	_, flags, kind := c.int(1), c.int(1), hard
	if flags&8 != 0 {
		kind = c.int(1)
	}
	c.take(8*(flags>>2&1) + flags>>4&1) // the creation order and character set, if stored
	name := c.take(c.int(1 << (flags & 3)))
	if len(name) > maxName {
		c.fail(errDamaged)
	}
	if kind != hard {
		return Link{string(name), undefined}
	}
	return Link{string(name), c.address()}
}

// readSymbolTable lists a group of the original kind: a B-tree of nodes, whose names are in a heap.
func (o *Object) readSymbolTable(tree, heapAddress uint64) error {
	f := o.file
	heap := f.at(heapAddress, "HEAP")
	heap.take(4 + 2*f.lengthSize)
	names := heap.address()
	if heap.err != nil {
		return heap.err
	}
	return f.leaves(tree, f.lengthSize, maxTreeLevels, func(_ *cursor, address uint64) error {
		node := f.at(address, "SNOD")
		node.take(2)
		for range node.int(2) {
			name := f.at(names+node.uint(f.offsetSize), "")
			o.Links = append(o.Links, Link{name.name(1), node.address()})
			if node.take(24); node.err != nil || name.err != nil {
				return cmp.Or(node.err, name.err)
			}
		}
		return node.err
	})
}
