package dataset

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/matfile"
	"github.com/geotune/geotune/internal/dataset/npy"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/dataset/table"
	"github.com/geotune/geotune/internal/sysmem"
)

// input is the one array taken from a file.
type input struct {
	name     string
	format   string
	notes    []string
	remedies Remedies

	array *array.Array
	// shape and strides have at least two axes: a vector is a column.
	shape, strides []int
	columns        []int        // of the last axis, as --columns picks them from a binary file; nil for all
	table          *table.Table // nil unless the file is text
	stacked        bool         // the first axis is known to count samples
	fromMATLAB     bool
}

// readInput reads a file of data, or of weights.
func readInput(j job.Job, path string, o Options, weights bool) (*input, error) {
	in := &input{name: path, remedies: o.Remedies}
	if path == stdin {
		in.name = "standard input"
	}
	file, err := openFile(j, path)
	if err != nil {
		return nil, in.fail(err)
	}
	err = in.parse(j, file, o, weights)
	if in.array == nil || in.array.Block != file {
		_ = file.Close()
	}
	if err == nil {
		err = in.arrange(o)
	}
	if err != nil {
		in.close(nil)
		return nil, in.fail(err)
	}
	return in, nil
}

// parse tells the format from the contents, whatever the file is called.
func (in *input) parse(j job.Job, file *store.Block, o Options, weights bool) (err error) {
	data := file.Data
	switch {
	case npy.IsArchive(data):
		entries, err := npy.List(j, file)
		if err != nil {
			return err
		}
		return in.choose(j, ".npz", entries, o, weights)
	case matfile.Is(data):
		mat, err := matfile.Open(j, file, o.Var)
		if err != nil {
			return err
		}
		defer mat.CloseExcept(func(b *store.Block) bool { return in.array != nil && in.array.Block == b })
		in.fromMATLAB = true
		return in.choose(j, "MAT", mat.Entries, o, weights)
	}
	if err := refuseForeign(data); err != nil {
		return err
	}
	if o.Var != "" {
		return errors.New("--var picks an array from a .mat or .npz file, and this is neither; --columns picks from a table")
	}
	if npy.Is(data) {
		return in.parseNPY(file)
	}
	text := o.text()
	text.Matrices = o.Shape == Matrices
	if in.table, err = table.Read(j, file, text); err == nil {
		in.array, in.format, in.notes = in.table.Array, in.table.Dialect, in.table.Notes
	}
	return err
}

func (in *input) parseNPY(file *store.Block) error {
	a, extra, err := npy.Read(file.Data)
	if err != nil {
		return err
	}
	a.Block = file
	in.array, in.format = a, fmt.Sprintf("a .npy file of %s %s", sysmem.Shape(a.Shape), a.Type)
	if extra > 0 {
		in.notes = append(in.notes, fmt.Sprintf("left out the %s after the first array", sysmem.Size(uint64(extra))))
	}
	return nil
}

// arrange gives the array two axes or more, and picks its columns.
func (in *input) arrange(o Options) (err error) {
	if in.array.Len() == 0 {
		return fmt.Errorf("the array is empty: its shape is %s", sysmem.Shape(in.array.Shape))
	}
	in.shape, in.strides = slices.Clone(in.array.Shape), in.array.Strides()
	if len(in.shape) < 2 {
		in.shape, in.strides = []int{in.array.Len(), 1}, []int{1, 1}
	}
	if in.table != nil {
		return nil
	}
	if o.text() != (table.Options{Columns: o.Columns}) {
		in.notes = append(in.notes, "the flags for text files do not apply to this one")
	}
	if o.Columns != "" {
		in.columns, err = table.Select(o.Columns, nil, in.width())
	}
	return err
}

// width is the length of the last axis, counting only the chosen columns.
func (in *input) width() int {
	if in.columns != nil {
		return len(in.columns)
	}
	return in.shape[len(in.shape)-1]
}

// column returns the stored position of the jth chosen column.
func (in *input) column(j int) int {
	if in.columns != nil {
		j = in.columns[j]
	}
	return j * in.strides[len(in.strides)-1]
}

func (in *input) names() []string {
	if in.table == nil {
		return nil
	}
	return in.table.Names
}

func (in *input) size() string {
	return sysmem.Shape(append(slices.Clone(in.shape[:len(in.shape)-1]), in.width()))
}

// leftOut is a suffix for a message about the shape, which what was left out or a bad cell may explain.
func (in *input) leftOut() string {
	if in.table != nil && in.table.Flaw != "" {
		return aside(append(slices.Clone(in.notes), in.table.Flaw))
	}
	return aside(in.notes)
}

func aside(notes []string) string {
	if len(notes) == 0 {
		return ""
	}
	return " (" + strings.Join(notes, "; ") + ")"
}

// fail names the file in err, which may be nil.
func (in *input) fail(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", in.name, err)
}

// close frees the input's memory, unless that is keep.
func (in *input) close(keep *store.Block) {
	if in != nil && in.array != nil && in.array.Block != keep {
		_ = in.array.Block.Close()
	}
}
