package dataset

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"unsafe"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/libsvm"
	"github.com/geotune/geotune/internal/dataset/mtx"
	"github.com/geotune/geotune/internal/dataset/table"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/sysmem"
)

// listArray passes on the rows of a numeric array, up to a limit, as pairs or triples.
func (in *input) listArray(j job.Job, o Options, limit int) error {
	columns, err := in.listedColumns(o.Columns)
	if err != nil {
		return err
	}
	a := in.array
	strides := a.Strides()
	rows := min(a.Shape[0], limit)
	in.listing.sink.Expect(rows)
	var spelt [2][]byte
	for i := range rows {
		var e table.Entry
		for side := range spelt {
			position := i*strides[0] + columns[side]*strides[1]
			var exact bool
			if spelt[side], exact = appendIdentifier(spelt[side][:0], a, position); !exact {
				e.Flaw = fmt.Sprintf("row %d has %s in column %d, which as %s is no exact identifier",
					i+1, spelt[side], columns[side]+1, a.Type)
			}
		}
		// The sink copies the identifiers that it keeps.
		e.Row = unsafe.String(unsafe.SliceData(spelt[0]), len(spelt[0]))
		e.Column = unsafe.String(unsafe.SliceData(spelt[1]), len(spelt[1]))
		if in.listing.tuple == table.Triples {
			e.Value, _ = a.At(i*strides[0] + columns[2]*strides[1])
		}
		in.listing.sink.Add(e)
		if i%(1<<16) == 0 {
			if err := j.Report("reading cells", float64(i)/float64(rows)); err != nil {
				return err
			}
		}
	}
	return nil
}

// listedColumns checks the array, and returns the columns that hold the identifiers and any value.
func (in *input) listedColumns(spec string) (columns []int, err error) {
	a := in.array
	tuple := int(in.listing.tuple)
	switch {
	case a.Stored != nil || slices.Contains([]string{mtx.Format.Name, libsvm.Format.Name}, in.reading.Format):
		return nil, remedy.Errorf("this is a matrix already, and not a list of its cells; %s",
			remedy.Advicef("leave out --triples, and pass --problem completion"))
	case a.IsComplex():
		return nil, errors.New("a list of cells must be real, and this array is complex")
	case len(a.Shape) != 2 || a.Shape[0] == 0 || a.Shape[1] < tuple:
		return nil, fmt.Errorf("a list of cells has a row for each and %d columns, and this array is %s",
			tuple, sysmem.Shape(a.Shape))
	}
	columns = []int{0, 1, 2}[:tuple]
	if spec != "" {
		if columns, err = table.SelectTriples(spec, nil, a.Shape[1]); err != nil {
			return nil, err
		}
	}
	if in.listing.tuple == table.Triples {
		in.notes = append(in.notes, table.TriplesNote(columns, nil, a.Shape[1]))
	}
	return columns, nil
}

// appendIdentifier spells an element. It is not exact if it is not finite, or too large for its type to tell
// from the next whole number.
func appendIdentifier(dst []byte, a *array.Array, position int) (spelt []byte, exact bool) {
	if t := a.Type; t.Size == 8 && t.Kind != array.Float {
		word := binary.LittleEndian.Uint64(a.Data[8*position:])
		if t.BigEndian {
			word = bits.ReverseBytes64(word)
		}
		if t.Kind == array.Int {
			return strconv.AppendInt(dst, int64(word), 10), true
		}
		return strconv.AppendUint(dst, word, 10), true
	}
	limit := float64(1 << 53)
	if a.Type.Kind == array.Float && a.Type.Size == 4 {
		limit = 1 << 24
	} else if a.Type.Kind == array.Float && a.Type.Size == 2 {
		limit = 1 << 11
	}
	v, _ := a.At(position)
	if exact = math.Abs(v) < limit; exact && v == math.Trunc(v) {
		return strconv.AppendInt(dst, int64(v), 10), true
	}
	return strconv.AppendFloat(dst, v, 'g', -1, 64), exact
}
