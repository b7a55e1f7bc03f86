package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/delimited"
)

// The shape of a table is judged from its top: this many rows, or fewer if they are long.
const (
	sampleRows    = 1000
	minSampleRows = 12
	sampleBytes   = 16 << 10
	// Rows of more cells than this in all are too costly to hold minSampleRows of.
	sampleCells = 1 << 21
	minWideRows = 3
)

// row is a record of the sample.
type row struct {
	cells   []string
	text    string
	at      cursor // where it starts
	comment bool
}

// readSample splits the top of the file, by d unless that is 0, and sets the delimiter and the width.
func (p *parser) readSample(c cursor, d delimited.Separator) trial {
	split := func() trial {
		if d == 0 {
			return p.chooseDelimiter(c)
		}
		return p.read(c, d)
	}
	r := split()
	if r.width == 0 && r.comments && r.err == nil && p.Comments != "yes" {
		// Every row may start with #, as with colours or numbered samples.
		p.marked = &markedRows{}
		r = split()
	}
	p.Separator, p.width = r.Separator, r.width
	if r.width > 0 && p.Comments != "yes" {
		if p.marked = r.describeRows(); r.comments {
			r = p.read(c, r.Separator)
			r.width = p.width
		}
	}
	return r
}

// sample fills r with the first records that are not empty.
func (p *parser) sample(r *trial, c cursor) error {
	contents, unmarked, size, cells := 0, 0, 0, 0
	for c.rest != "" && contents < sampleRows && (contents < minSampleRows || size < sampleBytes) &&
		(contents < minWideRows || cells < sampleCells || r.unlimited) {
		at := c
		record, line := c.next(r.dialect)
		if err := r.checkLength(record, line); err != nil {
			return err
		}
		if len(record) > maxCells && !r.unlimited && r.Count(record) > maxCells {
			return fmt.Errorf("line %d has more than %d cells; save the data as .npy", line, maxCells)
		}
		switch kind := r.classify(record); {
		case kind == content, kind == comment && p.isMarkedRow(r.dialect, record):
			next := row{cells: r.split(record), text: record, at: at}
			if kind == content {
				// Above the column names, what starts with # is a comment after all.
				if unmarked++; unmarked == 1 && contents > 0 && !slices.ContainsFunc(next.cells, r.isNumber) {
					r.rows = nil
				}
			}
			r.rows = append(r.rows, next)
			contents, size, cells = contents+1, size+len(record), cells+len(next.cells)
		case kind == comment:
			// Only the last comment before the data can be its header, as numpy.savetxt writes it.
			if r.comments = true; contents == 0 {
				r.rows = append(r.rows[:0], row{cells: r.split(strings.TrimLeft(trim(record), "#%")), text: record, at: at, comment: true})
			}
		}
	}
	return nil
}

// markedRows is what a line that starts with # or % must be like to be a row. The zero value is for a table
// of unknown shape.
type markedRows struct {
	numeric []bool // for each column
}

// describeRows goes by the last few rows of the sample, whose decimal mark is not yet known.
func (r trial) describeRows() *markedRows {
	const enough = 5
	lead, seen := make([]int8, r.width), 0 // of numbers over text
	for _, row := range slices.Backward(r.rows) {
		if row.comment || len(row.cells) != r.width || !slices.ContainsFunc(row.cells, r.isNumber) {
			continue
		}
		for i, cell := range row.cells {
			if kind := r.KindWith('.', cell); kind == number || kind == missing || r.isNumber(cell) {
				lead[i]++
			} else if kind == words {
				lead[i]--
			}
		}
		if seen++; seen == enough {
			break
		}
	}
	numeric := make([]bool, r.width)
	for i, n := range lead {
		numeric[i] = n > 0
	}
	return &markedRows{numeric}
}

// isMarkedRow reports whether a line that starts with # or % is a row: it has the cells of one, and the
// first is a label such as #12 or an error such as #N/D. A number or a space after the # makes it a comment.
func (p *parser) isMarkedRow(d dialect, record string) bool {
	if p.marked == nil {
		return false
	}
	numeric, first := p.marked.numeric, d.Cell(record, 0)
	switch {
	case first == "" || first[0] != '#' && first[0] != '%' || numeric != nil && d.Count(record) != len(numeric):
		return false
	case p.Comments == "no":
		return true
	case len(numeric) == 1:
		return delimited.IsErrorValue(first) && strings.ContainsAny(first, "/!?")
	case len(first) == 1 || strings.ContainsAny(first[1:2], " \t#%"):
		return false
	case numeric == nil && strings.Contains(first, "."), numeric != nil && numeric[0] && !delimited.IsErrorValue(first):
		return false
	}
	values := 0
	for i, cell := range d.Cells(record) {
		switch kind := d.KindWith('.', cell); {
		case i == 0 || kind == blank:
		case kind == missing || d.isNumber(cell):
			values++
		case numeric != nil && numeric[i]:
			return false
		}
	}
	return values > 0
}

// tally counts a column's cells in the sample by kind. It is small because there may be millions of columns.
type tally [words + 1]uint16

// tallyColumns looks at the rows of full width.
func (p *parser) tallyColumns(rows []row) []tally {
	tallies := make([]tally, p.width)
	for _, r := range rows {
		if len(r.cells) != p.width || r.comment {
			continue
		}
		for i, cell := range r.cells {
			_, kind := p.Parse(cell)
			tallies[i][kind]++
		}
	}
	return tallies
}

// tallyRow looks at the cells of the columns that are marked, or at all if none is given.
func (p *parser) tallyRow(cells []string, marked []bool) (t [words + 1]int) {
	for i, cell := range cells {
		if marked == nil || i < len(marked) && marked[i] {
			_, kind := p.Parse(cell)
			t[kind]++
		}
	}
	return t
}

// numericColumns marks the columns that hold numbers in the lower half of rows, clear of any header.
func (p *parser) numericColumns(rows []row) []bool {
	rows = slices.DeleteFunc(slices.Clone(rows), func(r row) bool {
		return r.comment || len(r.cells) != p.width || !slices.ContainsFunc(r.cells, p.isNumber)
	})
	numeric := make([]bool, p.width)
	for i, t := range p.tallyColumns(rows[len(rows)/2:]) {
		numeric[i] = t[number]+t[missing] > 0 && t[number]+t[missing] >= t[words]
	}
	return numeric
}
