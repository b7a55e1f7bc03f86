package hdf5

import "github.com/geotune/geotune/internal/dataset/array"

// attribute is a named value on an object.
type attribute struct {
	// Array has no valid Type unless the attribute is numbers or text, and no Data if it is of another class.
	array.Array
	// inHeap says that Data refers to text in a global heap.
	inHeap bool
}

// Attribute returns the stored bytes of an attribute's first element, or nil.
func (o *Object) Attribute(name string) []byte {
	a := o.attributes[name]
	if a == nil {
		return nil
	}
	return a.Data[:min(a.Type.Size, len(a.Data))]
}

func (o *Object) has(name string) bool { return o.attributes[name] != nil }

// textAttribute returns an attribute that is one string, or else "".
func (o *Object) textAttribute(name string) (string, error) {
	a := o.attributes[name]
	if a == nil || !a.Type.IsText() || a.Len() != 1 {
		return "", nil
	}
	all, err := a.Strings()
	if err != nil {
		return "", err
	}
	if a.inHeap {
		err = o.file.lookUp(all)
	}
	return trimZeros([]byte(all[0])), err
}

func (o *Object) readAttribute(c *cursor) {
	version, flags, nameSize, typeSize, spaceSize := c.int(1), c.int(1), c.int(2), c.int(2), c.int(2)
	align := 1
	switch version {
	case 1:
		align, flags = 8, 0
	case 3:
		c.take(1) // the name's character set
	}
	name := trimZeros(c.take(roundUp(nameSize, align)))
	element := o.file.over(c.take(roundUp(typeSize, align)))
	space := o.file.over(c.take(roundUp(spaceSize, align)))
	if o.attributes == nil {
		o.attributes = map[string]*attribute{}
	}
	a := new(attribute)
	o.attributes[name] = a
	if flags != 0 { // Its type or shape is shared, and stored elsewhere.
		return
	}
	h := element.typeHeader()
	t := element.number(h)
	if h.isText() {
		t = array.Type{Kind: array.Bytes, Size: h.size}
	}
	count, ok := array.Count(space.dataspace())
	if ok && space.err == nil && (t.Valid() || t.IsText()) && count <= len(c.rest)/t.Size {
		a.Array = array.Array{Shape: []int{count}, Type: t, Data: c.rest[:count*t.Size]}
		a.inHeap = h.class == classVariable
	}
}
