package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/libsvm"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/dataset/table"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/sysmem"
)

// input is the one array taken from a file.
type input struct {
	name       string
	format     string
	notes      []remedy.Note
	whyMissing remedy.Note
	remedies   Remedies
	rules      rules

	reading     *fileReading
	maskReading *fileReading // nil without --mask

	array *array.Array
	// shape and strides have at least two axes: a vector is a column.
	shape, strides []int
	columns        []int        // of the last axis, as --columns picks them from a binary file; nil for all
	table          *table.Table // nil unless the file is text
	sideways       *table.Table // takes the place of table once the input is transposed
	stacked        bool         // the first axis is known to count samples
	fromMATLAB     bool
	transposed     bool
	complex        bool     // set for all the inputs if one has imaginary parts
	channels       []string // the names of the channels, once signals have become a covariance
	likeTriples    bool     // it is read as a table, but looks like a list of cells
	listing        *listing // nil unless the file lists pairs or triples
	labels         []string // one for each row, if the format has them; see takeLabels

	image   *format.Image // nil unless the file is one
	voxels  *selection    // nil unless only some voxels were kept
	layouts []layout      // nil, or the only ones that the tensors of an image may have
}

// readInput reads a file of data, of weights or of a mask.
func readInput(j job.Job, path string, o Options, use role, saved savedReadings) (*input, error) {
	in := &input{name: path, remedies: o.Remedies, rules: o.rules()}
	if path == stdin {
		in.name = "standard input"
	}
	file, err := o.Memory.open(j, path)
	if err != nil {
		return nil, in.fail(err)
	}
	in.reading = saved.begin(use, file.Data)
	err = in.parse(j, file, o)
	if in.array == nil || in.array.Block != file {
		_ = file.Close()
	}
	if err == nil && (use != dataRole || o.Mask != "") {
		err = in.array.MakeDense(j)
	}
	if err == nil {
		err = in.selectVoxels(j, o.Mask, saved)
	}
	if err == nil {
		err = in.arrange(o)
	}
	if err == nil && o.Transpose {
		err = in.transpose(j)
	}
	if err != nil {
		in.close(nil)
		return nil, in.fail(err)
	}
	return in, nil
}

// chooseFormat returns the format that the file was read in before, or else the one that it looks like.
func (in *input) chooseFormat(data []byte, o Options) format.Format {
	if f, saved := in.reading.format(); saved {
		return f
	}
	f := formatOf(data)
	if f.Name == libsvm.Format.Name && o.Delimiter != "" || f.Name == in.rules.asText {
		return textFormat
	}
	return f
}

// parse reads the file in its format, and takes one array from it.
func (in *input) parse(j job.Job, file *store.Block, o Options) error {
	f := in.chooseFormat(file.Data, o)
	o.Sheet = cmp.Or(in.reading.Sheet, o.Sheet)
	c, err := readContents(j, f, file, o, in.reading.outdated(f))
	if err != nil {
		return err
	}
	defer func() {
		in.whyMissing = c.WhyMissing
		if c.Misread != "" {
			in.notes = append(in.notes, misreadNote(c.Misread))
		}
		for _, b := range c.Scratch {
			if in.array == nil || in.array.Block != b {
				_ = b.Close()
			}
		}
	}()
	in.array, in.format, in.notes, in.labels, in.fromMATLAB = c.Array, c.About, c.Notes, c.Labels, c.MATLAB
	in.image = c.Image
	in.reading.Format = f.Name
	in.reading.Sheet = c.Sheet
	switch {
	case c.Text != nil && in.listing != nil:
		return in.listText(j, c, o)
	case c.Text != nil:
		return in.parseText(j, c, o)
	case in.labels != nil && o.Labels != "":
		return fmt.Errorf("--labels: there is no file %s, and this one has labels of its own; leave out --labels", o.Labels)
	case c.Array == nil:
		if o.Labels != "" {
			if c.Entries, err = in.takeLabelArray(j, c.Entries, o.Labels); err != nil {
				return err
			}
		}
		if err := in.choose(j, f.File(), c.Entries, o, in.reading.Role == weightsRole); err != nil {
			return err
		}
	case c.About == "":
		in.format = fmt.Sprintf("%s of %s %s", f.File(), sysmem.Shape(c.Array.Shape), c.Array.Type)
	}
	if o.Memory.has(in.name) {
		in.format = fmt.Sprintf("an array of %s %s", sysmem.Shape(in.array.Shape), in.array.Type)
	}
	if in.array.Note != "" {
		in.notes = append(in.notes, remedy.Plain(in.array.Note))
	}
	in.notes = in.reading.keepNotes(in.notes)
	if in.labels != nil {
		in.notes = append(in.notes, remedy.Plain(in.labelsNote()))
	}
	return nil
}

