package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/delimited"
)

// ReadLabels reads a file with a label on each line that is not blank: the line itself or, if all have equally
// many cells, the last cell. A gap is "". A header cannot be told from a label, so it is returned as one.
// It follows saved, unless that is nil, and returns how it read the file.
func ReadLabels(j job.Job, file *store.Block, saved *Reading) ([]string, *Reading, error) {
	text, encodingName, err := decode(j, file, Options{Saved: saved})
	if err != nil {
		return nil, nil, err
	}
	if text != file {
		defer text.Close() //nolint:errcheck // Nothing was written that could be lost.
	}
	var lines []string
	for line := range strings.Lines(string(text.Data)) {
		if line = strings.TrimRight(strings.TrimPrefix(line, byteOrder), "\r\n"); trim(line) != "" {
			lines = append(lines, line)
		}
	}
	if len(lines) == 0 {
		return nil, nil, errEmpty
	}
	r := saved
	if r == nil {
		d, column := findLabelCell(lines)
		r = &Reading{Encoding: encodingName, Delimiter: string(rune(d.Separator)), Columns: columnSpans([]int{column})}
	}
	if len(r.Delimiter) != 1 || len(r.Columns) != 1 {
		return nil, nil, ErrDamagedReading
	}
	d := separatedBy(delimited.Separator(r.Delimiter[0]))
	for i, line := range lines {
		lines[i] = d.Cell(line, r.Columns[0][0]-1)
		if isGap(lines[i]) {
			lines[i] = ""
		}
	}
	return lines, r, nil
}

// findLabelCell returns how to split the lines of a file of labels, and which cell is the label.
func findLabelCell(lines []string) (d dialect, column int) {
	d = separatedBy('\n')
	for _, separator := range []delimited.Separator{',', ';', '\t'} {
		split := separatedBy(separator)
		n := split.Count(lines[0])
		if n > 1 && !slices.ContainsFunc(lines, func(line string) bool { return split.Count(line) != n }) {
			d = split
			column = n - 1
		}
	}
	for column > 0 && !slices.ContainsFunc(lines, func(line string) bool { return d.Cell(line, column) != "" }) {
		column-- // Each line ends in a separator.
	}
	return d, column
}

// findLabel returns the column that Options.Label names, or -1 if it names none.
func (p *parser) findLabel() (int, error) {
	if p.Label == "" {
		return -1, nil
	}
	columns, err := selectItem(p.Label, p.names, p.width)
	if err != nil {
		return 0, fmt.Errorf("--labels: %w", err)
	}
	if len(columns) > 1 {
		return 0, fmt.Errorf("--labels: %s is %d columns; name one", quote(p.Label), len(columns))
	}
	return columns[0], nil
}

// columnText returns a column's cell in each row, or "" for a gap.
func (p *parser) columnText(body cursor, column, rows int) []string {
	cells := make([]string, 0, rows)
	copies := map[string]string{}
	for record := range p.eachRow(body) {
		cell := p.Cell(record, column)
		text, seen := copies[cell]
		if !seen {
			if !isGap(cell) {
				text = strings.Clone(cell)
			}
			copies[cell] = text
		}
		cells = append(cells, text)
	}
	return cells
}

// isGap is stricter than isMissing, since "-" and "none" are likely names of classes.
func isGap(cell string) bool {
	return delimited.IsMissing(cell) && cell != "-" && !strings.EqualFold(cell, "none")
}

// orderByLabels puts the columns of a labelled square matrix in the order of its rows.
func (p *parser) orderByLabels(body cursor, rows int) {
	label := slices.Index(p.slots, -1)
	if p.Saved != nil || !p.Matrices || p.Columns != "" || p.names == nil || label < 0 || rows != len(p.chosen) {
		return
	}
	unused := map[string]int{}
	for _, column := range p.chosen {
		unused[p.names[column]] = column
	}
	var order []int
	for record := range p.eachRow(body) {
		name := p.Cell(record, label)
		column, ok := unused[name]
		if !ok {
			return
		}
		delete(unused, name)
		order = append(order, column)
	}
	if !slices.Equal(order, p.chosen) {
		p.choose(order)
		p.note("put the columns in the order of the rows' labels")
	}
}
