package dataset

import (
	"errors"
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/dataset/table"
	"github.com/geotune/geotune/internal/remedy"
)

// pickColumns follows --columns in a binary file.
func (in *input) pickColumns(spec string) (err error) {
	width := in.width()
	if in.columns, err = table.Select(spec, nil, width); err == nil && len(in.columns) < width {
		in.notes = append(in.notes, remedy.Notef("left out %s: not picked",
			table.NameColumns(others(in.columns, width), nil)))
	}
	return err
}

// others returns the indices below n that are not listed.
func others(listed []int, n int) (rest []int) {
	isListed := make([]bool, n)
	for _, i := range listed {
		isListed[i] = true
	}
	for i := range n {
		if !isListed[i] {
			rest = append(rest, i)
		}
	}
	return rest
}

// inFile returns where some of the input's columns are in its file, and the names of the file's columns.
func (in *input) inFile(columns []int) (places []int, names []string) {
	for _, j := range columns {
		switch {
		case in.table != nil:
			j, names = in.table.Column(j), in.table.FileNames()
		case in.columns != nil:
			j = in.columns[j]
		}
		places = append(places, j)
	}
	return places, names
}

// nameColumns names columns of the input as its file does.
func (in *input) nameColumns(columns []int) string {
	if in.sideways != nil {
		return table.NameColumns(columns, in.names())
	}
	return table.NameColumns(in.inFile(columns))
}

// columnsWithout returns the flag that picks all of the input's columns but some.
func (in *input) columnsWithout(columns []int) remedy.Note {
	return remedy.Flags("--columns", table.Spec(in.inFile(others(columns, in.width()))))
}

var errLabelColumn = errors.New("with --transpose each column is a sample, so --labels cannot name one; give it a file of labels")

// transpose makes the file's columns the rows.
func (in *input) transpose(j job.Job) error {
	if len(in.shape) != 2 {
		return fmt.Errorf("--transpose applies to a table, and these are %s values", in.size())
	}
	if in.table != nil && in.table.Labels != nil {
		return errLabelColumn
	}
	if in.columns != nil && in.complex {
		return errors.New("complex values take --columns or --transpose, not both; save only the columns that you want")
	}
	if in.array.Stored != nil {
		in.transposeStored()
	} else if err := in.transposeDense(j); err != nil {
		return err
	}
	in.table, in.sideways, in.stacked, in.transposed = nil, in.table, false, true
	in.notes = append(in.notes, remedy.Plain("transposed it: each column of the file is a sample"))
	return nil
}

func (in *input) transposeDense(j job.Job) error {
	if in.columns != nil {
		if err := in.copyColumns(j); err != nil {
			return err
		}
	}
	slices.Reverse(in.shape)
	slices.Reverse(in.strides)
	return nil
}

func (in *input) transposeStored() {
	m := in.array.Stored
	if in.columns != nil {
		m.Pick(in.columns)
	}
	in.array = array.OfStored(m.Transposed(), in.array.Gaps)
	m.Discard()
	in.shape = slices.Clone(in.array.Shape)
	in.strides = in.array.Strides()
	in.columns = nil
}

// copyColumns replaces the array by its chosen columns, which may not be evenly spaced as rows must be.
func (in *input) copyColumns(j job.Job) error {
	s := newSamples(j, "row", []*view{rows(in)})
	values, block, err := s.copy(len(s.verdicts), nil)
	if err != nil {
		return err
	}
	in.close(nil)
	in.shape[1], in.strides, in.columns = s.size, []int{s.size, 1}, nil
	in.array = &array.Array{Shape: slices.Clone(in.shape), Type: array.Float64, Data: store.Bytes(values), Block: block}
	return nil
}
