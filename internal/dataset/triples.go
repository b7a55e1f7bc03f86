package dataset

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"slices"

	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/table"
	"github.com/geotune/geotune/internal/remedy"
)

// checkTriples refuses the flags that make no sense for a list of cells.
func (o Options) checkTriples() error {
	switch {
	case !o.Triples && o.Delimiter == table.DoubleColon:
		return remedy.Errorf("--delimiter :: is read only with %s", remedy.Flags("--triples"))
	case !o.Triples:
		return nil
	case o.Transpose:
		return errors.New("--transpose does not apply to --triples; --columns 2,1,3 swaps the rows and the columns")
	}
	unsuited := Options{Weights: o.Weights, Labels: o.Labels, Mask: o.Mask, Covariance: o.Covariance}.Args()
	if len(unsuited) > 0 {
		return fmt.Errorf("%s does not apply to --triples, which lists cells and not samples; leave it out", unsuited[0])
	}
	return nil
}

// triples builds a sparse table from the cells that the files list.
func (l *loader) triples(files []string) error {
	cells := new(cellList)
	for _, path := range files {
		in, err := readListing(l.job, path, l.Options, l.saved, table.Triples, cells)
		if err != nil {
			return err
		}
		l.inputs = append(l.inputs, in)
		if cells.flaw != "" && cells.flawIn == "" {
			cells.flawIn = in.name
		}
	}
	if err := l.checkCells(cells); err != nil {
		return err
	}
	set := l.set
	var repeats repeats
	set.Sparse, set.RowNames, set.Columns, repeats = cells.matrix()
	if len(set.Sparse.Values) >= manyEntries {
		debug.FreeOSMemory()
	}
	set.Shape = Table
	set.Samples = len(set.RowNames)
	set.Dim = len(set.Columns)
	l.announce(fmt.Sprintf("%s of a table of %s and %s",
		counted(len(set.Sparse.Values), "known cell"), counted(set.Samples, "row"), counted(set.Dim, "column")))
	l.noteCells(cells, repeats)
	set.Reading = l.reading()
	return l.warnOfDominance(nil, nil)
}

func (l *loader) checkCells(cells *cellList) error {
	switch valid := len(cells.values); {
	case cells.invalid > 0 && (valid == 0 || !l.DropInvalid):
		err := fmt.Errorf("%s: %d of %s cannot be used; first, %s",
			cells.flawIn, cells.invalid, counted(valid+cells.missing+cells.invalid, "triple"), cells.flaw)
		if valid == 0 {
			return fmt.Errorf("%w; --columns picks the row, the column and the value, in that order", err)
		}
		return remedy.Errorf("%w; %s leaves out the %s", err, dropInvalid, counted(cells.invalid, "invalid triple"))
	case valid == 0:
		return l.fail(errors.New("every value is missing; --columns picks the row, the column and the value"))
	case cells.largest == 0:
		return l.fail(errors.New("the data is all zero, and there is nothing to find in it"))
	case cells.largest < minMagnitude:
		return l.fail(fmt.Errorf("the largest value is %g, too small to square; rescale the data to above %g",
			cells.largest, minMagnitude))
	case valid > math.MaxInt32:
		return l.fail(fmt.Errorf("there are %d triples, and the limit is %d", valid, math.MaxInt32))
	}
	return nil
}

func (l *loader) noteCells(cells *cellList, r repeats) {
	if cells.missing > 0 {
		l.note(fmt.Sprintf("left out %s whose value is missing", counted(cells.missing, "triple")))
	}
	if cells.invalid > 0 {
		l.note(fmt.Sprintf("left out %s; first, %s", counted(cells.invalid, "invalid triple"), cells.flaw))
	}
	set := l.set
	if r.pairs > 0 {
		l.note(fmt.Sprintf("took the mean for %s listed more than once, in %s; first, row %.40q and column %.40q",
			counted(r.pairs, "pair"), counted(r.triples, "triple"), set.RowNames[r.row], set.Columns[r.column]))
	}
	const enough = 8
	if known := len(set.Sparse.Values); known >= enough && (known == set.Samples || known == set.Dim) {
		side := "row"
		if known != set.Samples {
			side = "column"
		}
		l.addNote(remedy.Warningf("each %s has only one known cell, so there is nothing to learn from; "+
			"--columns picks the row, the column and the value, in that order", side))
	}
}

// readListing passes the pairs or triples of a file, in any format, to sink.
func readListing(
	j job.Job, path string, o Options, saved savedReadings, tuple table.Tuple, sink table.Sink,
) (*input, error) {
	in := &input{name: path, rules: o.rules()}
	if path == stdin {
		in.name = "standard input"
	}
	file, err := o.Memory.open(j, path)
	if err != nil {
		return nil, in.fail(err)
	}
	in.reading = saved.begin(dataRole, file.Data)
	in.listing = &listing{tuple, sink}
	if err = in.parse(j, file, o); err == nil && in.reading.Text == nil {
		err = in.listArray(j, o, math.MaxInt)
	}
	in.close(file)
	in.array = nil
	_ = file.Close()
	return in, in.fail(err)
}

// listing says that an input is pairs or triples, and where they go.
type listing struct {
	tuple table.Tuple
	sink  table.Sink
}

func (in *input) listText(j job.Job, c *format.Contents, o Options) error {
	text := o.text()
	text.Saved = in.reading.Text
	text.Delimiter = cmp.Or(c.Delimiter, o.Delimiter)
	text.Decimal = cmp.Or(c.Decimal, o.Decimal)
	read, err := table.ReadListing(j, c.Text, text, in.listing.tuple, in.listing.sink)
	if err != nil {
		return in.explainText(err, c)
	}
	in.format = cmp.Or(c.About, read.Dialect)
	in.notes = in.reading.keepNotes(slices.Concat(in.notes, read.Notes))
	in.reading.Text = read.Reading
	return nil
}

// ReadPairs reads the identifiers of a row and a column from each line of a file, in any format that triples
// may have. They are spelt as a Set's are. Errors are safe for a terminal.
func ReadPairs(ctx context.Context, path string) (rows, columns []string, err error) {
	pairs := new(pairList)
	err = job.Guard(func() error {
		in, err := readListing(job.Job{Context: ctx}, path, Options{}, nil, table.Pairs, pairs)
		if err == nil && pairs.flaw != "" {
			return in.fail(errors.New(pairs.flaw))
		}
		return err
	})
	if err != nil {
		cause, _ := remedy.NoteOf(err).Cause() // The data's flags do not reach this file.
		return nil, nil, cmp.Or(ctx.Err(), error(safeError{errors.New(cause)}))
	}
	return pairs.rows, pairs.columns, nil
}

// pairList gathers pairs, with one copy of each identifier.
type pairList struct {
	rows, columns []string
	known         identifiers
	flaw          string // the first
}

func (p *pairList) Expect(pairs int) {
	p.rows = slices.Grow(p.rows, pairs)
	p.columns = slices.Grow(p.columns, pairs)
}

func (p *pairList) Add(e table.Entry) {
	p.flaw = cmp.Or(p.flaw, e.Flaw)
	row := p.known.number(e.Row)
	column := p.known.number(e.Column)
	p.rows = append(p.rows, p.known.names[row])
	p.columns = append(p.columns, p.known.names[column])
}
