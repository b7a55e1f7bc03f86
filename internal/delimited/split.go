// Package delimited splits lines into cells and reads the numbers in them, for tables and for logs.
// It guesses nothing: the caller gives the separator and the decimal mark.
//
// Cut, Cells, ScanNumber, Float and Grouped allocate only for numbers of over 30 characters, and keep no
// reference to their text. Parse knows many more spellings, and is slower on all but plain numbers.
package delimited

import (
	"iter"
	"strings"
)

// Dialect is how a file writes its cells.
type Dialect struct {
	Separator Separator
	// Mark is the decimal mark, '.' or ','. A mark of 0 is a point that the file has not confirmed, so
	// that 1,234 is not taken for a thousand.
	Mark byte
	// BasicCells makes words of accountants' amounts, such as $(1.00), and of localised errors, such as #N/D.
	BasicCells bool
	// QuoteReach, unless 0, is the number of bytes within which a quoted cell must close.
	QuoteReach int32
}

// Separator stands between cells. A space stands for any run of spaces and tabs.
type Separator byte

// String names the separator in the plural, as in "separated by commas".
func (sep Separator) String() string {
	if name, ok := map[Separator]string{',': "commas", ';': "semicolons", '\t': "tabs", ' ': "spaces"}[sep]; ok {
		return name
	}
	return `"` + string(rune(sep)) + `"`
}

// Is reports whether c separates cells.
func (sep Separator) Is(c byte) bool { return c == byte(sep) || sep == ' ' && c == '\t' }

// SkipPadding returns the first position from at that is not padding before a cell.
func (sep Separator) SkipPadding(s string, at int) int {
	for at < len(s) && (s[at] == ' ' || s[at] == '\t' && sep != '\t') {
		at++
	}
	return at
}

// Cut returns the cell that starts at s[at], without its quotes, and the position of what ends it: a
// separator, a line feed or the end of s. Doubled quotes inside it stay doubled.
func (d Dialect) Cut(s string, at int) (cell string, end int) {
	at = d.Separator.SkipPadding(s, at)
	if at < len(s) && s[at] == '"' {
		if cell, end, ok := d.cutQuoted(s, at); ok {
			return cell, end
		}
	}
	for end = at; end < len(s) && !d.Separator.Is(s[end]) && s[end] != '\n'; {
		end++
	}
	return s[at:end], end
}

// cutQuoted fails unless the closing quote also ends the cell; the quote is then ordinary text.
func (d Dialect) cutQuoted(s string, open int) (cell string, end int, ok bool) {
	limit := len(s)
	if d.QuoteReach > 0 {
		limit = min(limit, open+int(d.QuoteReach))
	}
	for at := open + 1; at < limit; at += 2 {
		n := strings.IndexByte(s[at:limit], '"')
		if n < 0 {
			break
		}
		at += n
		if at+1 < len(s) && s[at+1] == '"' {
			continue
		}
		for end = at + 1; end < len(s) && !d.Separator.Is(s[end]) && (s[end] == ' ' || s[end] == '\r'); {
			end++
		}
		return s[open+1 : at], end, end == len(s) || s[end] == '\n' || d.Separator.Is(s[end])
	}
	return "", 0, false
}

// Cells yields the cells of a record with their indices. A separator at its end is followed by an empty cell.
func (d Dialect) Cells(record string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for i, at := 0, 0; at <= len(record); i++ {
			cell, end := d.Cut(record, at)
			if !yield(i, cell) {
				return
			}
			at = end + 1
		}
	}
}

// Count returns the number of cells in a record.
func (d Dialect) Count(record string) (n int) {
	for range d.Cells(record) {
		n++
	}
	return n
}

// Cell returns one cell of a record as text, or "" if the record is too short.
func (d Dialect) Cell(record string, column int) string {
	for i, cell := range d.Cells(record) {
		if i == column {
			return Unquote(cell)
		}
	}
	return ""
}

// Unquote trims a cell, and makes its doubled quotes single.
func Unquote(cell string) string { return strings.ReplaceAll(Trim(cell), `""`, `"`) }
