package logs

import (
	"bytes"
	"cmp"
	"unsafe"

	"github.com/geotune/geotune/internal/delimited"
)

// cell is a piece of a table's line, without its blanks and quotes.
type cell struct {
	text     []byte
	from     int // in the line, if blanks divide it
	value    float64
	isNumber bool
	place    int // among the table's columns, or -1
}

func (c cell) to() int { return c.from + len(c.text) }

// split appends a line's cells, but for empty ones at its end, and returns the count of them all.
func split(cells []cell, line []byte, delimiter byte) (_ []cell, count int) {
	dialect := delimited.Dialect{Separator: delimited.Separator(delimiter)}
	if delimiter == ' ' {
		line = bytes.TrimRight(line, " \t")
	}
	text := asString(line)
	for at := 0; at <= len(text) && len(cells) <= MaxColumns; {
		inside, end := dialect.Cut(text, at)
		trimmed := bytes.TrimSpace(unsafe.Slice(unsafe.StringData(inside), len(inside)))
		cells = append(cells, cell{text: trimmed, from: end - len(inside), place: len(cells)})
		at = end + 1
	}
	count = len(cells)
	for len(cells) > 0 && len(cells[len(cells)-1].text) == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells, count
}

// marks settles whether 2,500 has a decimal mark or a thousands mark, by the log's other numbers.
type marks struct {
	decimal byte // zero until a number has shown it
	unsure  bool // a number has been read that could be either
	wait    bool // for the decimal mark, and give no row until then
	guessed bool
}

// read finds which cells are numbers, and returns their count.
func (m *marks) read(cells []cell, delimiter byte) (count int) {
	for i := range cells {
		c := &cells[i]
		if c.value, c.isNumber = number(c.text, '.'); !c.isNumber && len(c.text) > 1 {
			c.value, c.isNumber = m.unusual(c.text, delimiter)
		} else if m.decimal == 0 && c.isNumber && bytes.IndexByte(c.text, '.') >= 0 {
			m.decimal = '.'
		} else if m.decimal == ',' && delimiter == ';' {
			if value, grouped := delimited.Grouped(asString(c.text), ','); grouped {
				c.value = value
			}
		}
		if c.isNumber {
			count++
		}
	}
	return count
}

func (m *marks) unusual(text []byte, delimiter byte) (float64, bool) {
	if at := bytes.IndexByte(text, '('); at > 0 && isWrapper(text[:at]) {
		scalar, rest, _ := unwrap(text[at:])
		value, ok := number(scalar, '.')
		return value, ok && len(rest) == 0
	}
	if n, ok := readAmount(text); ok && n.unit && n.length == len(text) && !bytes.ContainsAny(text, "eE,") {
		return n.value, true
	}
	value, length := leadingNumber(text)
	switch rest := text[length:]; {
	case length == 0:
		return 0, false
	case len(rest) == 0, string(rest) == "*":
		return value, true
	case len(rest) == 1 && delimiter == ' ' && isLetter(rest[0]): // a status mark
		return value, true
	case rest[0] == '/' && countDigits(rest[1:]) == len(rest)-1 && delimiter == ' ': // 3/100
		return value, true
	}
	withPoint, isPoint := delimited.Grouped(asString(text), '.')
	withComma, isComma := number(text, ',')
	if !isComma {
		withComma, isComma = delimited.Grouped(asString(text), ',')
	}
	switch {
	case isPoint && isComma && withPoint != withComma:
		m.unsure = m.unsure || m.decimal == 0 && delimiter != ';'
		if m.decimal == ',' || delimiter == ';' {
			return withComma, true
		}
	case isComma && !isPoint && bytes.IndexByte(text, ',') > 0:
		m.decimal = cmp.Or(m.decimal, ',')
		return withComma, true
	}
	return withPoint, isPoint
}

// isRule reports whether a line only underlines or frames others.
func isRule(line []byte) bool {
	return len(bytes.Trim(line, "-=_+|:*~# \t")) == 0 && len(bytes.TrimSpace(line)) > 0
}
