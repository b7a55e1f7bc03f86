package table

import (
	"fmt"
	"slices"
	"strings"
)

// The shape of a table is judged from its top: this many rows, or fewer if they are long.
const (
	sampleRows    = 1000
	minSampleRows = 12
	sampleBytes   = 16 << 10
)

// row is a record of the sample.
type row struct {
	cells   []string
	text    string
	at      cursor // where it starts
	comment bool
}

// sample returns the first records that are not empty.
func sample(c cursor, d delimiter) []row {
	var rows []row
	for contents, size := 0, 0; c.rest != "" && contents < sampleRows && (contents < minSampleRows || size < sampleBytes); {
		at := c
		record, _ := c.next(d)
		switch d.classify(record) {
		case content:
			rows = append(rows, row{cells: d.split(record), text: record, at: at})
			contents, size = contents+1, size+len(record)
		case comment:
			// Only the last comment before the data can be its header, as numpy.savetxt writes it.
			if contents == 0 {
				rows = append(rows[:0], row{cells: d.split(strings.TrimLeft(trim(record), "#%")), text: record, at: at, comment: true})
			}
		}
	}
	return rows
}

// reading is the sample as one delimiter splits it.
type reading struct {
	delimiter delimiter
	rows      []row
	width     int // cells in a typical row of numbers
	digits    int // in the numbers of rows of that width
}

func read(c cursor, d delimiter) reading {
	r := reading{delimiter: d, rows: sample(c, d)}
	votes, digits := map[int]int{}, map[int]int{}
	for _, row := range r.rows {
		n := 0
		for _, cell := range row.cells {
			n += digitsIn(cell)
		}
		if n == 0 || row.comment {
			continue
		}
		width := len(row.cells)
		votes[width]++
		digits[width] += n
		// Lines of export details may outnumber a short table's rows, but they hold fewer numbers.
		if votes[width]*width > votes[r.width]*r.width {
			r.width = width
		}
	}
	r.digits = digits[r.width]
	return r
}

// digitsIn counts the digits of a cell that is a number with either decimal mark. NaN counts as one.
func digitsIn(cell string) int {
	if _, kind := parseCell(cell, '.'); kind != number {
		if kind == missing && strings.EqualFold(trim(cell), "nan") {
			return 1
		}
		if _, kind = parseCell(cell, ','); kind != number {
			return 0
		}
	}
	n := 0
	for _, r := range cell {
		if r := plainRune(r); r >= '0' && r <= '9' {
			n++
		}
	}
	return n
}

// chooseDelimiter returns the reading that puts the most digits into numbers.
func chooseDelimiter(c cursor, mark byte) reading {
	var best reading
	top := c.rest[:min(len(c.rest), chunkSize)]
	for _, d := range []delimiter{'\t', ';', '|', ','} {
		if strings.IndexByte(top, byte(d)) < 0 {
			continue
		}
		if r := read(c, d); r.width > 1 && r.digits > best.digits {
			best = r
		}
	}
	if best.width > 2 && !strings.Contains(top, " ") && best.delimiter != '\t' {
		return best
	}
	spaced := read(c, ' ')
	switch {
	case best.width == 0:
		// One column of "1 234,5", or of numbers under a name with spaces in it.
		if whole := read(c, ';'); whole.width == 1 && (spaced.width <= 1 || whole.digits > spaced.digits) {
			return whole
		}
		return spaced
	case spaced.digits > best.digits && spaced.explains(best.delimiter):
		return spaced
	case best.delimiter == ',' && spaced.width == 1 && spaced.digits >= best.digits && (mark == ',' || best.splitsDecimals()):
		return read(c, ';')
	}
	return best
}

// explains reports whether spaces account for the rows better than d does: d appears only inside
// numbers or, if it is a tab, as more space between them.
func (r reading) explains(d delimiter) bool {
	for _, row := range r.rows {
		if len(row.cells) != r.width || !slices.ContainsFunc(row.cells, isNumber) {
			continue
		}
		for i, cell := range row.cells {
			if !isNumber(cell) && (strings.IndexByte(cell, byte(d)) >= 0 || d == '\t' && i > 0) {
				return false
			}
		}
	}
	return true
}

func isNumber(cell string) bool { return digitsIn(cell) > 0 }

// refuseComplex keeps complex numbers from being left out as text.
func refuseComplex(rows []row) error {
	for _, r := range rows {
		if !strings.ContainsAny(r.text, "ij") {
			continue
		}
		for cell := range strings.FieldsFuncSeq(r.text, func(c rune) bool { return strings.ContainsRune(",;\t |\"", c) }) {
			if !r.comment && complexStyle.MatchString(cell) {
				return fmt.Errorf("line %d has the complex number %s, and only real ones are supported; save the real part, or pick other columns with --columns", r.at.line, quote(cell))
			}
		}
	}
	return nil
}

// splitsDecimals reports whether two columns of integers are rather one with decimal commas: there is a
// single name above them, or a second cell such as 05.
func (r reading) splitsDecimals() bool {
	for i, row := range r.rows {
		if len(row.cells) == 2 && isNumber(row.cells[1]) && len(trim(row.cells[1])) > 1 && row.cells[1][0] == '0' {
			return true
		}
		if i == 0 && !row.comment && len(row.cells) == 1 && !strings.Contains(trim(row.text), " ") && !isNumber(row.text) {
			return true
		}
	}
	return false
}

// chooseMark returns the decimal mark that the rows show, or 0 if they show none.
func chooseMark(rows []row, width int, d delimiter) (byte, error) {
	type sighting struct {
		cell string
		line int
	}
	var point, comma, either sighting
	for _, row := range rows {
		for _, cell := range row.cells {
			if row.comment || len(row.cells) != width || !strings.ContainsAny(cell, ".,．，") {
				continue
			}
			_, asPoint := parseCell(cell, '.')
			if point.line > 0 && asPoint == number {
				continue
			}
			_, asComma := parseCell(cell, ',')
			var seen *sighting
			switch {
			case asPoint == number && asComma == number && (d == ';' || strings.Contains(cell, ",")):
				seen = &either
			case asPoint == number && asComma != number:
				seen = &point
			case asComma == number && asPoint != number:
				seen = &comma
			}
			if seen != nil && seen.line == 0 {
				*seen = sighting{trim(cell), row.at.line}
			}
		}
	}
	const remedy = "choose with --decimal point or --decimal comma"
	switch {
	case point.line > 0 && comma.line > 0:
		return 0, fmt.Errorf("line %d has a decimal point (%s) and line %d a decimal comma (%s); %s",
			point.line, quote(point.cell), comma.line, quote(comma.cell), remedy)
	case point.line > 0:
		return '.', nil
	case comma.line > 0:
		return ',', nil
	case either.line > 0:
		return 0, fmt.Errorf("line %d: the mark in %s may separate decimals or thousands; %s", either.line, quote(either.cell), remedy)
	}
	return 0, nil
}
