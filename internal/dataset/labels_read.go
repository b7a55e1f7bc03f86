package dataset

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/dataset/table"
	"github.com/geotune/geotune/internal/sysmem"
)

// maxLabelBytes is more than any label and its line need. With the count of
// samples it bounds what is read of a file that was given by mistake.
const maxLabelBytes = 1024

// takeLabelArray reads the array that --labels names, and returns the other entries.
func (in *input) takeLabelArray(j job.Job, entries []array.Entry, name string) ([]array.Entry, error) {
	entry, err := in.named(j, entries, name)
	if err != nil {
		return nil, fmt.Errorf("--labels %s is neither a file nor one array of this one, which has %s", name, labels(outermost(entries)))
	}
	if in.labels, err = entryLabels(entry); err != nil {
		return nil, fmt.Errorf("--labels %s: %w", name, err)
	}
	return slices.DeleteFunc(slices.Clone(entries), func(e array.Entry) bool { return e.Name == entry.Name }), nil
}

func entryLabels(entry array.Entry) ([]string, error) {
	if entry.Refusal != nil {
		return textInstead(entry.Refusal)
	}
	a, err := entry.Open()
	if err != nil {
		return nil, err
	}
	defer a.Release()
	return arrayLabels(a)
}

// textInstead returns the strings of an array that was refused for being text, or else the refusal.
func textInstead(refusal error) ([]string, error) {
	if text, ok := errors.AsType[*array.TextError](refusal); ok {
		return text.Strings()
	}
	return nil, refusal
}

func arrayLabels(a *array.Array) ([]string, error) {
	if a.IsComplex() {
		return nil, errors.New("complex numbers cannot be labels")
	}
	const bytesPerLabel = 32
	if err := sysmem.Check(fmt.Sprintf("reading %s labels", sysmem.Shape(a.Shape)), bytesPerLabel*float64(a.Len())); err != nil {
		return nil, err
	}
	return FormatLabels(a.RowMajor()), nil
}

// takeLabelColumn moves a column of a binary table, given by its number, to the labels.
func (in *input) takeLabelColumn(name string) error {
	width := in.shape[len(in.shape)-1]
	picked, err := table.Select(name, nil, width)
	if len(in.shape) != 2 {
		return fmt.Errorf("--labels: there is no file %s", name)
	} else if err != nil || len(picked) != 1 {
		return fmt.Errorf("--labels %s is neither a file nor the number of a column, from 1 to %d", name, width)
	}
	values := make([]float64, in.shape[0])
	for i := range values {
		values[i], _ = in.array.At(i*in.strides[0] + picked[0]*in.strides[1])
	}
	in.labels = FormatLabels(values)
	if in.columns == nil {
		for j := range width {
			in.columns = append(in.columns, j)
		}
	}
	if in.columns = slices.DeleteFunc(in.columns, func(j int) bool { return j == picked[0] }); len(in.columns) == 0 {
		return errors.New("--labels takes the only column, which leaves no data")
	}
	return nil
}

// readLabelFile returns the labels in the file that --labels names, and its name for messages.
func (l *loader) readLabelFile(samples int) (found []string, name string, err error) {
	if name = l.Labels; name == stdin {
		name = "standard input"
	}
	j := l.job.Quiet()
	file, err := l.Memory.open(j, l.Labels)
	if err != nil {
		return nil, name, err
	}
	defer file.Close() //nolint:errcheck // It was only read.
	f, r := formatOf(file.Data), format.Request{}
	if f.Revision > 0 {
		reading := l.saved.begin(labelsRole, file.Data)
		l.sideReadings = append(l.sideReadings, reading)
		r.Outdated = reading.outdated(f)
	}
	c, err := f.Read(j, file, r)
	if err != nil {
		found, err = textInstead(err)
		return found, name, err
	}
	defer closeContents(c, file)
	switch {
	case c.Labels != nil:
		found = c.Labels
	case c.Text != nil:
		found, err = l.textLabels(j, c.Text, samples)
	case c.Array != nil:
		found, err = arrayLabels(c.Array)
	default:
		found, err = archiveLabels(outermost(c.Entries))
	}
	if err == nil && len(found) == 0 {
		err = errors.New("there are no labels in it")
	}
	return found, name, err
}

func closeContents(c *format.Contents, keep *store.Block) {
	blocks := c.Scratch
	if c.Array != nil && !slices.Contains(blocks, c.Array.Block) {
		blocks = append(blocks, c.Array.Block)
	}
	for _, b := range blocks {
		if b != keep {
			_ = b.Close()
		}
	}
}

func archiveLabels(entries []array.Entry) ([]string, error) {
	for _, e := range entries {
		if len(entries) == 1 || strings.EqualFold(e.Name, "labels") || strings.EqualFold(e.Name, "y") {
			return entryLabels(e)
		}
	}
	return nil, fmt.Errorf("the file must hold one array, or one named labels or y, and it has %s", labels(entries))
}

// textLabels reads one label a line, below any header, or numbers all on one line.
func (l *loader) textLabels(j job.Job, text *store.Block, samples int) ([]string, error) {
	if len(text.Data) > maxLabelBytes*(samples+1) {
		return nil, fmt.Errorf("at %s it is too long to be %s; give one label a line", sysmem.Size(uint64(len(text.Data))), counted(samples, "label"))
	}
	r := l.saved.begin(labelsRole, text.Data)
	l.sideReadings = append(l.sideReadings, r)
	if r.Layout == labelsInRow {
		return rowOfLabels(j, text, r)
	}
	found, lines, err := table.ReadLabels(j, text, r.Text)
	if err != nil {
		return nil, err
	}
	if !r.saved && len(found) == 1 {
		if row, err := rowOfLabels(j, text, r); err == nil {
			return row, nil
		}
	} else if !r.saved && hasLabelHeader(found, text.Data, samples) {
		lines.LinesAbove = 1
	}
	r.Text = lines
	if lines.LinesAbove == 0 {
		return found, nil
	}
	l.note(fmt.Sprintf("took the labels below the header %q", found[0]))
	return found[1:], nil
}

// labelsInRow marks the reading of a file with all its labels on one line.
const labelsInRow layout = "row"

func rowOfLabels(j job.Job, text *store.Block, r *fileReading) ([]string, error) {
	row, err := table.Read(j, text, table.Options{Header: "no", Saved: r.Text})
	if err != nil {
		return nil, err
	}
	defer row.Array.Block.Close() //nolint:errcheck // It was only read.
	r.Text = row.Reading
	r.Layout = labelsInRow
	return arrayLabels(row.Array)
}

// hasLabelHeader asks for plain signs, or a file with one label too many would be read out of step.
func hasLabelHeader(lines []string, text []byte, samples int) bool {
	first := lines[0]
	rest := lines[1:]
	_, isNumber := labelNumber(first)
	unique := !isNumber && first != "" && !slices.Contains(rest, first)
	belowIndex := bytes.HasPrefix(text, []byte(",")) // as pandas writes it
	return belowIndex || unique && (len(rest) == samples || len(rest) > 1 && NumericLabels(rest) != nil)
}
