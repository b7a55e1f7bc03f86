package dataset

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/geotune/geotune/internal/dataset/table"
	"github.com/geotune/geotune/internal/remedy"
)

// Shape is the form of a data set's samples.
type Shape int

// With AnyShape, Load infers one of the others from the files.
const (
	AnyShape Shape = iota
	Matrices       // a stack of symmetric positive definite matrices
	Table          // a row for each sample
)

func (s Shape) String() string { return [...]string{"any data", "matrices", "a table"}[s] }

// Remedies are the caller's flags that choose a shape, for messages to recommend.
type Remedies struct {
	AsMatrices, AsTable remedy.Note
	// KeepMissing, if not empty, is the flags that take a table with missing cells.
	KeepMissing remedy.Note
	// AsTriples, if not empty, is --triples with the other flags that it needs.
	AsTriples remedy.Note
}

// Options says how to read data. The zero value works everything out from the files.
type Options struct {
	// What the caller needs. These are not flags, and are not saved.
	Shape    Shape    `json:"-"`
	Missing  bool     `json:"-"` // a table's missing cells are kept, as NaN
	Labelled bool     `json:"-"` // labels that a format carries are kept, even without --labels
	Remedies Remedies `json:"-"`
	// Saved, unless nil, is how the files were read before with these same options.
	Saved *Reading `json:"-"`
	// Dense makes sparse files dense, as they were for runs that were saved without [Reading.Sparse].
	Dense bool `json:"-"`
	// Memory, unless nil, has contents to read in place of files.
	Memory *Memory `json:"-"`

	takesComplex bool // set by Load for data that may be matrices, and not for weights or a mask

	// Format1 marks a session or sweep that began in version 1. Only format1.go looks at it.
	Format1 bool `json:"format1,omitempty"`

	// What the user asked for. Each has a line in flags.
	Var         string  `json:"var,omitempty"`
	Sheet       string  `json:"sheet,omitempty"`
	Mask        string  `json:"mask,omitempty"`
	Columns     string  `json:"columns,omitempty"`
	Weights     string  `json:"weights,omitempty"`
	Labels      string  `json:"labels,omitempty"`
	Center      bool    `json:"center,omitempty"`
	NoCenter    bool    `json:"no_center,omitempty"`
	Scale       bool    `json:"scale,omitempty"`
	Triples     bool    `json:"triples,omitempty"`
	Transpose   bool    `json:"transpose,omitempty"`
	Covariance  bool    `json:"covariance,omitempty"`
	DropInvalid bool    `json:"drop_invalid,omitempty"`
	Epochs      bool    `json:"epochs,omitempty"`
	Shrink      float64 `json:"shrink,omitempty"`
	ShrinkBy    string  `json:"shrink_by,omitempty"` // the word, if --shrink was not given a number
	ShrinkTo    string  `json:"shrink_to,omitempty"`
	Layout      string  `json:"layout,omitempty"`
	Encoding    string  `json:"encoding,omitempty"`
	Delimiter   string  `json:"delimiter,omitempty"`
	Decimal     string  `json:"decimal,omitempty"`
	Header      string  `json:"header,omitempty"`
	Comments    string  `json:"comments,omitempty"`
	Skip        int     `json:"skip,omitempty"`
}

