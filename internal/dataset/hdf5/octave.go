package hdf5

import (
	"errors"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/dataset/array"
)

// Octave saves each variable as a group of two members: type, which names its class, and value.

func (o *Object) isOctave() bool { return o.has("OCTAVE_NEW_FORMAT") }

// octaveType returns the class of a variable, such as "matrix", or "" if the group is not one.
func (f *File) octaveType(g *Object) string {
	i := slices.IndexFunc(g.Links, func(l Link) bool { return l.Name == "type" })
	if !g.isOctave() || i < 0 {
		return ""
	}
	o, err := f.Follow(g.Links[i])
	if err != nil {
		return ""
	}
	if text, ok := errors.AsType[*array.TextError](o.Refusal); ok {
		if all, _ := text.Strings(); len(all) == 1 {
			return trimZeros([]byte(all[0]))
		}
	}
	return ""
}

// octaveRefusal says why the value of a variable is not the array of numbers that it seems, or is nil.
func (o *Object) octaveRefusal(variable *Object, class string) error {
	switch {
	case variable.has("OCTAVE_EMPTY_MATRIX"): // The dataset holds the shape.
		return errors.New("it is empty")
	case strings.HasPrefix(class, "sparse"):
		return errors.New("the sparse matrices of Octave's -hdf5 are not supported; save it with -v7")
	case strings.HasSuffix(class, "string") && o.Refusal == nil:
		return &array.TextError{Strings: o.characterRows}
	}
	return nil
}

// characterRows returns the rows of a column-major array of bytes, without their padding.
func (o *Object) characterRows() ([]string, error) {
	a, err := o.Read()
	if err != nil {
		return nil, err
	}
	if a.Block != o.file.block {
		defer a.Block.Close() //nolint:errcheck // It was only read.
	}
	if len(a.Shape) == 0 || a.Len() == 0 {
		return nil, nil
	}
	rows := make([]string, a.Shape[len(a.Shape)-1])
	for i := range rows {
		var row []byte
		for k := i; k < len(a.Data); k += len(rows) {
			row = append(row, a.Data[k])
		}
		rows[i] = strings.TrimRight(string(row), " \x00")
	}
	return rows, nil
}
