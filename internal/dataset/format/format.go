// Package format is what the readers and writers of all file formats have in common.
package format

import (
	"io"
	"math"
	"strings"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/sparse"
	"github.com/geotune/geotune/internal/sysmem"
)

// Format is a kind of file.
type Format struct {
	// Name is as in "a MAT file".
	Name string
	// Extensions pick the files of a folder. The first is the one that selects Write.
	Extensions []string
	// PartFlag is the flag that chooses a part of a file, "--var" or "--sheet", if its files have parts.
	PartFlag string
	// Revision is raised when the same file comes to give other values, or to be refused. See Request.Outdated.
	Revision int
	// Is recognises a file by its contents, which may be of any length.
	Is func(data []byte) bool
	// Read is given a file for which Is holds, and leaves it open.
	Read func(j job.Job, file *store.Block, r Request) (*Contents, error)
	// Write is nil if the format is only read.
	Write func(w io.Writer, out Output) error
	// WriteSparse, unless nil, writes the entries of Output.Sparse, and not its Means.
	WriteSparse func(w io.Writer, out Output) error
}

// File names a file of the format, as in "a MAT file".
func (f Format) File() string {
	// These letters' names start with a vowel, and are spoken in the formats' names.
	if strings.IndexAny(f.Name, "HIx") == 0 {
		return "an " + f.Name + " file"
	}
	return "a " + f.Name + " file"
}

// Request is what a reader needs to know of the user's flags.
type Request struct {
	// Part is the value of the format's PartFlag.
	Part string
	// Labels names a second array that will be opened, if any.
	Labels string
	// Gaps makes the entries that a sparse matrix does not store NaN, not zero.
	Gaps bool
	// Decimal is "point", "comma" or empty.
	Decimal string
	// Outdated asks for the values that revision 0 of the format gave, on which saved runs were made.
	Outdated bool
}

// Contents is what a file holds: one Array, several Entries to choose from, or Text.
type Contents struct {
	Array   *array.Array
	Entries []array.Entry
	// Text is a delimited table. Delimiter and Decimal are as in the flags, and empty if unknown.
	Text               *store.Block
	Delimiter, Decimal string

	// Sheet is the name of the sheet that Text came from, if any.
	Sheet string
	// About describes the file for the user, if there is more to say than its format and shape.
	About string
	// Notes tells what was left out or assumed.
	Notes []remedy.Note
	// WhyMissing explains the missing values that the file stores as numbers or formulas, once they are opened.
	WhyMissing remedy.Note
	// Misread says what is wrong with the values that an Outdated request got, once they are opened, if anything.
	Misread string
	// Labels is nil, or has a label for each row of Array.
	Labels []string
	// Image is nil unless the first three axes of Array count voxels.
	Image *Image
	// MATLAB says that the file's users count from 1.
	MATLAB bool
	// Scratch is the blocks that Entries refer to. The caller closes them.
	Scratch []*store.Block
}

// Image is what a header says of its voxels.
type Image struct {
	// Affine is nil, or the three rows of the map from a voxel's indices to its place in space.
	Affine []float64
	// QForm is nil, or the map that a NIfTI header gives as a rotation. Affine is the same, unless there is an sform.
	QForm []float64
	// LowerTriangles says that each voxel is the lower triangle of a symmetric matrix, by rows.
	LowerTriangles bool
}

// Output is an array to write.
type Output struct {
	Shape []int
	// Values is in row-major order. So is Imag, which is nil unless the array is complex.
	Values, Imag []float64
	// Sparse, unless nil, takes the place of Values. What it does not store is zero, or missing if Gaps is set.
	Sparse *sparse.Matrix
	Gaps   bool
	// Means, unless nil, is to be subtracted from every row of Sparse.
	Means []float64
	// Labels is nil, or one for each row, for a format that holds them.
	Labels []float64
	// Columns is nil, or the names that head a CSV file.
	Columns []string
	// Name is that of the variable in a MAT file; "data" if empty.
	Name string
}

// Row writes the first len(dst) cells of a row, which runs along the last axis.
func (o Output) Row(dst []float64, i int) {
	switch {
	case o.Sparse == nil:
		copy(dst, o.Values[i*o.Shape[len(o.Shape)-1]:])
	case o.Gaps:
		o.Sparse.Expand(dst, i, math.NaN())
	default:
		o.Sparse.Expand(dst, i, 0)
	}
	for j := range min(len(dst), len(o.Means)) {
		dst[j] -= o.Means[j]
	}
}

// Trailing returns the note, if any, on the extra bytes after a file's array.
func Trailing(extra int) []remedy.Note {
	if extra == 0 {
		return nil
	}
	return []remedy.Note{remedy.Notef("left out the %s after the first array", sysmem.Size(uint64(extra)))}
}
