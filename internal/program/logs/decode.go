package logs

import (
	"bytes"
	"unsafe"

	"github.com/geotune/geotune/internal/delimited"
)

// MaxColumns bounds the names that a log may use. Further ones are ignored.
const MaxColumns = 1000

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
}

// Decoder reads the lines of one log. Each may be a JSON object or a row of a table.
type Decoder struct {
	// Names are the columns met so far, as the log spells them. Those of a table
	// with no header are "1", "2" and so on.
	Names []string
	// Usual, if set, reports whether a header is likely to have a name. It tells
	// the header from other text above the first row, such as a line of units.
	Usual func(name string) bool
	// Damaged counts the lines that began as rows and could not be read.
	Damaged int

	columns map[string]int
	row     Row
	key     []byte // the path of the JSON value being read
	table   table
}

// Decode returns a line's row, or false if the line is not one.
func (d *Decoder) Decode(line []byte) (*Row, bool) {
	d.row = Row{Fields: d.row.Fields[:0]}
	if text := skipSpace(line); len(text) > 0 && text[0] == '{' {
		d.key = d.key[:0]
		rest, ok := d.object(text, 0)
		if ok = ok && len(bytes.Trim(rest, " \t,")) == 0; !ok {
			d.Damaged++
		}
		return &d.row, ok
	}
	return &d.row, d.tableRow(line)
}

// column returns a name's place in Names, or -1 if there is no room for it.
func (d *Decoder) column(name []byte) int {
	if i, known := d.columns[string(name)]; known {
		return i
	}
	if len(d.Names) == MaxColumns || len(name) > 1000 {
		return -1
	}
	if d.columns == nil {
		d.columns = map[string]int{}
	}
	d.columns[string(name)] = len(d.Names)
	d.Names = append(d.Names, string(name))
	return len(d.Names) - 1
}

func (d *Decoder) add(column int, value float64) {
	if column >= 0 {
		d.row.Fields = append(d.row.Fields, Field{column, value})
	}
}

// number reads a decimal number, NaN or an infinity. One too large is infinite.
func number(text []byte, mark byte) (float64, bool) {
	const maxLength = 400
	if len(text) > maxLength {
		return 0, false
	}
	return delimited.Float(asString(text), mark)
}

// asString shares text's memory, so the string must not outlive the line.
func asString(text []byte) string { return unsafe.String(unsafe.SliceData(text), len(text)) }

func skipSpace(text []byte) []byte {
	for len(text) > 0 && (text[0] == ' ' || text[0] == '\t') {
		text = text[1:]
	}
	return text
}
