package logs

import (
	"bytes"
	"slices"
	"strconv"
)

// delimiters are tried in this order.
const delimiters = "\t;,| "

// maxCandidates is how many lines of text are remembered as possible headers.
const maxCandidates = 8

// remember keeps a line that was no row, as it may be a header.
func (d *Decoder) remember(line []byte) {
	if isRule(line) {
		return
	}
	if len(d.candidates) == maxCandidates {
		d.candidates = slices.Delete(d.candidates, 0, 1)
	}
	room := bytes.Clone(line)
	// The mark of a comment becomes a blank, so that the names stay above their columns.
	for i := 0; i < len(room) && (room[i] == '#' || room[i] == '%' || room[i] == ' '); i++ {
		room[i] = ' '
	}
	d.candidates = append(d.candidates, room)
}

// settle looks for the header of a line that may be the first row of a table, and reports
// whether the line is a row. A program may print anything before a header, and between rows.
func (d *Decoder) settle(line []byte, fitsOld bool) bool {
	old := &d.table
	var best table
	for _, delimiter := range []byte(delimiters) {
		if len(d.candidates) == 0 || delimiter != ' ' && bytes.IndexByte(line, delimiter) < 0 {
			continue
		}
		cells, count := split(d.cells[:0], line, delimiter)
		d.cells = cells
		numbers := new(marks).read(cells, delimiter)
		if numbers == 0 || delimiter == ' ' && numbers < len(cells) && (numbers < 2 || hasPairs(cells)) {
			continue
		}
		cells = slices.Clone(cells)
		for age := range d.candidates {
			t, ok := d.headedTable(d.candidates[len(d.candidates)-1-age], cells, count, delimiter)
			better := best.delimiter == 0 || best.usual == 0 && t.usual > 0
			if ok && better && d.replaces(&t, age, fitsOld) && d.fit(&t, line) {
				best = t
			}
		}
	}
	if best.delimiter == 0 && !fitsOld && (old.delimiter == 0 || old.replace && !old.headed) {
		best = headlessTable(line)
	}
	if best.delimiter != 0 {
		d.adopt(best)
	} else if !fitsOld {
		return false
	}
	return d.fit(&d.table, line)
}

// hasPairs reports whether some cell is a name for the next, as in "loss: 0.5" or "epoch 3".
func hasPairs(cells []cell) bool {
	named := 0
	for i, c := range cells[1:] {
		if before := cells[i]; c.isNumber && !before.isNumber && len(before.text) > 0 {
			if sign := before.text[len(before.text)-1]; sign == ':' && isLetter(before.text[0]) || sign == '=' {
				return true
			}
			if isLetter(before.text[0]) && c.from == before.to()+1 {
				named++
			}
		}
	}
	return named > 1
}

// replaces tells a new header from a message that happens to have as many words as there are columns.
func (d *Decoder) replaces(t *table, age int, fitsOld bool) bool {
	old := &d.table
	known := 0
	for _, h := range t.headings {
		if column, ok := d.columns[string(h.text)]; ok && slices.Contains(old.columns, column) {
			known++
		}
	}
	switch {
	case old.delimiter == 0 || old.replace:
		return true
	case old.usual == 0 && t.usual > 0:
		return !fitsOld || t.delimiter != ' ' || 2*t.usual > len(t.headings)
	case t.delimiter != ' ':
		return known > 0 || t.usual > 1 || t.usual > 0 && !fitsOld
	case fitsOld:
		return known == len(t.headings) || t.usual == len(t.headings)
	}
	return age == 0 && (t.counter >= 0 || t.usual > 1 || known > 1)
}

// headedTable returns the table that a header would make of a row, without columns as yet.
func (d *Decoder) headedTable(header []byte, cells []cell, count int, delimiter byte) (table, bool) {
	if delimiter != ' ' && bytes.IndexByte(header, delimiter) < 0 {
		return table{}, false
	}
	headings, _ := split(nil, bytes.Clone(header), delimiter)
	numbers := new(marks).read(headings, delimiter)
	if delimiter == ' ' && !oneWordEach(headings, cells) {
		headings = joinWords(header, headings, cells)
	}
	t := table{delimiter: delimiter, headings: headings, headed: true, counter: -1}
	for i, h := range headings {
		t.columns = append(t.columns, -1)
		if m := d.meaning(h.text); m.counter || m.metric {
			t.usual++
			if m.counter && t.counter < 0 {
				t.counter = i
			}
		}
	}
	width := len(headings)
	if delimiter != ' ' {
		// Names such as 0 and 1 may stand beside "step", but a row of data is no header.
		counts := t.counter >= 0 && t.counter < min(2, len(cells)) && cells[t.counter].isNumber
		named := numbers == 0 || counts && len(d.Names) == 0
		return t, named && width > 1 && len(cells) <= width && (width <= count || t.usual > 1)
	}
	inRow := 0
	for _, c := range cells {
		if c.isNumber {
			inRow++
		}
	}
	return t, numbers == 0 && width > 0 && (t.usual > 0 && inRow > 1 || width == len(cells) && 2*inRow > width)
}

func (d *Decoder) meaning(name []byte) meaning {
	if column, known := d.columns[string(name)]; known {
		return d.about[column].meaning
	}
	return meaningOf(string(name))
}

// oneWordEach reports whether a header has a word for each cell of a row, and not by the chance of a long remark.
func oneWordEach(words, cells []cell) bool {
	for i := 1; i < len(cells); i++ {
		if i > 2 && !cells[i].isNumber && !cells[i-1].isNumber && cells[i].from == cells[i-1].to()+1 {
			return false
		}
	}
	return len(words) == len(cells)
}

// joinWords makes one heading of words that one blank divides, unless each has its own number below it.
func joinWords(header []byte, words, cells []cell) (headings []cell) {
	header = bytes.Clone(header)
	below := make([]bool, len(words))
	for _, c := range cells {
		if i := under(words, c); i >= 0 && (c.isNumber || isNull(c.text)) {
			below[i] = true
		}
	}
	aligned := bytes.Contains(bytes.TrimSpace(header), []byte("  "))
	taken := false
	for i, word := range words {
		if i > 0 && aligned && word.from == words[i-1].to()+1 && (!taken || !below[i]) {
			last := &headings[len(headings)-1]
			last.text = header[last.from:word.to()]
			taken = taken || below[i]
			continue
		}
		headings = append(headings, word)
		taken = below[i]
	}
	return headings
}

// headlessTable returns a table with no delimiter unless the line has numbers alone.
func headlessTable(line []byte) table {
	if text := skipSpace(line); len(text) == 0 || isLetter(text[0]) && !isOneOf(text[:min(3, len(text))], " nan inf ") {
		return table{}
	}
	for _, delimiter := range []byte(",\t;| ") {
		cells, _ := split(nil, line, delimiter)
		if new(marks).read(cells, delimiter) == len(cells) && (len(cells) > 1 || len(cells) == 1 && delimiter == ' ') {
			t := table{delimiter: delimiter, counter: -1}
			for i := range cells {
				t.headings = append(t.headings, cell{text: []byte(strconv.Itoa(i + 1))})
			}
			return t
		}
	}
	return table{}
}

func (d *Decoder) adopt(t table) {
	t.columns = nil
	for _, h := range t.headings {
		column := -1 // for the index that pandas writes, or a name given twice
		if len(h.text) > 0 {
			column = d.column(h.text)
		}
		if slices.Contains(t.columns, column) {
			column = -1
		}
		t.columns = append(t.columns, column)
	}
	if !t.headed {
		t.headings = nil
	}
	d.table = t
	d.table.runs = d.wideRuns()
}
