package logs

import (
	"bytes"
	"slices"
	"strconv"
)

// maxHeld bounds the rows that wait for a log to show whether they are settings.
const maxHeld = 64

// sentence reads a line that is neither a table's row nor JSON alone.
func (t *Text) sentence(line []byte) {
	d, p := &t.decoder, &t.prose
	d.clearRow()
	if at := bytes.IndexByte(line, '{'); at >= 0 {
		if _, ok := d.firstObject(line[at:]); ok && len(d.row.Fields) > 0 {
			line = line[:at]
		} else {
			d.clearRow()
		}
	}
	p.read(line)
	counted := len(p.counts) > 0 || slices.ContainsFunc(p.pairs, func(p pair) bool { return p.counter })
	t.context.apply(p, counted)
	d.row.labels = append(d.row.labels, p.labels...)
	inObject := len(d.row.Fields)
	if inObject > 0 && p.split != nil {
		d.row.labels = append(d.row.labels, label{splitLabel, -1, p.split})
	}
	measured := slices.ContainsFunc(p.pairs, func(p pair) bool { return p.metric && !p.whole })
	for _, found := range p.pairs {
		name := found.name
		if found.needsPrefix(p.pairs[0].split != nil) {
			t.name = append(append(append(t.name[:0], found.split...), '/'), name...)
			name = t.name
		}
		column, known := d.columns[string(name)]
		known = known && d.about[column].numeric
		switch {
		case found.label == runLabel && found.whole && counted && measured:
			d.row.labels = append(d.row.labels, label{runLabel, d.column(name), strconv.AppendInt(nil, int64(found.value), 10)})
		case found.counter && found.split != nil && known && t.router.behind(column, found.value):
		case found.counter, known && (counted || measured || !p.leftover || !found.bare):
			d.add(d.column(name), found.value)
		case inObject > 0, found.doubted && !found.metric:
		// "error 404" is no point of a curve
		case found.whole && found.metric && !counted && (found.bare || p.leftover || t.rows > 0):
		case !found.bare || counted || measured || !p.leftover:
			d.add(d.column(name), found.value)
		}
	}
	if t.has(func(a *about) bool { return !a.counter }) {
		t.nameCounts()
	} else if p.leftover && !t.beginsWithCounter(line) || t.has(func(a *about) bool { return a.plural }) {
		return // "resuming from epoch 3", or "epochs: 10"
	}
	if counted && measured {
		d.candidates = d.candidates[:0] // no header stands above a line of data
	}
	// A progress bar is drawn again and again.
	if len(p.counts) > 0 && slices.Equal(d.row.Fields, t.lastDrawn) {
		return
	}
	t.lastDrawn = append(t.lastDrawn[:0], d.row.Fields...)
	t.offer()
}

// needsPrefix reports whether a name would be taken for the training's. On a line that is
// not all about validation, that goes only for metrics, and not for a learning rate at its end.
func (p pair) needsPrefix(wholeLine bool) bool {
	return p.split != nil && !p.counter && (p.metric || wholeLine) && (!p.heldOut || kindOf(p.split) == bestWord)
}

// context is what earlier sentences say of the next.
type context struct {
	heading []byte  // the word for validation, or "best", that carries over
	epoch   float64 // the latest
	epochs  bool    // there has been one
	total   float64 // of the batches in this epoch's first loop
}

// apply marks the values that are not the training's, though their own line does not say so.
func (c *context) apply(p *prose, counted bool) {
	for _, found := range p.pairs {
		if found.epoch && (!c.epochs || found.value != c.epoch) {
			*c = context{epoch: found.value, epochs: true}
		}
	}
	measured := slices.ContainsFunc(p.pairs, func(p pair) bool { return p.metric })
	var split []byte
	switch {
	case kindOf(c.heading) == bestWord:
		split = c.heading
	case p.split != nil, p.training:
	case c.heading != nil && !counted:
		split = c.heading
	case !c.epochs || p.total == 0 || !measured:
	case c.total == 0:
		c.total = p.total
	case c.total != p.total: // a loop of another length, within the epoch
		split = []byte("other")
	}
	for i := 0; split != nil && i < len(p.pairs); i++ {
		p.pairs[i].split = split
	}
	// "Test results:" heads the next line, and a validation's loop ends with its summary.
	c.heading = nil
	looping := p.total > 0 && measured && p.pairs[0].split != nil
	if p.split != nil && (looping || bytes.HasSuffix(bytes.TrimSpace(p.line), []byte{':'})) {
		c.heading = bytes.Clone(p.split)
	}
}

func (t *Text) beginsWithCounter(line []byte) bool {
	return len(t.prose.pairs) > 0 && bytes.HasPrefix(bytes.TrimLeft(line, " \t[=-*#>"), t.prose.pairs[0].name)
}