func readContents(j job.Job, f format.Format, file *store.Block, o Options, outdated bool) (*format.Contents, error) {
	if o.Var != "" && f.PartFlag != "--var" {
		return nil, fmt.Errorf("--var picks an array from a %s file, and this is %s; --columns picks from a table", formatsWith("--var"), f.Name)
	}
	if o.Sheet != "" && f.PartFlag != "--sheet" {
		return nil, fmt.Errorf("--sheet picks a sheet from an %s file, and this is %s", formatsWith("--sheet"), f.Name)
	}
	r := format.Request{Part: cmp.Or(o.Var, o.Sheet), Labels: o.Labels, Gaps: o.Missing, Decimal: o.Decimal}
	r.Outdated = outdated
	return f.Read(j, file, r)
}

func (in *input) labelsNote() string {
	return fmt.Sprintf("left out the %s, one for each row", counted(len(in.labels), "label"))
}

// takeLabels returns the labels that the file gives its rows, if any, and withdraws the note that they are unused.
func (in *input) takeLabels() []string {
	in.notes = slices.DeleteFunc(in.notes, func(note remedy.Note) bool { return note.String() == in.labelsNote() })
	return in.labels
}

func (in *input) parseText(j job.Job, c *format.Contents, o Options) (err error) {
	text := o.text()
	text.Matrices, text.Missing = o.Shape == Matrices && !o.Epochs || o.Covariance, o.Missing || o.Covariance
	text.RowNames = o.Transpose
	text.Label = o.Labels
	text.Rules = in.rules.text
	text.Saved = in.reading.Text
	text.Comments = cmp.Or(in.rules.comments, text.Comments)
	text.Delimiter, text.Decimal = cmp.Or(c.Delimiter, text.Delimiter), cmp.Or(c.Decimal, text.Decimal)
	in.likeTriples = in.mayBeTriples(o) && textLooksLikeTriples(c.Text, text)
	if in.table, err = table.Read(j, c.Text, text); err != nil && in.likeTriples {
		return remedy.Errorf("%s, and as a table of samples, %s; %s",
			likeTriples, withoutAdvice(remedy.NoteOf(err)), o.triplesAdvice())
	} else if err != nil {
		return in.explainText(err, c)
	}
	for i := 0; in.likeTriples && i < len(in.table.Notes); i++ {
		in.table.Notes[i] = withoutAdvice(in.table.Notes[i])
	}
	in.array = in.table.Array
	in.format = cmp.Or(c.About, in.table.Dialect)
	in.notes = in.reading.keepNotes(append(in.notes, in.table.Notes...))
	in.reading.Text = in.table.Reading
	in.labels = in.table.Labels
	return nil
}

// explainText adds what the format knows to an error in reading its text.
func (in *input) explainText(err error, c *format.Contents) error {
	switch {
	case errors.Is(err, table.ErrBinary):
		return fmt.Errorf("%w; save the data as %s", err, InputFormats())
	case c.About != "":
		return remedy.Errorf("in %s%s, %w", c.About, aside(in.notes), err)
	}
	return err
}

// arrange gives the array two axes or more, and picks its columns.
func (in *input) arrange(o Options) (err error) {
	if in.array.Len() == 0 {
		return fmt.Errorf("the array is empty: its shape is %s", sysmem.Shape(in.array.Shape))
	}
	if in.complex = in.array.IsComplex(); in.complex && !o.takesComplex {
		return errors.New("complex numbers are read only as Hermitian matrices or as epochs; save the real part if the imaginary part is zero")
	}
	in.shape, in.strides = slices.Clone(in.array.Shape), in.array.Strides()
	if len(in.shape) < 2 {
		in.shape, in.strides = []int{in.array.Len(), 1}, []int{1, 1}
	}
	if in.table != nil {
		return nil
	}
	in.likeTriples = in.mayBeTriples(o) && in.arrayLooksLikeTriples(o)
	if o.text() != (table.Options{Columns: o.Columns}) {
		in.notes = append(in.notes, remedy.Plain("the flags for text files do not apply to this one"))
	}
	if o.Columns != "" {
		err = in.pickColumns(o.Columns)
	}
	if err == nil && o.Labels != "" && in.labels == nil {
		if o.Transpose {
			return errLabelColumn
		}
		err = in.takeLabelColumn(o.Labels)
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
	if in.channels != nil {
		return in.channels
	}
	if in.sideways != nil {
		return in.sideways.RowNames
	}
	if in.table == nil {
		return nil
	}
	return in.table.Names
}

func (in *input) size() string {
	return sysmem.Shape(append(slices.Clone(in.shape[:len(in.shape)-1]), in.width()))
}

// leftOut is a suffix for a message about the shape, which what was left out or a bad cell may explain.
func (in *input) leftOut() remedy.Note {
	if in.table != nil && in.table.Flaw != "" {
		return aside(append(slices.Clone(in.notes), remedy.Plain(in.table.Flaw)))
	}
	return aside(in.notes)
}

// missingCause is a suffix for a message about a missing value, if the file's format explains those.
func (in *input) missingCause() string {
	if in.whyMissing.IsZero() {
		return ""
	}
	return " (" + in.whyMissing.String() + ")"
}

func aside(notes []remedy.Note) remedy.Note {
	if len(notes) == 0 {
		return remedy.Note{}
	}
	return remedy.Notef(" (%s)", remedy.Join(notes, "; "))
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
