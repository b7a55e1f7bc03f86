package logs

import (
	"bytes"
	"slices"
)

// table is the layout of the rows under a header.
type table struct {
	delimiter byte  // zero if there is no table; a space stands for any run of blanks
	columns   []int // of each cell
	headings  []cell
	headed    bool
	usual     int  // the count of its names that are counters or metrics
	counter   int  // the place of its first counter, or -1
	replace   bool // the file has begun again, so that any header may follow
	runs      []wideRun
}

// Restart prepares for a new file, which may have another header or none.
func (d *Decoder) Restart() {
	d.table.replace = true
	d.candidates = nil
}

// Headed reports whether the log is a table that names its columns.
func (d *Decoder) Headed() bool { return d.table.headed }

// Cell returns the text under a name in the latest row of a table.
func (d *Decoder) Cell(name string) string {
	if column, known := d.columns[name]; known {
		if i := slices.Index(d.table.columns, column); i >= 0 && i < len(d.cells) {
			return string(bytes.ReplaceAll(d.cells[i].text, []byte(`""`), []byte(`"`)))
		}
	}
	return ""
}

// Whole reports whether a line is a JSON object or has a cell for every column.
func (d *Decoder) Whole(line []byte) bool {
	if d.table.delimiter == 0 {
		return true
	}
	_, count := split(nil, line, d.table.delimiter)
	return count >= len(d.table.columns)
}

// tableRow reads a line by the table in force, or by a new one whose header is among the lines just above.
func (d *Decoder) tableRow(line []byte) bool {
	d.clearRow()
	if text := skipSpace(line); len(text) > 0 && (text[0] == '#' || text[0] == '%') {
		d.remember(line)
		return false
	}
	fits := d.table.delimiter != 0 && d.fit(&d.table, line)
	if len(d.candidates) > 0 || d.table.delimiter == 0 || d.table.replace {
		fits = d.settle(line, fits)
	}
	if !fits {
		if d.table.usual > 0 && d.beginsAsRow(line) {
			d.Damaged++
		}
		d.remember(line)
		return false
	}
	d.candidates = d.candidates[:0]
	d.table.replace = false
	if d.marks.unsure && d.marks.wait {
		return false
	}
	for i := range d.cells {
		c := &d.cells[i]
		if c.place < 0 || d.table.columns[c.place] < 0 {
			continue
		}
		column := d.table.columns[c.place]
		kind := d.about[column].label
		switch {
		case c.isNumber:
			d.add(column, c.value)
			if kind == runLabel {
				d.row.labels = append(d.row.labels, label{kind, column, c.text})
			}
		case kind != noLabel && len(c.text) > 0:
			d.row.labels = append(d.row.labels, label{kind, -1, c.text})
		default:
			d.notNumber(column, c.text)
		}
	}
	return len(d.row.Fields) > 0
}

func (d *Decoder) beginsAsRow(line []byte) bool {
	d.cells, _ = split(d.cells[:0], line, d.table.delimiter)
	if len(d.cells) < 2 {
		return false
	}
	numbers := new(marks).read(d.cells, d.table.delimiter)
	return d.cells[0].isNumber || 2*numbers > max(len(d.cells), len(d.table.columns)) && !hasPairs(d.cells)
}

// fit splits a line into d.cells, gives each its place, and reports whether they are a row of a table.
func (d *Decoder) fit(t *table, line []byte) bool {
	var count int
	d.cells, count = split(d.cells[:0], line, t.delimiter)
	marks := d.marks
	numbers := marks.read(d.cells, t.delimiter)
	width := len(t.columns)
	var fits bool
	switch {
	case numbers == 0 || count == 1 && width > 1:
	case numbers == width && len(d.cells) == width:
		fits = true
	case t.delimiter != ' ':
		// Cells beyond the header's mean that two lines ran together.
		words := d.misplacedWords(t)
		fits = len(d.cells) <= width && (words == 0 || count >= width && (d.counts(t) || words < numbers))
	case len(d.cells) == width && d.misplacedWords(t) == 0 && d.counts(t):
		fits = true
	case numbers == len(d.cells) && numbers < width && !bytes.Contains(line, []byte("  ")):
		fits = true // there is no alignment to go by
	case d.inOrder(t):
		fits = true
	default:
		fits = d.align(t) && d.counts(t) && d.misplacedWords(t) < numbers
		if !fits && len(d.cells) == width {
			for i := range d.cells {
				d.cells[i].place = i
			}
			fits = d.counts(t) && d.misplacedWords(t) < numbers
		}
	}
	if fits {
		d.marks = marks
	}
	return fits
}

// misplacedWords counts the words in columns of numbers.
func (d *Decoder) misplacedWords(t *table) (count int) {
	for i := range d.cells {
		c := &d.cells[i]
		if c.isNumber || c.place < 0 || c.place >= len(t.columns) || t.columns[c.place] < 0 {
			continue
		}
		if d.about[t.columns[c.place]].numeric && !isNull(c.text) && !isOneOf(c.text, " na n/a ") {
			count++
		}
	}
	return count
}

// counts reports whether the cells have a number for the table's counter, if it has one.
func (d *Decoder) counts(t *table) bool {
	return t.counter < 0 || slices.ContainsFunc(d.cells, func(c cell) bool { return c.place == t.counter && c.isNumber })
}

// inOrder places the numbers between a status mark and a remark, if they fill the table, however it is aligned.
func (d *Decoder) inOrder(t *table) bool {
	first := slices.IndexFunc(d.cells, func(c cell) bool { return c.isNumber })
	end := first
	for end < len(d.cells) && (d.cells[end].isNumber || isNull(d.cells[end].text)) {
		end++
	}
	width := len(t.columns)
	last := t.columns[width-1]
	remark := end < len(d.cells) && (last < 0 || !d.about[last].numeric)
	if end-first < 2 || end-first != width && (end-first != width-1 || !remark) || under(t.headings, d.cells[first]) != 0 {
		return false
	}
	for i := range d.cells {
		if d.cells[i].place = i - first; i < first || i >= end {
			d.cells[i].place = -1
		}
	}
	return true
}

// align places cells by the headings above them. Words before the first are status marks.
func (d *Decoder) align(t *table) bool {
	last, numbers := -1, 0
	inText := false // a column of words, in which numbers are words too
	for i := range d.cells {
		c := &d.cells[i]
		c.place = under(t.headings, *c)
		switch {
		case inText && c.place <= last, !c.isNumber && c.place < 0, c.place < 0 && last == len(t.columns)-1 && numbers < i:
			c.place = -1
		case c.place <= last:
			return false
		default:
			last = c.place
			inText = !c.isNumber
			if c.isNumber {
				numbers++
			}
		}
	}
	return numbers > 1
}

// under returns the heading that overlaps a cell most, or is within two blanks of it, or -1.
func under(headings []cell, c cell) int {
	best, most := -1, -3
	first, _ := slices.BinarySearchFunc(headings, c.from+most, func(h cell, at int) int { return h.to() - at })
	for i := first; i < len(headings) && headings[i].from < c.to()+3; i++ {
		if overlap := min(headings[i].to(), c.to()) - max(headings[i].from, c.from); overlap > most {
			best = i
			most = overlap
		}
	}
	return best
}
