package logs

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/geotune/geotune/internal/safetext"
)

// Rows whose commas may be decimal marks wait for a number that settles it, but only so long.
const (
	maxUnsure  = 200 // lines
	unsureWait = 2 * time.Second
)

// Text reads a log that a program has printed: tables, JSON and sentences, in any mixture.
type Text struct {
	follower Follower
	decoder  Decoder
	prose    prose
	context  context
	block    block
	document document
	router   router

	lines, rows int
	tried       int       // the length of the unfinished line that was last tried as a document
	worded      bool      // sentences have shown themselves to be data
	held        [][]Field // until they do
	lastDrawn   []Field
	unsure      [][]byte
	unsureSince time.Time

	tooLong, unevenLists, strayNumbers int
	binary, unfinished                 bool

	plain, name []byte // room to work in
}

// NewText returns the reader of a follower's lines.
func NewText(follower Follower, runs Runs) *Text {
	t := &Text{follower: follower}
	t.decoder.marks.wait = true
	t.router = router{runs: runs, decoder: &t.decoder, targets: map[string]*target{}}
	return t
}

// Poll implements [Reader].
func (t *Text) Poll() (bool, error) {
	more, err := t.follower.Poll(t)
	if !more && err == nil && t.unsure != nil && time.Since(t.unsureSince) > unsureWait {
		t.settleMarks()
		return true, nil
	}
	// A document seldom ends with a newline, and shows by itself that it is whole.
	mayBeDocument := t.rows == 0 || t.document.hashes != nil
	if rest := t.follower.Rest(); !more && err == nil && mayBeDocument && len(rest) > 1 && t.tried != len(rest) {
		t.tried = len(rest)
		return t.wholeDocument(rest), nil
	}
	return more, err
}

// wholeDocument reads a last line that ends a document. Its rows are passed over if the line comes again.
func (t *Text) wholeDocument(line []byte) bool {
	if rest, ok := skipNested(line); !ok || len(rest) > 0 || len(t.document.open) > 0 {
		return false
	}
	rows := t.rows
	if line[0] == '[' && beginsDocument(line) {
		t.documentLine(line)
	} else if line[0] == '{' && t.decoder.wholeObject(line) {
		t.listing(line)
	}
	t.document.next = 0
	return t.rows > rows
}

// Finish implements [Reader].
func (t *Text) Finish(ended bool) {
	// A number that is cut short looks like any other, while JSON shows it.
	if rest := bytes.TrimSpace(t.follower.Rest()); len(rest) > 0 {
		closed := rest[len(rest)-1] == '}' || rest[len(rest)-1] == ']'
		if closed || rest[0] == '{' || ended && (t.worded || t.decoder.Whole(rest)) {
			t.Line(t.follower.Rest())
		} else if bytes.ContainsAny(rest, "0123456789") {
			t.unfinished = true
		}
	}
	if t.unsure != nil {
		t.settleMarks()
	}
	if t.rows == 0 {
		isMetric := func(f Field) bool { return t.decoder.about[f.Column].metric }
		t.release(func(held []Field) bool { return slices.ContainsFunc(held, isMetric) })
	}
}

// Close implements [Reader].
func (t *Text) Close() { t.follower.Close() }

// Line implements [Sink].
func (t *Text) Line(line []byte) {
	d := &t.decoder
	if t.lines++; t.lines < 10 && t.rows == 0 && bytes.IndexByte(line, 0) >= 0 {
		t.binary = t.binary || !utf8.Valid(line) || bytes.Count(line, []byte{0}) > 1
	}
	if !isPlain(line) {
		t.plain = plain(t.plain[:0], line)
		line = t.plain
	}
	text := skipSpace(line)
	if len(text) == 0 || t.binary {
		return
	}
	if len(t.document.open) > 0 && !t.document.continues(text) {
		d.Damaged++
		t.document.reset()
	}
	switch {
	case t.unsure != nil:
		t.unsure = append(t.unsure, bytes.Clone(line))
		if d.fit(&d.table, line); d.marks.decimal != 0 || len(t.unsure) == maxUnsure {
			t.settleMarks()
		}
	case len(t.document.open) > 0, text[0] == '[' && beginsDocument(text):
		t.documentLine(text)
	case text[0] == '{':
		t.object(text)
	case (t.block.open || !isDigit(text[0])) && t.blockLine(text):
	case d.tableRow(line):
		if d.table.usual == 0 && t.worded {
			t.strayNumbers++
		} else {
			if t.rows == 0 && d.table.usual > 0 {
				t.held = nil // they were a banner
			}
			t.add(&d.row, true)
		}
	case d.marks.unsure && d.marks.wait:
		t.unsure = [][]byte{bytes.Clone(line)}
		t.unsureSince = time.Now()
		if d.marks.decimal != 0 {
			t.settleMarks()
		}
	case text[0] != '#' || d.table.delimiter == 0:
		t.sentence(line)
	}
}

