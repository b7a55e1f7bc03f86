package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/delimited"
)

const (
	// maxRecord also keeps a stray quote from swallowing a large file.
	maxRecord = 64 << 20
	// maxCells bounds the bookkeeping for each column, which costs far more than a short cell's bytes.
	maxCells = 1 << 22
)

// The kinds of cell, by the short names that the rules use.
const (
	blank   = delimited.Blank
	missing = delimited.Missing
	number  = delimited.Number
	words   = delimited.Words
)

func trim(s string) string { return delimited.Trim(s) }

// dialect is how a file writes its records.
type dialect struct {
	delimited.Dialect
	unlimited bool // see Rules.Unlimited
}

func separatedBy(sep delimited.Separator) dialect {
	return dialect{Dialect: delimited.Dialect{Separator: sep}}
}

// split returns the cells of a record.
func (d dialect) split(record string) []string {
	cells := slices.Grow([]string(nil), min(strings.Count(record, string(rune(d.Separator)))+1, maxCells))
	for _, cell := range d.Cells(record) {
		cells = append(cells, cell)
	}
	return cells
}

// checkLength refuses a record that is too long.
func (d dialect) checkLength(record string, line int) error {
	if len(record) <= maxRecord || d.unlimited {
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

// skipLines returns c moved on by n lines, or to its end.
func (c cursor) skipLines(n int) cursor {
	for ; n > 0 && c.rest != ""; n-- {
		_, c.rest, _ = strings.Cut(c.rest, "\n")
		c.line++
	}
	return c
}

// next returns the next record without its line end, and the line that it starts on.
func (c *cursor) next(d dialect) (record string, line int) {
	end, line := c.lineEnd(), c.line
	// A line with an even number of quotes leaves no cell open.
	if strings.Count(c.rest[:end], `"`)%2 == 1 {
		for end = -1; end < 0 || end < len(c.rest) && c.rest[end] != '\n'; {
			_, end = d.Cut(c.rest, end+1)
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
	for n := len(record); n > 0 && (record[n-1] == '\r' || d.Separator == ' ' && d.Separator.Is(record[n-1])); n-- {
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
	text, separator := trim(record), string(rune(d.Separator))
	switch {
	case trim(strings.TrimLeft(text, separator+" \t")) == "":
		return emptyLine
	case text[0] == '"' && strings.Contains(text, separator) && strings.Trim(text, separator+`" `) == "":
		return emptyLine
	case strings.HasPrefix(text, "```"),
		(d.Separator == '|' || d.Separator == ' ') && strings.Contains(text, "---") &&
			strings.Trim(text, "-|:+ ") == "":
		return comment
	case text[0] == '#' || text[0] == '%':
		// Spreadsheets' error values start with # too. The less distinct ones are left to isMarkedRow.
		first, _ := d.Cut(text, 0)
		if !delimited.IsMissing(delimited.Plain(first)) || strings.Trim(text, "#-*. ") == "" || trim(first) == "#" {
			return comment
		}
	}
	return content
}
