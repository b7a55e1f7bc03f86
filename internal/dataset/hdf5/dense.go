package hdf5

import (
	"cmp"
	"math/bits"
)

// An object with more than about eight links or attributes has them in dense storage: their messages lie in a
// fractal heap, and a version 2 B-tree lists their places.

// denseMessages visits the messages in the dense storage that a link info or attribute info message points to.
func (f *File) denseMessages(kind int, info *cursor, visit func(kind, flags int, body *cursor) error) error {
	orderSize := 8
	if kind == messageAttribute {
		orderSize = 2
	}
	info.take(1)
	info.take(orderSize * (info.int(1) & 1)) // the largest creation order, if stored
	address, tree := info.address(), info.address()
	if info.err != nil || address == undefined {
		return info.err
	}
	h, err := f.fractalHeap(address)
	if err != nil {
		return err
	}
	return f.records(tree, func(record *cursor) error {
		if kind == messageLink {
			record.take(4) // the name's hash
		}
		id := f.over(record.take(h.idSize))
		if kind == messageAttribute && record.int(1)&flagShared != 0 {
			return visit(kind, flagShared, nil)
		}
		message, err := h.object(id)
		if err = cmp.Or(record.err, id.err, err); err != nil {
			return err
		}
		body := f.over(message)
		return cmp.Or(visit(kind, 0, body), body.err)
	})
}

// bytesFor returns the size of a field that holds numbers up to n.
func bytesFor(n int) int { return (bits.Len(uint(n)) + 7) / 8 }

// records visits the records of a version 2 B-tree, in no particular order.
func (f *File) records(address uint64, visit func(record *cursor) error) error {
	const overhead = 10 // a node's signature, version, type and checksum
	c := f.at(address, "BTHD")
	c.take(2)
	nodeSize, recordSize, depth := c.int(4), c.int(2), c.int(2)
	c.take(2)
	root, count := c.address(), c.int(2)
	if c.err != nil || recordSize == 0 || nodeSize < overhead || depth > maxTreeLevels {
		return cmp.Or(c.err, errDamaged)
	}
	// A pointer to a child gives its records and, unless it is a leaf, all those below it. Each of these
	// fields is just wide enough for a full tree.
	most := (nodeSize - overhead) / recordSize
	countSize, totalSizes := bytesFor(most), make([]int, depth+1)
	for level := 1; level < depth; level++ {
		pointerSize := f.offsetSize + countSize + totalSizes[level-1]
		own := (nodeSize - overhead - pointerSize) / (recordSize + pointerSize)
		most = (own+1)*most + own
		totalSizes[level] = bytesFor(most)
	}
	var walk func(address uint64, count, level int) error
	walk = func(address uint64, count, level int) error {
		signature := "BTIN"
		if level == 0 {
			signature = "BTLF"
		}
		node := f.at(address, signature)
		node.take(2)
		err := cmp.Or(node.err, f.job.Quiet().Report("", 0))
		for i := 0; err == nil && i < count; i++ {
			record := f.over(node.take(recordSize))
			if err = node.err; err == nil {
				err = cmp.Or(visit(record), record.err)
			}
		}
		for i := 0; err == nil && level > 0 && i <= count; i++ {
			child, records := node.address(), node.int(countSize)
			node.take(totalSizes[level-1])
			if err = node.err; err == nil {
				err = walk(child, records, level-1)
			}
		}
		return err
	}
	if root == undefined {
		return nil
	}
	return walk(root, count, depth)
}

// fractalHeap is a table of blocks, width to a row. Those in the first two rows have startSize bytes, and each
// later row's are twice the last's. A block of more than directSize bytes is itself such a table.
type fractalHeap struct {
	file                           *File
	idSize, offsetSize, lengthSize int
	width, startSize, directSize   int
	root                           uint64
	rootIsTable                    bool
	// huge has the objects that are too large for a block, by their numbers.
	huge map[uint64][]byte
}

func (f *File) fractalHeap(address uint64) (*fractalHeap, error) {
	c := f.at(address, "FRHP")
	c.take(1)
	h := &fractalHeap{file: f, idSize: c.int(2), huge: map[uint64][]byte{}}
	if c.int(2) != 0 {
		return nil, unsupported("compressed lists of links")
	}
	c.take(1)
	largest := c.int(4)
	c.take(f.lengthSize)
	hugeTree := c.address()
	c.take(9*f.lengthSize + f.offsetSize) // statistics
	h.width, h.startSize, h.directSize = c.int(2), c.length(), c.length()
	h.offsetSize = (c.int(2) + 7) / 8
	h.lengthSize = bytesFor(min(h.directSize-1, largest))
	c.take(2)
	h.root, h.rootIsTable = c.address(), c.int(2) > 0
	if c.err != nil || h.width == 0 || h.startSize == 0 || h.startSize > h.directSize || h.directSize > 1<<31 {
		return nil, cmp.Or(c.err, errDamaged)
	}
	if hugeTree == undefined {
		return h, nil
	}
	return h, f.records(hugeTree, func(record *cursor) error {
		object := f.at(record.address(), "")
		data := object.take(record.length())
		h.huge[record.uint(f.lengthSize)] = data
		return object.err
	})
}

// object returns what a heap ID names.
func (h *fractalHeap) object(id *cursor) ([]byte, error) {
	const managed, huge = 0, 1
	f := h.file
	if kind := id.int(1) >> 4; kind == huge {
		return h.huge[id.uint(len(id.rest))], nil
	} else if kind != managed {
		return nil, errDamaged
	}
	offset, length := id.int(h.offsetSize), id.int(h.lengthSize)
	block := h.root
	for isTable := h.rootIsTable; isTable; {
		row := bits.Len(uint(offset / (h.width * h.startSize)))
		size := h.startSize << max(row-1, 0)
		index := row*h.width + offset/size%h.width
		entry := f.at(block+uint64(5+f.offsetSize+h.offsetSize+index*f.offsetSize), "")
		if err := f.at(block, "FHIB").err; err != nil {
			return nil, err
		}
		block, offset, isTable = entry.address(), offset%size, size > h.directSize
		if entry.err != nil {
			return nil, entry.err
		}
	}
	c := f.at(block+uint64(offset), "")
	message := c.take(length)
	return message, cmp.Or(f.at(block, "FHDB").err, c.err)
}
