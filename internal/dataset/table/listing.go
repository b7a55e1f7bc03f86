package table

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unsafe"

	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/delimited"
	"github.com/geotune/geotune/internal/remedy"
)

// Tuple is how many columns of a listing are read: a row's identifier, a column's, and perhaps a value.
type Tuple int

// The kinds of listing.
const (
	Pairs   Tuple = 2
	Triples Tuple = 3
)

// DoubleColon separates the cells of MovieLens's files. Only a listing may use it.
const DoubleColon = "::"

// Entry is a line of a listing. Its identifiers point into the file, and must be copied to be kept.
type Entry struct {
	Row, Column string
	Value       float64 // NaN if it is missing
	Flaw        string  // why the line cannot be used, or empty
}

// Sink takes the entries of a listing.
type Sink interface {
	// Expect announces at most so many more entries.
	Expect(entries int)
	Add(Entry)
}

// Listing is how a file of pairs or triples was read.
type Listing struct {
	Dialect string        // as in Table
	Notes   []remedy.Note // which lines and columns were used and left out
	Reading *Reading
	// Bare says that the file has no further column but a timestamp, or the row numbers of pandas or R.
	Bare bool
	// Named says that the identifiers stand under names such as user and item.
	Named bool
}

// lister parses a listing. Its identifiers may be any text, so the rules for tables of numbers do not apply.
type lister struct {
	parser
	tuple   Tuple
	doubled bool // cells are separated by DoubleColon
}

// ReadListing passes the entries of a file, which it leaves open, to sink in their order.
func ReadListing(j job.Job, file *store.Block, o Options, tuple Tuple, sink Sink) (*Listing, error) {
	text, encodingName, err := decode(j, file, o)
	if err != nil {
		return nil, err
	}
	if text != file {
		defer text.Close() //nolint:errcheck // Nothing was written that could be lost.
	}
	l := &lister{parser: parser{Options: o, job: j, text: text, encodingName: encodingName}, tuple: tuple}
	top, err := topOf(unsafe.String(unsafe.SliceData(text.Data), len(text.Data)))
	if err != nil {
		return nil, err
	}
	body, err := l.readTop(top)
	if err != nil {
		return nil, err
	}
	if err := l.readEntries(body, sink); err != nil {
		return nil, err
	}
	listing := &Listing{Dialect: l.describe(), Notes: l.notes, Reading: l.record(body, "")}
	listing.Bare = l.isBare(body)
	listing.Named = l.names != nil && areRoles(l.names[l.chosen[0]], l.names[l.chosen[1]])
	if l.doubled {
		listing.Dialect = strings.Replace(listing.Dialect, ":", DoubleColon, 1)
		listing.Reading.Delimiter = DoubleColon
	}
	return listing, nil
}

var dateStyle = regexp.MustCompile(`^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\b`)

// isBare returns Listing.Bare.
func (l *lister) isBare(body cursor) bool {
	last := l.width - 1
	if extra := last - slices.Max(l.chosen); extra != 1 {
		return extra == 0
	}
	record, _ := body.next(l.dialect)
	cells := l.cut(nil, record)
	if len(cells) != l.width {
		return false
	}
	stamp, _ := l.Parse(cells[last])
	return IsUnixTime(stamp) || !isFilled(cells[last]) && l.needed <= last || dateStyle.MatchString(trim(cells[last])) ||
		l.names != nil && dateName.MatchString(l.names[last])
}

// cut appends the cells of a record to cells.
func (l *lister) cut(cells []string, record string) []string {
	if l.doubled {
		return slices.AppendSeq(cells, strings.SplitSeq(record, DoubleColon))
	}
	for at := 0; at <= len(record); {
		cell, end := l.Cut(record, at)
		cells = append(cells, cell)
		at = end + 1
	}
	return cells
}