func (t *Text) object(text []byte) {
	d := &t.decoder
	rest, ok := d.firstObject(text)
	switch {
	case !ok && beginsDocument(text):
		t.documentLine(text)
	case !ok || bytes.IndexByte(rest, '}') >= 0 && skipSpace(rest)[0] != '{':
		d.Damaged++
	case d.row.Message, d.row.hasList && t.listing(text):
	case t.rows == 0 && len(rest) == 0 && !t.has(func(a *about) bool { return a.metric || a.counter && !a.plural }):
		t.offer()
	default:
		t.add(&d.row, false)
		for rest = skipSpace(rest); len(rest) > 0 && rest[0] == '{'; rest = skipSpace(rest) { // with no newline between
			if rest, ok = d.firstObject(rest); !ok {
				d.Damaged++
				return
			}
			t.add(&d.row, false)
		}
	}
}

// listing reads the object that was just decoded as a document, if its data are in its lists.
func (t *Text) listing(text []byte) bool {
	if t.rows > 0 && t.document.hashes == nil || t.has(func(a *about) bool { return a.metric }) {
		return false
	}
	if t.addLists(text) {
		return true
	}
	records := false
	t.decoder.onList = func(_, list []byte) {
		records = records || beginsDocument(list) && bytes.Count(list, []byte{'{'}) > 1
	}
	t.decoder.firstObject(text)
	t.decoder.onList = nil
	if records {
		t.documentLine(text)
	}
	return records
}

func (t *Text) add(row *Row, inTable bool) {
	if len(row.Fields) > 0 {
		t.rows++
		t.router.add(row, inTable)
	}
}

// settleMarks reads the lines that waited for a decimal mark.
func (t *Text) settleMarks() {
	lines := t.unsure
	t.unsure = nil
	t.decoder.marks.wait = false
	t.decoder.marks.guessed = t.decoder.marks.decimal == 0
	for _, line := range lines {
		t.Line(line)
	}
}

// TooLong implements [Sink].
func (t *Text) TooLong() { t.tooLong++ }

// Restart implements [Sink].
func (t *Text) Restart() {
	if t.unsure != nil {
		t.settleMarks()
	}
	t.decoder.Restart()
	t.document.reset()
	t.document.next = 0
	t.block = block{}
	t.tried = 0
}

// Warnings implements [Reader].
func (t *Text) Warnings() (warnings []string) {
	d := &t.decoder
	warn := func(count int, what string) {
		if count > 0 {
			warnings = append(warnings, fmt.Sprintf("%s were left out: %d.", what, count))
		}
	}
	words, first := 0, ""
	for i, a := range d.about {
		if a.words > 0 && (a.numeric || a.metric && slices.Contains(d.table.columns, i)) {
			if words == 0 {
				first = safetext.Line(fmt.Sprintf("%q in %.40s", a.example, d.Names[i]))
			}
			words += a.words
		}
	}
	warn(words, "Cells that are not numbers, such as "+first+",")
	warn(d.Damaged, "Lines that begin as rows and cannot be read")
	warn(t.tooLong, fmt.Sprintf("Lines of more than %d MB", MaxLine>>20))
	warn(t.unevenLists, "Lists of another length than the main one")
	warn(t.strayNumbers, "Lines of numbers with no names")
	if t.unfinished {
		warnings = append(warnings, "Its last line has no newline and may be half written, so it was left out.")
	}
	if d.overflowed {
		warnings = append(warnings, fmt.Sprintf("Only its first %d names are read.", MaxColumns))
	}
	if d.marks.guessed && d.marks.decimal != '.' && (!t.worded || d.table.usual > 0) {
		warnings = append(warnings, "Commas in numbers such as 2,500 were taken for thousands marks.")
	}
	return warnings
}

// WhyEmpty implements [Reader].
func (t *Text) WhyEmpty() string {
	switch {
	case t.binary:
		return "it is not text"
	case t.tooLong > 0:
		return fmt.Sprintf("it has lines of more than %d MB; write a record on each line", MaxLine>>20)
	case t.lines == 0 && len(t.follower.Rest()) == 0:
		return "it is empty"
	case t.decoder.Damaged > 0 || t.unfinished:
		return "its rows are damaged or cut short"
	case len(t.decoder.Names) > 0:
		names := t.decoder.Names[:min(len(t.decoder.Names), 5)]
		return "its numbers look like settings, as none of them changes: " + safetext.Line(strings.Join(names, ", "))
	}
	return `it has no rows of numbers, and no named values such as "loss: 0.5"`
}
