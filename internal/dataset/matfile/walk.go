package matfile

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/store"
)

var (
	errSparse = errors.New("sparse arrays are not supported; save full(x)")
	errObject = errors.New("MATLAB objects such as tables are not supported; save table2array(x) or double(x)")
)

// place is where in a file an array is.
type place struct {
	name  string // empty for a variable, which carries its own
	depth int
	block *store.Block
}

func (p place) inside(suffix string) place { return place{p.name + suffix, p.depth + 1, p.block} }

// walk lists the arrays in the body of a matrix element.
func (f *lister) walk(data []byte, at place) error {
	if f.arrays++; f.arrays > maxArrays {
		return fmt.Errorf("the file has more than %d arrays; save them as one, with cat(3, x{:})", maxArrays)
	}
	if at.depth > maxDepth {
		return fmt.Errorf("cells and structs are nested more than %d deep; save the array as a variable of its own", maxDepth)
	}
	if err := f.job.Quiet().Report("", 0); err != nil || len(data) == 0 {
		return err
	}
	s := f.stream(data)
	h := s.matrixHeader()
	if s.err != nil {
		return s.err
	}
	if at.depth == 0 {
		// The variable without a name holds the insides of objects.
		if at.name = h.name; h.name == "" {
			return nil
		}
	}
	entry := array.Entry{Name: at.name, Shape: h.shape, Complex: h.complex}
	switch {
	case h.class == classCell:
		return f.walkCells(s, h, at)
	case h.class == classStruct:
		return f.walkStruct(s, h, at)
	case h.class == classChar:
		entry.Refusal = array.ErrText
	case h.class == classSparse:
		entry.Refusal = errSparse
	case h.class < classDouble || h.class > classUint64:
		entry.Refusal = errObject
	default:
		parts, err := s.parts(h, h.count)
		if err != nil {
			return fmt.Errorf("%s %w", at.name, err)
		}
		parts[0].Block = at.block
		entry.Open = func() (*array.Array, error) { return interleave(parts) }
	}
	f.Entries = append(f.Entries, entry)
	return nil
}

// child walks the next element. If that is one array, it adds its index in Entries to members.
func (f *lister) child(s *stream, at place, members *[]int) error {
	kind, data := s.next()
	if kind != typeMatrix {
		return errDamaged
	}
	before := len(f.Entries)
	if err := f.walk(data, at); err != nil {
		return err
	}
	if len(f.Entries) == before+1 && f.Entries[before].Name == at.name {
		*members = append(*members, before)
	}
	return nil
}

func (f *lister) walkCells(s *stream, h matrixHeader, at place) error {
	var members []int
	for i := range h.count {
		if err := f.child(s, at.inside(fmt.Sprintf("{%d}", i+1)), &members); err != nil {
			return err
		}
	}
	f.gather(at.name, members, h.count)
	return nil
}

func (f *lister) walkStruct(s *stream, h matrixHeader, at place) error {
	length := s.integers()[0]
	_, names := s.next()
	if s.err != nil || len(names) > 0 && (length < 1 || length > maxName || len(names)/length > maxArrays) {
		return errDamaged
	}
	if len(names) == 0 {
		return nil
	}
	var fields []string
	for name := range slices.Chunk(names, length) {
		name, _, _ = bytes.Cut(name, []byte{0})
		fields = append(fields, "."+string(name))
	}
	members := make([][]int, len(fields))
	for i := range h.count {
		index := ""
		if h.count > 1 {
			index = fmt.Sprintf("(%d)", i+1)
		}
		for k, field := range fields {
			if err := f.child(s, at.inside(index+field), &members[k]); err != nil {
				return err
			}
		}
	}
	for k, field := range fields {
		f.gather(at.name+field, members[k], h.count)
	}
	return nil
}

// gather adds an entry that stacks the members, if they are all of count elements and alike in shape.
// Members that are stacks already may be classes or sessions, which only --var joins.
func (f *lister) gather(name string, members []int, count int) {
	if count < 2 || len(members) != count {
		return
	}
	parts := make([]array.Entry, count)
	for i, m := range members {
		if parts[i] = f.Entries[m]; len(parts[i].Shape) > 2 {
			return
		}
	}
	stack := array.Stack(f.job, name, parts)
	if stack.Refusal != nil {
		return
	}
	for _, m := range members {
		f.Entries[m].Within = name
	}
	f.Entries = append(f.Entries, stack)
}
