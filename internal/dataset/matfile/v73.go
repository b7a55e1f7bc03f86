package matfile

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/hdf5"
)

// numericClasses are the values of MATLAB_class for numbers. Other writers may leave it out.
var numericClasses = strings.Fields("double single logical int8 uint8 int16 uint16 int32 uint32 int64 uint64")

// v73 lists a MAT file of version 7.3. That is HDF5 with the axes reversed, a group for each struct or
// sparse matrix, and references for the elements of cells and struct arrays.
type v73 struct {
	*lister
	file *hdf5.File
}

func (f *lister) listV73() error {
	file, err := hdf5.Open(f.job, f.block)
	if err != nil {
		return err
	}
	root, err := file.Object(file.Root)
	if err != nil {
		return err
	}
	for _, link := range root.Links {
		// #refs# and #subsystem# hold the insides of cells and objects.
		if strings.HasPrefix(link.Name, "#") {
			continue
		}
		o, err := file.Follow(link)
		if err == nil {
			err = v73{f, file}.walk(o, place{name: link.Name})
		}
		if err != nil {
			return err
		}
	}
	return root.Refusal
}

func classOf(o *hdf5.Object) string {
	class, _, _ := strings.Cut(string(o.Attribute("MATLAB_class")), "\x00")
	return class
}

// integer returns an attribute's value, or 0.
func integer(o *hdf5.Object, name string) int {
	var word [8]byte
	copy(word[:], o.Attribute(name))
	return int(binary.LittleEndian.Uint64(word[:]))
}

func (f v73) walk(o *hdf5.Object, at place) error {
	if err := f.enter(at); err != nil {
		return err
	}
	entry := o.Entry(at.name, true)
	switch class := classOf(o); {
	case entry.Refusal != nil:
	case class == "char":
		entry.Refusal = &array.TextError{Strings: func() ([]string, error) { return f.text(o, entry.Shape) }}
	case integer(o, "MATLAB_empty") != 0:
		// The dataset holds the shape, not values.
		entry.Shape = []int{0, 0}
		entry.Open = func() (*array.Array, error) { return &array.Array{Shape: []int{0, 0}, Type: array.Float64}, nil }
	case o.Attribute("MATLAB_sparse") != nil:
		if err := f.sparse(o, &entry); err != nil {
			return err
		}
	case o.References:
		cells, err := f.references(o)
		if err != nil {
			return err
		}
		return f.cells(len(cells), at, func(i int, at place) error { return f.walkAddress(cells[i], at) })
	case o.Group && (class == "struct" || class == ""):
		return f.walkStruct(o, at)
	case o.Group || class != "" && !slices.Contains(numericClasses, class):
		entry.Shape, entry.Refusal = nil, errObject
	}
	f.Entries = append(f.Entries, entry)
	return nil //nolint:nilerr // The entry carries its refusal.
}

func (f v73) walkAddress(address float64, at place) error {
	o, err := f.file.Object(uint64(address))
	if err != nil {
		return err
	}
	return f.walk(o, at)
}

// references returns the addresses in a dataset, in MATLAB's order.
func (f v73) references(o *hdf5.Object) ([]float64, error) {
	count, _ := array.Count(o.Shape)
	if f.referenced += max(count, 1); f.referenced > array.MaxEntries {
		return nil, errTooMany
	}
	a, err := f.readScratch(o)
	if err != nil {
		return nil, err
	}
	return a.RowMajor(), nil
}

// readScratch reads a dataset that is needed only while the file is open.
func (f v73) readScratch(o *hdf5.Object) (*array.Array, error) {
	a, err := o.Read()
	if err == nil && a.Block != f.block {
		f.Scratch = append(f.Scratch, a.Block)
	}
	return a, err
}

func (f v73) walkStruct(group *hdf5.Object, at place) error {
	count := 1
	names := make([]string, len(group.Links))
	fields := make([]*hdf5.Object, len(names))
	elements := make([][]float64, len(names)) // of each field, if the struct is an array
	for k, link := range group.Links {
		o, err := f.file.Follow(link)
		if err == nil && o.References && classOf(o) == "" {
			elements[k], err = f.references(o)
			count = len(elements[k])
		}
		if err != nil {
			return err
		}
		if len(elements[k]) != len(elements[0]) {
			return errDamaged
		}
		names[k], fields[k] = link.Name, o
	}
	return f.fields(count, names, at, func(i, k int, at place) error {
		if len(elements[k]) == 0 {
			return f.walk(fields[k], at)
		}
		return f.walkAddress(elements[k][i], at)
	})
}

// sparse completes the entry of a group that has the starts of the columns in jc, the rows in ir, and data.
func (f v73) sparse(group *hdf5.Object, entry *array.Entry) error {
	names := []string{"jc", "ir", "data"}
	var members [3]*hdf5.Object
	for _, link := range group.Links[:min(len(group.Links), len(names))] {
		o, err := f.file.Follow(link)
		if err != nil {
			return err
		}
		if k := slices.Index(names, link.Name); k >= 0 {
			members[k], entry.Complex = o, entry.Complex || o.Type.Kind == array.Complex
		}
	}
	if members[0] == nil {
		return errDamaged
	}
	starts, _ := array.Count(members[0].Shape)
	s := array.Sparse{
		Rows: integer(group, "MATLAB_sparse"), Columns: starts - 1,
		Complex: entry.Complex, Gaps: f.request.Gaps, File: f.block,
	}
	if entry.Shape, entry.Sparse = []int{s.Rows, s.Columns}, true; min(s.Rows, s.Columns) < 0 {
		return errDamaged
	}
	entry.Open = func() (_ *array.Array, err error) {
		var parts [3]*array.Array
		for k, o := range members {
			// A matrix of zeros has only jc.
			if parts[k] = (&array.Array{Type: array.Float64}); o != nil {
				if parts[k], err = f.readScratch(o); err != nil {
					return nil, err
				}
			}
		}
		return s.ByColumns(f.job, parts[0], parts[1], parts[2])
	}
	return nil
}
