package table

import "strings"

// maxQuoted is how far a quoted cell may reach, so that a stray quote cannot swallow the file.
const maxQuoted = 1 << 16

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
func (d delimiter) cut(s string, at int) (cell string, end int) {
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
func (d delimiter) cutQuoted(s string, open int) (cell string, end int, ok bool) {
	limit := min(len(s), open+maxQuoted)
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

// split returns the cells of a record.
func (d delimiter) split(record string) []string {
	var cells []string
	for at := 0; at <= len(record); {
		cell, end := d.cut(record, at)
		cells, at = append(cells, cell), end+1
	}
	return cells
}

// cursor walks over records, which are lines unless a quoted cell holds a line break.
type cursor struct {
	rest string
	line int // of the start of rest, from 1
}

// next returns the next record without its line end, and the line that it starts on.
func (c *cursor) next(d delimiter) (record string, line int) {
	end := strings.IndexByte(c.rest, '\n')
	if end < 0 {
		end = len(c.rest)
	}
	line = c.line
	// A line with an even number of quotes leaves no cell open.
	if strings.Count(c.rest[:end], `"`)%2 == 1 {
		for end = -1; end < 0 || end < len(c.rest) && c.rest[end] != '\n'; {
			_, end = d.cut(c.rest, end+1)
		}
		c.line += strings.Count(c.rest[:end], "\n")
	}
	record = strings.TrimPrefix(c.rest[:end], byteOrder)
	c.rest, c.line = c.rest[min(end+1, len(c.rest)):], c.line+1
	for n := len(record); n > 0 && (record[n-1] == '\r' || d == ' ' && d.is(record[n-1])); n-- {
		record = record[:n-1]
	}
	return record, line
}

// recordKind tells rows from the lines that may stand anywhere between them.
type recordKind int

const (
	content recordKind = iota
	emptyLine
	comment
)

func (d delimiter) classify(record string) recordKind {
	if record != "" && record[0]-'0' < 10 {
		return content
	}
	text := trim(record)
	switch {
	case trim(strings.TrimLeft(text, string(rune(d))+" \t")) == "":
		return emptyLine
	case text[0] == '"' && strings.Contains(text, string(rune(d))) && strings.Trim(text, string(rune(d))+`" `) == "":
		return emptyLine
	case strings.HasPrefix(text, "```"), (d == '|' || d == ' ') && strings.Contains(text, "---") && strings.Trim(text, "-|:+ ") == "":
		return comment
	case text[0] == '#' || text[0] == '%':
		// Spreadsheets' error values start with # too.
		first, _ := d.cut(text, 0)
		if _, kind := parseCell(first, 0); kind != missing || strings.Trim(text, "#-*. ") == "" || trim(first) == "#" {
			return comment
		}
	}
	return content
}
