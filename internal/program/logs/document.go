package logs

import (
	"bytes"
	"hash/maphash"
	"slices"
)

// document reads JSON that spans lines, or holds lists of records. It keeps one record at a time.
type document struct {
	open    []byte // the brackets that have yet to close
	text    []byte // of the record, after that of the document around it
	record  int    // the depth of the record being read, or zero
	start   int    // of the record in text
	records bool   // the document has had one

	// A document is written again whole as it grows, and the rows that were read before are passed over.
	hashes []uint64
	next   int
}

var hashSeed = maphash.MakeSeed()

// beginsDocument reports whether a line that is no whole object may be the first of several.
func beginsDocument(text []byte) bool {
	text = bytes.TrimSpace(text)
	if inside := skipSpace(text[1:]); text[0] == '[' {
		return len(inside) == 0 || inside[0] == '{'
	}
	return bytes.IndexByte([]byte("{[,"), text[len(text)-1]) >= 0
}

// continues reports whether a line can be the next of the document, and not a message or the start of another.
func (doc *document) continues(text []byte) bool {
	if doc.open[len(doc.open)-1] == '[' {
		return !isLetter(text[0]) || isOneOf(bytes.TrimRight(text, ", "), " null true false nan infinity ")
	}
	return bytes.IndexByte([]byte(`"'},`), text[0]) >= 0 || bytes.HasSuffix(bytes.TrimSpace(doc.text), []byte{':'})
}

func (doc *document) reset() { *doc = document{hashes: doc.hashes, next: doc.next} }

// isNew reports whether a row was not at this place in the document's last version.
func (doc *document) isNew(fields []Field) bool {
	var hash maphash.Hash
	hash.SetSeed(hashSeed)
	for _, f := range fields {
		if f.Value == f.Value { // each NaN would hash differently
			maphash.WriteComparable(&hash, f)
		}
	}
	doc.next++
	if doc.next <= len(doc.hashes) && doc.hashes[doc.next-1] == hash.Sum64() {
		return false
	}
	const most = 1 << 20
	if doc.next <= most {
		doc.hashes = append(doc.hashes[:doc.next-1], hash.Sum64())
	}
	return true
}

func (t *Text) documentLine(line []byte) {
	doc := &t.document
	for len(line) > 0 {
		c := line[0]
		size := 1
		switch c {
		case '"', '\'':
			_, rest, _ := quoted(line)
			size = len(line) - len(rest)
		case '{', '[':
			if c == '{' && doc.record == 0 && bytes.HasSuffix(doc.open, []byte{'['}) {
				doc.record = len(doc.open) + 1
				doc.start = len(doc.text)
			}
			doc.open = append(doc.open, c)
		}
		if !isBlank(c) && (c != ',' || doc.record > 0 || !doc.records) {
			doc.text = append(doc.text, line[:size]...)
		}
		line = line[size:]
		if len(doc.text) > maxRecord {
			t.tooLong++
			doc.reset()
			return
		}
		if (c == '}' || c == ']') && t.closeBracket() {
			return
		}
	}
}

// maxRecord bounds the text of a record, and of a document apart from its records.
const maxRecord = 16 << 20

// closeBracket reports whether the document has ended.
func (t *Text) closeBracket() bool {
	doc, d := &t.document, &t.decoder
	if len(doc.open) == doc.record {
		if row, ok := d.Decode(doc.text[doc.start:]); ok && doc.isNew(row.Fields) {
			t.add(row, false)
		}
		doc.text = doc.text[:doc.start]
		doc.record = 0
		doc.records = true
	}
	if doc.open = doc.open[:len(doc.open)-1]; len(doc.open) > 0 {
		return false
	}
	if !doc.records && doc.text[0] == '{' && !t.addLists(doc.text) {
		if _, ok := d.Decode(doc.text); ok {
			t.offer()
		}
	}
	doc.reset()
	return true
}

// addLists reads an object with a list for each series, as Keras keeps its history, and reports whether it was one.
// Only lists as long as the longest metric's can be lined up, and others are counted.
func (t *Text) addLists(object []byte) bool {
	d := &t.decoder
	lists := map[int][]cell{}
	var columns []int
	length := 0
	d.onList = func(key, list []byte) {
		var cells []cell
		for text := range bytes.SplitSeq(list[1:len(list)-1], []byte{','}) {
			cells = append(cells, cell{text: bytes.TrimSpace(text)})
		}
		if new(marks).read(cells, ',') < 2 || bytes.ContainsAny(list[1:], "[{") {
			return
		}
		if column := d.column(key); column >= 0 {
			lists[column] = cells
			columns = append(columns, column)
			if d.about[column].metric {
				length = max(length, len(cells))
			}
		}
	}
	ok := d.wholeObject(object)
	d.onList = nil
	if !ok || length == 0 || t.has(func(a *about) bool { return a.counter && !a.plural }) {
		return false
	}
	columns = slices.DeleteFunc(columns, func(column int) bool { return len(lists[column]) != length })
	t.unevenLists = len(lists) - len(columns)
	for i := range length {
		d.clearRow()
		for _, column := range columns {
			if c := lists[column][i]; c.isNumber {
				d.add(column, c.value)
			} else {
				d.notNumber(column, c.text)
			}
		}
		if t.document.isNew(d.row.Fields) {
			t.add(&d.row, false)
		}
	}
	return true
}