// flags is the table from which the command line, Args and the checks of choices and shapes derive.
func (o *Options) flags() []flag {
	return []flag{
		{"var", AnyShape, textValue(&o.Var), "`name` of the array to read from a " + formatsWith("--var") + " file; * matches any text"},
		{"sheet", AnyShape, textValue(&o.Sheet), "`name` of the sheet to read from a workbook, or its number from 1"},
		{"mask", AnyShape, textValue(&o.Mask), "`file` with an image that is not zero at the voxels to use"},
		{"columns", AnyShape, textValue(&o.Columns).
			takes("a `list` of names, numbers from 1 and ranges, as in 2-5,mass"),
			"table columns to use"},
		{"weights", AnyShape, textValue(&o.Weights), "`file` with one non-negative weight for each sample"},
		{"labels", AnyShape, textValue(&o.Labels).
			takes("the `name` of a file, of an array in the data's file, or of a column"),
			"each sample's class"},
		{"layout", Matrices, textValue(&o.Layout).takes(layoutHelp()),
			"how the matrices are stored, by `name`"},
		{"epochs", Matrices, boolValue(&o.Epochs), "the data is trials × channels × times; average the trials' covariances"},
		{"encoding", AnyShape, textValue(&o.Encoding), "`name` of a text file's encoding, such as windows-1251 or shift_jis"},
		{"delimiter", AnyShape, textValue(&o.Delimiter).takes("comma, semicolon, tab, space or one character"),
			"`separator` of a text file's cells"},
		{"decimal", AnyShape, textValue(&o.Decimal, "point", "comma").takes("point or comma"),
			"decimal `mark` in a text file"},
		{"header", AnyShape, textValue(&o.Header).takes("`yes|no|N`"),
			"whether a table starts with column names, or how many lines its header has"},
		{"comments", AnyShape, textValue(&o.Comments, "yes", "no").takes("`yes|no`"),
			"whether lines that start with # or % are comments even if they look like rows"},
		{"skip", AnyShape, intValue(&o.Skip), "ignore the first `N` lines of a text file"},
		{"shrink", Matrices, shrinkValue(o), "replace each matrix X by (1-A)X + A tr(X)/n I, for `A` from 0 to 1; with --epochs also auto, oas or ledoit-wolf"},
		{"shrink-to", Matrices, textValue(&o.ShrinkTo, "identity", "diagonal").
			takes("identity, or each matrix's own diagonal for channels in different units"),
			"`target` of --shrink"},
		{"center", Table, boolValue(&o.Center), "subtract each column's mean; completion fits row and column offsets"},
		{"no-center", Table, boolValue(&o.NoCenter), "fit no offsets to --triples, unless --center is given too"},
		{"scale", Table, boolValue(&o.Scale), "divide each column of a table by its standard deviation"},
		{"transpose", AnyShape, boolValue(&o.Transpose), "the file has a sample in each column, not in each row"},
		{"triples", Table, boolValue(&o.Triples), "the table lists cells, as row, column and value"},
		{"covariance", Table, boolValue(&o.Covariance), "the file is the covariance matrix itself, not a table of samples"},
		{"drop-invalid", AnyShape, boolValue(&o.DropInvalid), "leave out rows with missing values and matrices that are not positive definite"},
	}
}

// Validate reports flag values that are wrong whatever the data.
func (o Options) Validate() error {
	for _, f := range o.flags() {
		if err := f.checkChoice(); err != nil {
			return err
		}
	}
	if err := cmp.Or(o.checkTriples(), o.checkShrink(), layout(o.Layout).check(o.Epochs)); err != nil {
		return err
	}
	switch {
	case o.Covariance && (o.Weights != "" || o.Labels != "" || o.Labelled || o.Missing):
		return errors.New("with --covariance there are no samples to weigh, label or complete; give the table of samples instead")
	case o.Skip < 0:
		return fmt.Errorf("--skip must be 0 or more, not %d", o.Skip)
	}
	if shape := o.impliedShape(); shape != AnyShape {
		if f, found := o.misfit(shape); found {
			return fmt.Errorf("--%s applies to %s, not to %s", f.name, f.only, shape)
		}
	}
	return o.text().Validate()
}

// impliedShape is the shape that the options settle before any file is read.
func (o Options) impliedShape() Shape {
	if o.Shape == AnyShape && (o.Layout != "" || o.Epochs) {
		return Matrices
	}
	return o.Shape
}

// SideFiles points to the options that name files to be read beside the data.
func (o *Options) SideFiles() []*string {
	var files []*string
	if o.Weights != "" {
		files = append(files, &o.Weights)
	}
	if o.Mask != "" {
		files = append(files, &o.Mask)
	}
	if o.labelsInFile() {
		files = append(files, &o.Labels)
	}
	return files
}

// remedy is the flag that reads the data as the given shape.
func (o Options) remedy(shape Shape) remedy.Note {
	if shape == Matrices {
		return o.Remedies.AsMatrices
	}
	return o.Remedies.AsTable
}

func (o Options) text() table.Options {
	return table.Options{
		Encoding: o.Encoding, Delimiter: o.Delimiter, Decimal: o.Decimal,
		Header: o.Header, Comments: o.Comments, Columns: o.Columns, Skip: o.Skip,
	}
}
