package hdf5

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/dataset/array"
)

const (
	maxName       = 1024
	maxTreeLevels = 64
)

// Types of header message.
const (
	messageDataspace     = 0x01
	messageLinkInfo      = 0x02
	messageDatatype      = 0x03
	messageFill          = 0x05
	messageLink          = 0x06
	messageExternal      = 0x07
	messageLayout        = 0x08
	messageFilters       = 0x0b
	messageAttribute     = 0x0c
	messageContinuation  = 0x10
	messageSymbolTable   = 0x11
	messageAttributeInfo = 0x15

	flagShared = 2
)

// Object is a group or a dataset.
type Object struct {
	Group bool
	Links []Link
	// Shape is a dataset's, in row-major order.
	Shape []int
	Type  array.Type
	// References says that the elements are the addresses of objects.
	References bool
	// Refusal says why the object cannot be read, or is nil.
	Refusal error

	file                  *File
	attributes            map[string]*attribute
	attributeErr          error // why some attributes could not be read
	layout, filters, fill []byte
}

// Object returns the object at an address, and the same one each time.
func (f *File) Object(address uint64) (*Object, error) {
	if o := f.objects[address]; o != nil {
		return o, nil
	}
	o := &Object{file: f}
	if err := f.messages(address, o.read); err != nil {
		return nil, err
	}
	if !o.Group && o.layout == nil {
		o.refuse(unsupported("named datatypes"))
	} else if _, ok := array.Count(o.Shape); !ok || !o.Group && o.Refusal == nil && !o.Type.Valid() {
		return nil, errDamaged
	}
	f.objects[address] = o
	return o, nil
}

func (o *Object) refuse(err error) { o.Refusal = cmp.Or(o.Refusal, err) }

// messages visits the messages of an object header of version 1 or 2, with those of its continuations.
func (f *File) messages(address uint64, visit func(kind, flags int, body *cursor) error) error {
	c := f.at(address, "")
	var blocks [][]byte
	kindSize, padding, version2 := 2, 3, bytes.HasPrefix(c.rest, []byte("OHDR"))
	if version2 {
		c.take(5)
		flags := c.int(1)
		c.take(16*(flags>>5&1) + 4*(flags>>4&1)) // times and limits, if stored
		kindSize, padding = 1, 2*(flags>>2&1)
		blocks = append(blocks, c.take(c.int(1<<(flags&3))))
	} else {
		if c.int(1) != 1 {
			c.fail(errDamaged)
		}
		c.take(7)
		size := c.int(4)
		c.take(4)
		blocks = append(blocks, c.take(size))
	}
	for err := c.err; ; blocks = blocks[1:] {
		if err != nil || len(blocks) == 0 {
			return err
		}
		for block := f.over(blocks[0]); err == nil && len(block.rest) >= kindSize+3+padding; {
			kind, size, flags := block.int(kindSize), block.int(2), block.int(1)
			block.take(padding)
			body := f.over(block.take(size))
			if kind != messageContinuation {
				err = cmp.Or(block.err, visit(kind, flags, body), body.err)
				continue
			}
			more, length := f.at(body.address(), ""), body.length()
			if version2 {
				more.take(4)
				length -= 8 // the signature and the checksum
			}
			blocks = append(blocks, more.take(length))
			err = cmp.Or(body.err, more.err)
		}
	}
}

func (o *Object) read(kind, flags int, c *cursor) error {
	if flags&flagShared != 0 {
		o.refuse(unsupported("named datatypes and shared messages"))
		return nil
	}
	switch kind {
	case messageDataspace:
		o.Shape = c.dataspace()
	case messageDatatype:
		if o.Type.Size == 0 && o.Refusal == nil {
			o.readType(c)
		}
	case messageLayout:
		o.layout = c.rest
	case messageFilters:
		o.filters = c.rest
	case messageFill:
		o.fill = c.fillValue()
	case messageExternal:
		o.refuse(unsupported("datasets in external files"))
	case messageAttribute:
		o.readAttribute(c)
	case messageSymbolTable:
		o.Group = true
		return o.readSymbolTable(c.address(), c.address())
	case messageLinkInfo:
		o.Group = true
		before := len(o.Links)
		o.refuse(o.file.denseMessages(messageLink, c, o.read))
		slices.SortFunc(o.Links[before:], func(a, b Link) int { return strings.Compare(a.Name, b.Name) })
	case messageAttributeInfo:
		o.attributeErr = o.file.denseMessages(messageAttribute, c, o.read)
	case messageLink:
		o.Links = append(o.Links, c.link())
	}
	return nil
}

func (c *cursor) dataspace() []int {
	const null = 2
	version, rank, _, kind := c.int(1), c.int(1), c.int(1), c.int(1)
	if version == 1 {
		c.take(4)
	} else if kind == null {
		return []int{0}
	}
	if rank > array.MaxAxes {
		c.fail(errDamaged)
	}
	shape := make([]int, rank)
	for i := range shape {
		shape[i] = c.length()
	}
	return shape
}

// fillValue returns the element that stands for unwritten ones, or nil for zero.
func (c *cursor) fillValue() []byte {
	var defined bool
	if version := c.int(1); version < 3 {
		c.take(2)
		defined = c.int(1) != 0
	} else {
		defined = c.int(1)&0x20 != 0
	}
	if !defined {
		return nil
	}
	return c.take(c.int(4))
}
