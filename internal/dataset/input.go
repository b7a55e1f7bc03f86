package dataset

import (
	"bytes"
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
	name   string
	format string
	notes  []string

	array *array.Array
	// shape and strides have at least two axes: a vector is a column.
	shape, strides []int
	columns        []int        // of the last axis, as --columns picks them from a binary file; nil for all
	table          *table.Table // nil unless the file is text
	stacked        bool         // the first axis is known to count samples
	fromMATLAB     bool
}

// foreignFormats are told by their first bytes, so that the refusal can say how to convert them.
var foreignFormats = []struct{ signature, refusal string }{
	{"\x89HDF\r\n", "HDF5 files are not supported; save the array with numpy.save, or in MATLAB with save('file.mat', '-v7')"},
	{"# Created by Octave", "Octave's text format is not supported; " + matfile.Resave},
	{"\xd0\xcf\x11\xe0", "spreadsheet workbooks are not supported; save the sheet as CSV"},
	{"PAR1\x15", "Parquet files are not supported; save the table as CSV or .npy"},
	{"\x80\x04\x95", "Python pickles are not supported; save the array with numpy.save"},
	{"\x80\x05\x95", "Python pickles are not supported; save the array with numpy.save"},
	{"RDX", "R data files are not supported; save the data with write.csv"},
	{"X\n\x00\x00\x00", "R data files are not supported; save the data with write.csv"},
	{"\x5c\x01\x00\x00", "NIfTI images are not supported; save nibabel.load(f).get_fdata() with numpy.save"},
	{"BZh91AY", "of compressed files only gzip is supported; unpack this bzip2 file"},
	{"\xfd7zXZ", "of compressed files only gzip is supported; unpack this xz file"},
	{"\x28\xb5\x2f\xfd", "of compressed files only gzip is supported; unpack this Zstandard file"},
	{"\x1f\x8b", "the file is compressed twice; unpack it"},
	{"version https://git-lfs", "this is a Git LFS pointer and not the data; fetch it with git lfs pull"},
}

// readInput reads a file of data, or of weights.
func readInput(j job.Job, path string, o Options, weights bool) (*input, error) {
	in := &input{name: path}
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
	case matfile.IsVersion4(data):
		return errors.New("MAT v4 files are not supported; " + matfile.Resave)
	case bytes.HasPrefix(data, []byte("MATLAB ")) && bytes.Contains(data[:min(len(data), 24)], []byte("MAT-file")):
		return errors.New("the MAT file's header is damaged or cut short; save or copy it again")
	}
	for _, f := range foreignFormats {
		if bytes.HasPrefix(data, []byte(f.signature)) {
			return errors.New(f.refusal)
		}
	}
	if o.Var != "" {
		return errors.New("--var picks an array from a .mat or .npz file, and this is neither; --columns picks from a table")
	}
	if npy.Is(data) {
		return in.parseNPY(file)
	}
	text := o.text()
	text.Matrices = o.Problem == Karcher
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

// leftOut is a suffix for a message about the shape, which what was left out may explain.
func (in *input) leftOut() string {
	notes := in.notes
	if in.table != nil && in.table.Flaw != "" {
		notes = append(slices.Clone(notes), in.table.Flaw)
	}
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
