package table

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"sync"
	"unsafe"

	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/delimited"
	"github.com/geotune/geotune/internal/remedy"
)

// chunk is a run of records that one worker parses.
type chunk struct {
	cursor
	firstRow int
	plain    bool // every line is a row
}

// lineRun says that rows from this one on are on consecutive lines.
type lineRun struct{ row, line int }

// Why a record of the body is not a row, as notes say it.
const (
	whyEmpty   = "empty"
	whyComment = "comments"
	whyHeader  = "the header again"
	whyTotal   = "a total" // in a listing
)

// whyNoRow returns why a record of the body is not a row, or "" if it is one.
func (p *parser) whyNoRow(record string) string {
	switch kind := p.classify(record); {
	case kind == emptyLine && (!p.Missing || p.width == 1 || p.Count(record) != p.width):
		return whyEmpty
	case p.Saved != nil:
		// It lists the other lines that are not rows.
	case kind == comment && !p.isMarkedRow(p.dialect, record):
		return whyComment
	case slices.Contains(p.headers, record):
		return whyHeader
	}
	return ""
}

// skips is whyNoRow for a record whose line is known, which a saved reading may leave out.
func (p *parser) skips(record string, line int) (why string, skip bool) {
	if p.Saved != nil && p.Saved.LinesLeftOut.has(line) {
		return whyComment, true
	}
	why = p.whyNoRow(record)
	return why, why != ""
}

// skippedLines lists the lines of the body that are not rows, by the reason.
type skippedLines map[string]*lineList

func (p *parser) skip(skipped skippedLines, why string, line int) {
	if skipped[why] == nil {
		skipped[why] = new(lineList)
	}
	skipped[why].add(line)
	if why != whyEmpty {
		p.linesLeftOut.add(line)
	}
}

func (p *parser) noteSkipped(skipped skippedLines) {
	for _, why := range []string{whyEmpty, whyComment, whyHeader, whyTotal} {
		if lines := skipped[why]; lines != nil {
			p.note("left out %s (%s)", lines, why)
		}
	}
}

// eachRow yields the rows of a part of the body, each with its line.
func (p *parser) eachRow(c cursor) iter.Seq2[string, int] {
	return func(yield func(string, int) bool) {
		for c.rest != "" {
			record, line := c.next(p.dialect)
			if _, skip := p.skips(record, line); !skip && !yield(record, line) {
				return
			}
		}
	}
}

// index counts the rows and divides them into chunks. It leaves c at the end.
func (p *parser) index(c *cursor, t *Table) ([]chunk, error) {
	size := len(c.rest)
	skipped := skippedLines{}
	var chunks []chunk
	var marked, joined lineList
	for nextLine := 0; c.rest != ""; {
		start := chunk{cursor: *c, firstRow: t.Rows}
		for c.rest != "" && len(start.rest)-len(c.rest) < chunkSize {
			record, line := c.next(p.dialect)
			if err := p.checkLength(record, line); err != nil {
				return nil, err
			}
			if why, skip := p.skips(record, line); skip {
				p.skip(skipped, why, line)
				continue
			}
			if record != "" && (record[0] == '#' || record[0] == '%') && p.Comments == "" &&
				p.KindWith(p.Mark, p.Cell(record, 0)) == words {
				marked.add(line)
			}
			if c.line > line+1 {
				joined.add(line)
			}
			if line != nextLine {
				t.lines = append(t.lines, lineRun{t.Rows, line})
			}
			t.Rows, nextLine = t.Rows+1, line+1
		}
		start.rest = start.rest[:len(start.rest)-len(c.rest)]
		start.plain = c.line-start.line == t.Rows-start.firstRow
		chunks = append(chunks, start)
		p.evict(start.rest)
		if err := p.job.Report(stage, 0.2-0.1*float64(len(c.rest))/float64(size)); err != nil {
			return nil, err
		}
	}
	p.noteSkipped(skipped)
	if marked.count > 0 {
		p.note("read %s as data despite the leading # or %%; %s", &marked,
			remedy.Advicef("%s leaves %s out", remedy.Flags("--comments", "yes"), itOrThem(marked.count)))
	}
	if joined.count > 0 {
		p.note("a quoted cell runs on from %s into the next", &joined)
	}
	// Every cell takes at least its delimiter, so this many means that most rows are far too short.
	if t.Rows > (2*size+1024)/p.width {
		return nil, fmt.Errorf("most rows are much shorter than the first ones, which have %d cells", p.width)
	}
	return chunks, nil
}