func (l *lister) readEntries(c cursor, sink Sink) error {
	lines := 1
	for rest := c.rest; rest != ""; {
		part := rest[:min(len(rest), chunkSize)]
		lines += strings.Count(part, "\n")
		l.evict(part)
		rest = rest[len(part):]
	}
	sink.Expect(min(lines, len(c.rest)/int(l.tuple)+1))
	var cells []string
	skipped := skippedLines{}
	for size := len(c.rest); c.rest != ""; {
		start := c.rest
		for c.rest != "" && len(start)-len(c.rest) < chunkSize {
			record, line := c.next(l.dialect)
			if len(record) > maxCells {
				return errLongEntry(line)
			}
			cells = l.cut(cells[:0], record)
			if why := l.whyNoEntry(record, cells, line); why != "" {
				l.skip(skipped, why, line)
			} else {
				sink.Add(l.entry(cells, line))
			}
		}
		l.evict(start[:len(start)-len(c.rest)])
		if err := l.job.Report(stage, 1-0.9*float64(len(c.rest))/float64(size)); err != nil {
			return err
		}
	}
	l.noteSkipped(skipped)
	return nil
}

func errLongEntry(line int) error {
	return fmt.Errorf("line %d is longer than %d MiB, too long for one cell of a table; check its quotes",
		line, maxCells>>20)
}

// whyNoEntry returns why a record of the body is not an entry, or "" if it is one.
func (l *lister) whyNoEntry(record string, cells []string, line int) string {
	switch kind := l.classify(record); {
	case kind == emptyLine:
		return whyEmpty
	case l.Saved != nil:
		if l.Saved.LinesLeftOut.has(line) {
			return whyComment
		}
	case kind == comment && !l.isMarkedEntry(cells):
		return whyComment
	case slices.Contains(l.headers, record):
		return whyHeader
	case len(cells) > 2 && cells[1] == "" && l.chosen[1] == 1 && summaryLabel.MatchString(trim(cells[0])):
		return whyTotal
	}
	return ""
}

// isMarkedEntry reports whether a line that starts with # or % is an entry, whose identifier is like #12.
func (l *lister) isMarkedEntry(cells []string) bool {
	first := trim(cells[0])
	switch {
	case l.Comments == "yes" || len(cells) != l.width:
		return false
	case l.Comments == "no":
		return true
	case len(first) < 2 || !strings.ContainsAny(first[:1], "#%") || strings.ContainsAny(first[1:2], " \t#%"):
		return false
	}
	return l.tuple == Pairs || slices.ContainsFunc(cells[1:], l.isNumber)
}

func (l *lister) entry(cells []string, line int) Entry {
	var e Entry
	// The cells of a row of the wrong length may have shifted. Spreadsheets omit only empty ones at the end.
	if n := len(cells); n < l.needed || n > l.width && slices.ContainsFunc(cells[l.width:], isFilled) {
		e.Flaw = fmt.Sprintf("line %d has %d %s, where other rows have %d", line, n, Plural("cell", n), l.width)
		return e
	}
	cell := func(slot int) string {
		if column := l.chosen[slot]; column < len(cells) {
			return cells[column]
		}
		return ""
	}
	e.Row = identifier(cell(0))
	e.Column = identifier(cell(1))
	if slot := slices.Index([]string{e.Row, e.Column}, ""); slot >= 0 {
		e.Flaw = fmt.Sprintf("line %d has no identifier in %s", line, l.columnName(l.chosen[slot]))
	} else if l.tuple == Triples {
		var kind delimited.Kind
		if e.Value, kind = l.Parse(cell(2)); kind == words || math.IsInf(e.Value, 0) {
			e.Flaw = l.explainText(trim(cell(2)), line, l.chosen[2])
		}
	}
	return e
}

func isFilled(cell string) bool { return trim(cell) != "" }

// identifier is [delimited.Unquote], and quick for plain cells.
func identifier(cell string) string {
	for i := range len(cell) {
		if c := cell[i]; c <= '"' || c > '~' {
			return delimited.Unquote(cell)
		}
	}
	return cell
}

// follow takes the place of readTop's guesses when there is a saved reading.
func (l *lister) follow(top cursor) (cursor, error) {
	saved := *l.Saved
	if l.doubled = saved.Delimiter == DoubleColon; l.doubled {
		saved.Delimiter = ":"
	}
	body, _, err := l.parser.follow(&saved, top)
	if len(l.chosen) != int(l.tuple) {
		err = cmp.Or(err, ErrDamagedReading)
	}
	return body, err
}
