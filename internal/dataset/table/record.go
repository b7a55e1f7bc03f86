package table

import (
	"fmt"
	"iter"
	"slices"
	"strings"
)

const (
	// maxRecord also keeps a stray quote from swallowing a large file.
	maxRecord = 64 << 20
	// maxCells bounds the bookkeeping for each column, which costs far more than a short cell's bytes.
	maxCells = 1 << 22
	// format1Quoted is how far a quoted cell reaches under Options.Format1.
	format1Quoted = 1 << 16
)

// dialect is how a file writes its cells.
type dialect struct {
	delimiter
	// mark is the decimal mark, '.' or ','. A mark of 0 is a point that the file has not confirmed, so
	// that 1,234 is not taken for a thousand.
	mark    byte
	format1 bool // as in Options
}

// delimiter separates cells. A space stands for any run of spaces and tabs.
type delimiter byte

func (d delimiter) String() string {
	if name, ok := map[delimiter]string{',': "commas", ';': "semicolons", '\t': "tabs", ' ': "spaces"}[d]; ok {
		return name
	}
	return `"` + string(rune(d)) + `"`
}

func (d delimiter) is(c byte) bool { return c == byte(d) || d == ' ' && c == '\t' }

// skipPadding returns the first position from at that is not padding before a cell.
func (d delimiter) skipPadding(s string, at int) int {
	for at < len(s) && (s[at] == ' ' || s[at] == '\t' && d != '\t') {
		at++
	}
	return at
}

// cut returns the cell that starts at s[at], without its quotes, and the position of what ends it: a
// delimiter, a line feed or the end of s. Doubled quotes inside it stay doubled.
func (d dialect) cut(s string, at int) (cell string, end int) {
	at = d.skipPadding(s, at)
	if at < len(s) && s[at] == '"' {
		if cell, end, ok := d.cutQuoted(s, at); ok {
			return cell, end
		}
	}
	for end = at; end < len(s) && !d.is(s[end]) && s[end] != '\n'; {
		end++
	}
	return s[at:end], end
}

// cutQuoted fails unless the closing quote also ends the cell; the quote is then ordinary text.
func (d dialect) cutQuoted(s string, open int) (cell string, end int, ok bool) {
	limit := len(s)
	if d.format1 {
		limit = min(limit, open+format1Quoted)
	}
	for at := open + 1; at < limit; at += 2 {
		n := strings.IndexByte(s[at:limit], '"')
		if n < 0 {
			break
		}
		if at += n; at+1 < len(s) && s[at+1] == '"' {
			continue
		}
		for end = at + 1; end < len(s) && !d.is(s[end]) && (s[end] == ' ' || s[end] == '\r'); {
			end++
		}
		return s[open+1 : at], end, end == len(s) || s[end] == '\n' || d.is(s[end])
	}
	return "", 0, false
}

// cells yields the cells of a record with their indices.
func (d dialect) cells(record string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for i, at := 0, 0; at <= len(record); i++ {
			cell, end := d.cut(record, at)
			if at = end + 1; !yield(i, cell) {
				return
			}
		}
	}
}

func (d dialect) count(record string) (n int) {
	for range d.cells(record) {
		n++
	}
	return n
}

// cell returns one cell of a record, trimmed, or "" if the record is too short.
func (d dialect) cell(record string, column int) string {
	for i, cell := range d.cells(record) {
		if i == column {
			return unquote(cell)
		}
	}
	return ""
}

func unquote(cell string) string { return strings.ReplaceAll(trim(cell), `""`, `"`) }

// split returns the cells of a record.
func (d dialect) split(record string) []string {
	cells := slices.Grow([]string(nil), min(strings.Count(record, string(rune(d.delimiter)))+1, maxCells))
	for _, cell := range d.cells(record) {
		cells = append(cells, cell)
	}
	return cells
}

// checkLength refuses a record that is too long.
func (d dialect) checkLength(record string, line int) error {
	if len(record) <= maxRecord || d.format1 {
		return nil
	}
	return errTooLong(record, line)
}

func errTooLong(record string, line int) error {
	if strings.Contains(record, "\n") {
		return fmt.Errorf("the quoted cell that opens on line %d is longer than %d MiB; check its quotes", line, maxRecord>>20)
	}
	return fmt.Errorf("line %d is longer than %d MiB; save the data as .npy", line, maxRecord>>20)
}

// cursor walks over records, which are lines unless a quoted cell holds a line break.
type cursor struct {
	rest string
	line int // of the start of rest, from 1
}

// until returns c cut off where end, which is further on in the same text, begins.
func (c cursor) until(end cursor) cursor { return cursor{c.rest[:len(c.rest)-len(end.rest)], c.line} }

// next returns the next record without its line end, and the line that it starts on.
func (c *cursor) next(d dialect) (record string, line int) {
	end, line := c.lineEnd(), c.line
	// A line with an even number of quotes leaves no cell open.
	if strings.Count(c.rest[:end], `"`)%2 == 1 {
		for end = -1; end < 0 || end < len(c.rest) && c.rest[end] != '\n'; {
			_, end = d.cut(c.rest, end+1)
		}
		c.line += strings.Count(c.rest[:end], "\n")
	}
	return c.take(d, end), line
}

// nextLine is next where no quoted cell holds a line break.
func (c *cursor) nextLine(d dialect) string { return c.take(d, c.lineEnd()) }

func (c *cursor) lineEnd() int {
	if end := strings.IndexByte(c.rest, '\n'); end >= 0 {
		return end
	}
	return len(c.rest)
}

// take returns the record that ends at end, and moves past it.
func (c *cursor) take(d dialect, end int) string {
	record := strings.TrimPrefix(c.rest[:end], byteOrder)
	c.rest, c.line = c.rest[min(end+1, len(c.rest)):], c.line+1
	for n := len(record); n > 0 && (record[n-1] == '\r' || d.delimiter == ' ' && d.is(record[n-1])); n-- {
		record = record[:n-1]
	}
	return record
}

// recordKind tells rows from the lines that may stand anywhere between them.
type recordKind int

const (
	content recordKind = iota
	emptyLine
	comment // starts with # or %, or is a rule or a fence from Markdown
)

func (d dialect) classify(record string) recordKind {
	if record != "" && record[0]-'0' < 10 || len(record) > 1 && record[0] == '-' && record[1]-'0' < 10 {
		return content
	}
	text, separator := trim(record), string(rune(d.delimiter))
	switch {
	case trim(strings.TrimLeft(text, separator+" \t")) == "":
		return emptyLine
	case text[0] == '"' && strings.Contains(text, separator) && strings.Trim(text, separator+`" `) == "":
		return emptyLine
	case strings.HasPrefix(text, "```"), (d.delimiter == '|' || d.delimiter == ' ') && strings.Contains(text, "---") && strings.Trim(text, "-|:+ ") == "":
		return comment
	case text[0] == '#' || text[0] == '%':
		// Spreadsheets' error values start with # too. The less distinct ones are left to isMarkedRow.
		first, _ := d.cut(text, 0)
		if !isMissing(plain(first)) || strings.Trim(text, "#-*. ") == "" || trim(first) == "#" {
			return comment
		}
	}
	return content
}
