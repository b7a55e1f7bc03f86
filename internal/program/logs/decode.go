package logs

import (
	"bytes"
	"unsafe"

	"github.com/geotune/geotune/internal/delimited"
)

// MaxColumns bounds the names that a log may use, in all its runs. Further ones are ignored.
const MaxColumns = 4000

// Field is a number in a row.
type Field struct {
	Column int // in [Decoder.Names]
	Value  float64
}

// Row is what one line holds. It is valid until the next line is decoded.
type Row struct {
	Fields []Field
	// Point is the JSON text of the key "point", if any.
	Point []byte
	// Message says that the line has the key "geotune", and so is no sample.
	Message bool

	labels  []label
	hasList bool
}

// Decoder reads the lines of one log. Each may be a JSON object or a row of a table.
type Decoder struct {
	// Names are the columns met so far, as the log spells them. Those of a table
	// with no header are "1", "2" and so on.
	Names []string
	// Damaged counts the lines that began as rows and could not be read.
	Damaged int

	columns    map[string]int
	about      []about // each of Names
	overflowed bool
	row        Row

	key    []byte // the path of the JSON value being read
	order  []int  // the columns of the last object, which the next is likely to repeat
	onList func(key, list []byte)

	table      table
	candidates [][]byte
	cells      []cell
	marks      marks
}

// about is what is known of a column.
type about struct {
	meaning
	numeric bool   // it has had a number
	words   int    // its cells that were not numbers
	example string // the first of them
}

// Decode returns a line's row, or false if the line is not one.
func (d *Decoder) Decode(line []byte) (*Row, bool) {
	if text := skipSpace(line); len(text) > 0 && text[0] == '{' {
		ok := d.wholeObject(text)
		if !ok {
			d.Damaged++
		}
		return &d.row, ok
	}
	return &d.row, d.tableRow(line)
}

func (d *Decoder) clearRow() { d.row = Row{Fields: d.row.Fields[:0], labels: d.row.labels[:0]} }

// wholeObject reads text that is one object and no more.
func (d *Decoder) wholeObject(text []byte) bool {
	rest, ok := d.firstObject(text)
	return ok && len(bytes.Trim(rest, " \t,")) == 0
}

func (d *Decoder) firstObject(text []byte) (rest []byte, ok bool) {
	d.clearRow()
	d.key = d.key[:0]
	return d.object(text, 0)
}

// column returns a name's place in Names, or -1 if there is no room for it.
func (d *Decoder) column(name []byte) int {
	if i, known := d.columns[string(name)]; known {
		return i
	}
	if len(d.Names) == MaxColumns || len(name) > 1000 {
		d.overflowed = true
		return -1
	}
	if d.columns == nil {
		d.columns = map[string]int{}
	}
	d.columns[string(name)] = len(d.Names)
	d.Names = append(d.Names, string(name))
	d.about = append(d.about, about{meaning: meaningOf(string(name))})
	return len(d.Names) - 1
}

// nextColumn is column for the row's next field, without a look-up if the last row had it there too.
func (d *Decoder) nextColumn(name []byte) int {
	at := len(d.row.Fields)
	if at < len(d.order) && d.Names[d.order[at]] == string(name) {
		return d.order[at]
	}
	column := d.column(name)
	if column >= 0 && at <= len(d.order) {
		d.order = append(d.order[:at], column)
	}
	return column
}

func (d *Decoder) add(column int, value float64) {
	if column >= 0 {
		d.row.Fields = append(d.row.Fields, Field{column, value})
		d.about[column].numeric = true
	}
}

// notNumber counts a cell, unless it only says that there is no value.
func (d *Decoder) notNumber(column int, text []byte) {
	if column < 0 || isNull(text) {
		return
	}
	a := &d.about[column]
	if a.words++; a.words == 1 {
		a.example = string(text[:min(len(text), 30)])
	}
}

func isNull(text []byte) bool {
	switch string(text) {
	case "", "null", "None", "-", "--", "---":
		return true
	}
	return false
}

// number reads a decimal number, NaN or an infinity. One too large is infinite.
func number(text []byte, mark byte) (float64, bool) {
	const maxLength = 400
	if len(text) > maxLength {
		return 0, false
	}
	return delimited.Float(asString(text), mark)
}

// leadingNumber reads the number at the start of text, whose exponent may have Fortran's D.
func leadingNumber(text []byte) (value float64, length int) {
	text = text[:min(len(text), 64)]
	value, length = delimited.ScanNumber(asString(text), '.')
	rest := text[length:]
	if length > 0 && len(rest) > 2 && rest[0]|0x20 == 'd' && (rest[1] == '+' || rest[1] == '-') {
		var room [64]byte
		copy(room[:], text)
		room[length] = 'e'
		return delimited.ScanNumber(string(room[:len(text)]), '.')
	}
	return value, length
}

// asString shares text's memory, so the string must not outlive the line.
func asString(text []byte) string { return unsafe.String(unsafe.SliceData(text), len(text)) }

func skipSpace(text []byte) []byte {
	for len(text) > 0 && isBlank(text[0]) {
		text = text[1:]
	}
	return text
}

func countDigits(text []byte) (count int) {
	for count < len(text) && isDigit(text[count]) {
		count++
	}
	return count
}

func isBlank(c byte) bool  { return c == ' ' || c == '\t' }
func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' }