func (p *parser) evict(text string) {
	p.text.Evict(unsafe.Slice(unsafe.StringData(text), len(text)))
}

// parseBody fills values, a row after another, and returns which kinds of cell each column holds.
func (p *parser) parseBody(chunks []chunk, values []float64, into *store.Block) ([]kindSet, error) {
	var mu sync.Mutex
	kinds := make([]kindSet, len(p.chosen))
	return kinds, p.job.Part(0.2, 1).Each(stage, len(chunks), func(i int) error {
		c, seen := chunks[i], make([]kindSet, len(kinds))
		rest := values[c.firstRow*len(kinds):]
		dst := rest
		for c.rest != "" {
			var record string
			if c.plain {
				record = c.nextLine(p.dialect)
			} else {
				var line int
				record, line = c.next(p.dialect)
				if _, skip := p.skips(record, line); skip {
					continue
				}
			}
			p.parseRow(record, dst[:len(kinds)], seen)
			dst = dst[len(kinds):]
		}
		p.evict(chunks[i].rest)
		into.Evict(store.Bytes(rest[:len(rest)-len(dst)]))
		mu.Lock()
		defer mu.Unlock()
		for k := range kinds {
			kinds[k] |= seen[k]
		}
		return nil
	})
}

// kindSet has a bit for each delimited.Kind.
type kindSet uint8

func (s kindSet) has(kind delimited.Kind) bool { return s&(1<<kind) != 0 }

// unreadable is the value of a cell that is neither a number nor a gap.
func (p *parser) unreadable() float64 {
	if p.Missing {
		return math.Inf(1)
	}
	return math.NaN()
}

func (p *parser) spoil(row []float64) {
	for k := range row {
		row[k] = p.unreadable()
	}
}

// parseRow writes NaN for a gap. Text is unreadable, and so is every cell of a row of the wrong length,
// whose cells may have shifted.
func (p *parser) parseRow(record string, dst []float64, seen []kindSet) {
	d, mark, slots := p.dialect, delimited.MarkOrPoint(p.Mark), p.slots
	if mark == byte(d.Separator) {
		mark = '\n' // Decimal commas between commas are quoted, which the slow path handles.
	}
	column, fits := 0, true
	for at := 0; at <= len(record); column++ {
		slot := -1
		if column < len(slots) {
			slot = slots[column]
		}
		if slot >= 0 {
			at = d.Separator.SkipPadding(record, at)
			v, n := delimited.ScanNumber(record[at:], mark)
			if end := at + n; n > 0 && (end == len(record) || d.Separator.Is(record[end])) {
				dst[slot], at = v, end+1
				seen[slot] |= 1 << number
				continue
			}
		}
		cell, end := d.Cut(record, at)
		at = end + 1
		if slot >= 0 {
			v, kind := p.Parse(cell)
			if kind == words {
				v = p.unreadable()
			}
			dst[slot] = v
			seen[slot] |= 1 << kind
		} else if column >= len(slots) && trim(cell) != "" {
			fits = false
		}
	}
	if !fits || column < p.needed {
		p.spoil(dst)
		return
	}
	for _, slot := range slots[min(column, len(slots)):] {
		if slot >= 0 {
			dst[slot] = math.NaN()
		}
	}
}
