package logs

import (
	"bytes"
	"slices"
	"strconv"
	"unsafe"

	"github.com/geotune/geotune/internal/delimited"
)

// delimiters are tried in this order. A space stands for any run of blanks.
const delimiters = "\t;,| "

// maxCandidates is how many lines of text are remembered as possible headers.
const maxCandidates = 8

// table is the layout of a CSV log. A program may print anything before its
// header, so the layout is settled by the first row that fits a line above it.
type table struct {
	delimiter  byte  // zero until settled
	columns    []int // of each cell
	header     []byte
	candidates [][]byte
	cells      [][]byte // of the latest row
}

// Restart prepares for a new file, which may have another header or none.
func (d *Decoder) Restart() {
	if t := &d.table; t.header != nil {
		t.delimiter, t.candidates = 0, [][]byte{t.header}
	}
}

// Headed reports whether the log is a table that names its columns.
func (d *Decoder) Headed() bool { return d.table.header != nil }

// Cell returns the text under a name in the latest row of a table.
func (d *Decoder) Cell(name string) string {
	if column, known := d.columns[name]; known {
		if i := slices.Index(d.table.columns, column); i >= 0 && i < len(d.table.cells) {
			return string(bytes.ReplaceAll(d.table.cells[i], []byte(`""`), []byte(`"`)))
		}
	}
	return ""
}

// Whole reports whether a line is a JSON object or has a cell for every column.
func (d *Decoder) Whole(line []byte) bool {
	return d.table.delimiter == 0 || len(split(nil, line, d.table.delimiter)) >= len(d.table.columns)
}

func (d *Decoder) tableRow(line []byte) bool {
	t := &d.table
	isComment := len(skipSpace(line)) > 0 && (skipSpace(line)[0] == '#' || skipSpace(line)[0] == '%')
	if t.delimiter == 0 && (isComment || !d.settle(line)) {
		t.candidates = append(t.candidates[max(0, len(t.candidates)+1-maxCandidates):], bytes.Clone(bytes.TrimLeft(line, "#% ")))
		return false
	}
	if t.cells = split(t.cells[:0], line, t.delimiter); isComment {
		return false
	}
	for i, cell := range t.cells[:min(len(t.cells), len(t.columns))] {
		if value, ok := cellNumber(cell, t.delimiter); ok {
			d.add(t.columns[i], value)
		}
	}
	if len(d.row.Fields) == 0 && t.delimiter != ' ' && len(t.cells) > 1 && slices.ContainsFunc(t.cells, d.isName) {
		d.setHeader(line, t.delimiter) // a job that was started again wrote another
	}
	// Cells beyond the header's mean that two lines ran together.
	if len(d.row.Fields) > 0 && len(trimEmpty(t.cells)) > len(t.columns) {
		d.Damaged++
		return false
	}
	return len(d.row.Fields) > 0
}

func (d *Decoder) isName(cell []byte) bool {
	_, known := d.columns[string(cell)]
	return known && len(cell) > 0
}

// settle reports whether line is the first row, and if so fixes the layout.
func (d *Decoder) settle(line []byte) bool {
	var best []byte
	var bestDelimiter byte
	for _, header := range slices.Backward(d.table.candidates) {
		for _, delimiter := range []byte(delimiters) {
			names, cells := split(nil, header, delimiter), split(nil, line, delimiter)
			width, numbers := len(trimEmpty(names)), countNumbers(cells, delimiter)
			fits := len(trimEmpty(cells)) <= width && width <= len(cells) && numbers > 0 && countNumbers(names, delimiter) == 0
			if delimiter == ' ' {
				fits = fits && 2*numbers > width
			}
			if !fits || width < 2 && delimiter != ' ' {
				continue
			}
			if d.Usual != nil && slices.ContainsFunc(names, func(name []byte) bool { return d.Usual(string(name)) }) {
				d.setHeader(header, delimiter)
				return true
			}
			if best == nil {
				best, bestDelimiter = header, delimiter
			}
		}
	}
	if best != nil {
		d.setHeader(best, bestDelimiter)
		return true
	}
	for _, delimiter := range []byte(",\t;| ") {
		if cells := trimEmpty(split(nil, line, delimiter)); countNumbers(cells, delimiter) == len(cells) && (len(cells) > 1 || len(cells) == 1 && delimiter == ' ') {
			d.table = table{delimiter: delimiter}
			for i := range cells {
				d.table.columns = append(d.table.columns, d.column([]byte(strconv.Itoa(i+1))))
			}
			return true
		}
	}
	return false
}

func (d *Decoder) setHeader(line []byte, delimiter byte) {
	d.table = table{delimiter: delimiter, header: bytes.Clone(line)}
	for _, name := range trimEmpty(split(nil, line, delimiter)) {
		column := d.column(name)
		if len(name) == 0 || slices.Contains(d.table.columns, column) {
			column = -1 // the index that pandas writes, or a name given twice
		}
		d.table.columns = append(d.table.columns, column)
	}
}

// split appends a line's cells, without their blanks and quotes.
func split(cells [][]byte, line []byte, delimiter byte) [][]byte {
	if delimiter == ' ' {
		line = bytes.TrimSpace(line)
	}
	dialect := delimited.Dialect{Separator: delimited.Separator(delimiter)}
	for _, cell := range dialect.Cells(asString(line)) {
		cells = append(cells, bytes.TrimSpace(unsafe.Slice(unsafe.StringData(cell), len(cell))))
	}
	return cells
}

func trimEmpty(cells [][]byte) [][]byte {
	for len(cells) > 0 && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// cellNumber takes a comma for a decimal mark, unless commas divide the cells.
func cellNumber(cell []byte, delimiter byte) (float64, bool) {
	if delimiter != ',' && bytes.IndexByte(cell, ',') > 0 {
		return number(cell, ',')
	}
	return number(cell, '.')
}

func countNumbers(cells [][]byte, delimiter byte) (count int) {
	for _, cell := range cells {
		if _, ok := cellNumber(cell, delimiter); ok {
			count++
		}
	}
	return count
}
