package matfile

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/dataset/array"
)

// walk lists the arrays in the body of a version 5 matrix element.
func (f *lister) walk(data []byte, at place) error {
	if err := f.enter(at); err != nil || len(data) == 0 {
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
	// Octave gives a sparse logical matrix the class of a dense one, so only its 32-bit indices tell.
	peek := *s
	if kind, _ := peek.next(); h.logical && kind == typeInt32 {
		h.class = classSparse
	}
	entry := array.Entry{Name: at.name, Shape: h.shape, Complex: h.complex, Sparse: h.class == classSparse}
	switch {
	case h.class == classCell:
		return f.cells(h.count, at, func(_ int, at place) error { return f.walkNext(s, at) })
	case h.class == classStruct:
		return f.walkStruct(s, h, at)
	case h.class == classChar:
		entry.Refusal = &array.TextError{Strings: func() ([]string, error) { return s.text(h.shape) }}
	case h.class == classSparse:
		entry.Open = func() (*array.Array, error) { return f.readSparse(*s, h) }
	case h.class < classDouble || h.class > classUint64:
		entry.Refusal = errObject
	default:
		parts, err := s.parts(h)
		if err != nil {
			return fmt.Errorf("%s %w", at.name, err)
		}
		parts[0].Block = at.block
		entry.Open = func() (*array.Array, error) { return interleave(parts) }
	}
	f.Entries = append(f.Entries, entry)
	return nil
}

func (f *lister) walkNext(s *stream, at place) error {
	kind, data := s.next()
	if kind != typeMatrix {
		return errDamaged
	}
	return f.walk(data, at)
}

func (f *lister) walkStruct(s *stream, h matrixHeader, at place) error {
	length := s.integers()[0]
	_, packed := s.next()
	if s.err != nil || len(packed) > 0 && (length < 1 || length > maxName || len(packed)/length > array.MaxEntries) {
		return errDamaged
	}
	var names []string
	for name := range slices.Chunk(packed, max(length, 1)) {
		name, _, _ = bytes.Cut(name, []byte{0})
		names = append(names, string(name))
	}
	return f.fields(h.count, names, at, func(_, _ int, at place) error { return f.walkNext(s, at) })
}