// nameCounts takes counts with no name for the step, or the epoch and the step. A validation's are its own.
func (t *Text) nameCounts() {
	d, p := &t.decoder, &t.prose
	last := len(p.counts) - 1
	heldOut := slices.ContainsFunc(p.pairs, func(p pair) bool { return !p.counter }) &&
		!slices.ContainsFunc(p.pairs, func(p pair) bool { return !p.counter && p.split == nil })
	if last < 0 || heldOut && t.rows > 0 || t.has(func(a *about) bool { return a.counter && !a.epoch }) {
		return
	}
	if last > 0 && !t.has(func(a *about) bool { return a.epoch }) {
		d.add(d.column([]byte("epoch")), p.counts[last-1])
	}
	d.add(d.column([]byte("step")), p.counts[last])
}

// has reports whether the row has a column of some kind.
func (t *Text) has(kind func(*about) bool) bool {
	return slices.ContainsFunc(t.decoder.row.Fields, func(f Field) bool { return kind(&t.decoder.about[f.Column]) })
}

// offer takes a row that may be settings or a summary. A log begins with a metric
// beside a counter, or with a name whose value has changed; rows before that are held.
func (t *Text) offer() {
	row := &t.decoder.row
	counted := t.has(func(a *about) bool { return a.counter && !a.plural })
	measured := t.has(func(a *about) bool { return a.metric })
	switch {
	case len(row.Fields) == 0:
	case t.worded, t.rows > 0 && measured && !counted:
		t.add(row, false)
	case counted && measured && !t.has(isSetting), slices.ContainsFunc(t.held, t.changes):
		t.release(func(held []Field) bool { return slices.ContainsFunc(held, t.inRow) })
		t.worded = true
		t.add(row, false)
	default:
		t.held = append(t.held[max(0, len(t.held)+1-maxHeld):], slices.Clone(row.Fields))
	}
}

func isSetting(a *about) bool { return a.plural && a.epoch }

// changes reports whether the row has another value for something in a held one, and more than a counter.
func (t *Text) changes(held []Field) bool {
	d := &t.decoder
	shared, changed := false, false
	for _, old := range held {
		if i := slices.IndexFunc(d.row.Fields, func(f Field) bool { return f.Column == old.Column }); i >= 0 {
			shared = shared || !d.about[old.Column].counter
			changed = changed || d.row.Fields[i].Value != old.Value
		}
	}
	return shared && changed
}

func (t *Text) inRow(old Field) bool {
	return slices.ContainsFunc(t.decoder.row.Fields, func(f Field) bool { return f.Column == old.Column })
}

// release adds the held rows that are wanted, the counters above them, and every metric after the first of those.
func (t *Text) release(wanted func([]Field) bool) {
	about := t.decoder.about
	begun := false
	for _, fields := range t.held {
		counters := !slices.ContainsFunc(fields, func(f Field) bool { return !about[f.Column].counter })
		measured := slices.ContainsFunc(fields, func(f Field) bool { return about[f.Column].metric })
		if counters || wanted(fields) || begun && measured {
			begun = true
			t.add(&Row{Fields: fields}, false)
		}
	}
	t.held = nil
}

// block collects the lines of a box with a name and a value on each, as Stable-Baselines prints.
type block struct {
	open   bool // a rule has begun one
	group  []byte
	fields []Field
}

// blockLine reports whether a line belongs to a block.
func (t *Text) blockLine(line []byte) bool {
	b, d := &t.block, &t.decoder
	if isRule(line) {
		d.clearRow()
		d.row.Fields = append(d.row.Fields, b.fields...)
		t.offer()
		*b = block{open: true, fields: b.fields[:0]}
		return true
	}
	if b.open = b.open && line[0] == '|' && bytes.Count(line, []byte{'|'}) == 3; !b.open {
		return false
	}
	key, text, _ := bytes.Cut(line[1:], []byte{'|'})
	name := bytes.TrimSpace(key)
	text = bytes.Trim(text, " |")
	value, isNumber := number(text, '.')
	if !bytes.HasPrefix(key, []byte("  ")) {
		b.group = nil
	}
	switch {
	case len(text) == 0 && bytes.HasSuffix(name, []byte{'/'}):
		b.group = bytes.Clone(name)
	case len(name) == 0 || !isLetter(name[0]) || !isNumber && len(b.fields) == 0:
		b.open = false
	case isNumber && len(b.fields) < MaxColumns:
		t.name = append(append(t.name[:0], b.group...), name...)
		if column := d.column(t.name); column >= 0 {
			b.fields = append(b.fields, Field{column, value})
		}
	}
	return b.open
}
