package matfile

import (
	"errors"
	"strings"
	"unicode/utf16"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/hdf5"
)

const typeUTF8 = 16

// rowsOf returns the rows of a column-major character array, without their padding.
func rowsOf(units []uint16, shape []int) ([]string, error) {
	if count, _ := array.Count(shape); count != len(units) {
		return nil, errDamaged
	} else if count == 0 || len(shape) == 0 {
		return nil, nil
	}
	rows := make([]string, shape[0])
	for i := range rows {
		var row []uint16
		for k := i; k < len(units); k += len(rows) {
			row = append(row, units[k])
		}
		rows[i] = strings.TrimRight(string(utf16.Decode(row)), " \x00")
	}
	return rows, nil
}

// codeUnits returns an array of integers in its stored order.
func codeUnits(a *array.Array) []uint16 {
	units := make([]uint16, a.Len())
	for k := range units {
		units[k] = uint16(a.Index(k))
	}
	return units
}

// text reads the characters of a version 5 array.
func (s stream) text(shape []int) ([]string, error) {
	peek := s
	if kind, data := peek.next(); kind == typeUTF8 {
		return rowsOf(utf16.Encode([]rune(string(data))), shape)
	}
	if a := s.numbers(nil); a != nil {
		return rowsOf(codeUnits(a), shape)
	}
	return nil, errDamaged
}

// text reads the characters of a version 7.3 array.
func (f v73) text(o *hdf5.Object, shape []int) ([]string, error) {
	if integer(o, "MATLAB_empty") != 0 {
		return nil, nil
	}
	a, err := f.readScratch(o)
	if err != nil {
		return nil, err
	}
	return rowsOf(codeUnits(a), shape)
}

// joinText returns the refusal of a cell array whose parts are all text, or else nil.
func joinText(parts []array.Entry) *array.TextError {
	texts := make([]*array.TextError, len(parts))
	for i, part := range parts {
		if !errors.As(part.Refusal, &texts[i]) {
			return nil
		}
	}
	return &array.TextError{Strings: func() ([]string, error) {
		all := make([]string, len(texts))
		for i, text := range texts {
			rows, err := text.Strings()
			if err != nil {
				return nil, err
			}
			all[i] = strings.Join(rows, " ")
		}
		return all, nil
	}}
}
