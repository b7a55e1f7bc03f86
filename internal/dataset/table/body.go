package table

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"unsafe"

	"github.com/geotune/geotune/internal/dataset/store"
)

// maxFooter is how many lines at the end may be remarks or totals.
const maxFooter = 16

// chunk is a run of records that one worker parses.
type chunk struct {
	cursor
	firstRow int
}

// lineRun says that rows from this one on are on consecutive lines.
type lineRun struct{ row, line int }

// skips reports whether a record of the body is not a row, and why.
func (p *parser) skips(record string) (why string, skip bool) {
	switch kind := p.delimiter.classify(record); {
	case kind == emptyLine:
		return "empty", true
	case kind == comment:
		return "comments", true
	case record == p.headerText:
		return "the header again", true
	}
	return "", false
}

// cutFooter removes remarks and totals from the end of the body.
func (p *parser) cutFooter(body string) (kept string) {
	kept = body
	var statistics []string // rows that are a footer if a total or a mean is above them
	for rest, n := body, 0; n < maxFooter; n++ {
		head := strings.TrimRight(rest, "\r\n \t"+string(rune(p.delimiter)))
		start := strings.LastIndexByte(head, '\n') + 1
		last := cursor{rest: rest[start:]}
		record, _ := last.next(p.delimiter)
		if start == 0 || strings.Count(record, `"`)%2 == 1 {
			break
		}
		rest = rest[:start]
		switch _, skip := p.skips(record); {
		case skip && statistics == nil:
			kept = rest
		case skip:
		case p.hasLabel(record, summaryLabel), statistics == nil && p.isRemark(record):
			for _, line := range append(statistics, record) {
				p.note("left out the closing line %s, a total or a remark", quote(trim(line)))
			}
			kept, statistics = rest, nil
		case p.hasLabel(record, statisticLabel):
			statistics = append(statistics, record)
		default:
			return kept
		}
	}
	return kept
}

// index counts the rows and divides them into chunks.
func (p *parser) index(c cursor, t *Table) ([]chunk, error) {
	size := len(c.rest)
	skipped := map[string]*lineList{}
	var chunks []chunk
	for nextLine := 0; c.rest != ""; {
		start := chunk{c, t.Rows}
		for c.rest != "" && len(start.rest)-len(c.rest) < chunkSize {
			record, line := c.next(p.delimiter)
			if why, skip := p.skips(record); skip {
				if skipped[why] == nil {
					skipped[why] = new(lineList)
				}
				skipped[why].add(line)
				continue
			}
			if line != nextLine {
				t.lines = append(t.lines, lineRun{t.Rows, line})
			}
			t.Rows, nextLine = t.Rows+1, line+1
		}
		start.rest = start.rest[:len(start.rest)-len(c.rest)]
		chunks = append(chunks, start)
		p.evict(start.rest)
		if err := p.job.Report(stage, 0.2-0.1*float64(len(c.rest))/float64(size)); err != nil {
			return nil, err
		}
	}
	for _, why := range []string{"empty", "comments", "the header again"} {
		if lines := skipped[why]; lines != nil && (why != "empty" || t.Rows > 0 && lines.first[0] < t.Line(t.Rows-1)) {
			p.note("left out %s (%s)", lines, why)
		}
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
			record, _ := c.next(p.delimiter)
			if _, skip := p.skips(record); !skip {
				p.parseRow(record, dst[:len(kinds)], seen)
				dst = dst[len(kinds):]
			}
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

// kindSet has a bit for each cellKind.
type kindSet uint8

func (s kindSet) has(kind cellKind) bool { return s&(1<<kind) != 0 }

// parseRow writes NaN for a cell that is not a number, and for every cell of a row of the wrong length,
// whose cells may have shifted.
func (p *parser) parseRow(record string, dst []float64, seen []kindSet) {
	d, mark, slots := p.delimiter, markOrPoint(p.mark), p.slots
	if mark == byte(d) {
		mark = '\n' // Decimal commas between commas are quoted, which the slow path handles.
	}
	column, fits := 0, true
	for at := 0; at <= len(record); column++ {
		slot := -1
		if column < len(slots) {
			slot = slots[column]
		}
		if slot >= 0 {
			at = d.skipPadding(record, at)
			v, n := scanNumber(record[at:], mark)
			if end := at + n; n > 0 && (end == len(record) || d.is(record[end])) {
				dst[slot], at = v, end+1
				seen[slot] |= 1 << number
				continue
			}
		}
		cell, end := d.cut(record, at)
		at = end + 1
		if slot >= 0 {
			v, kind := parseCell(cell, p.mark)
			dst[slot] = v
			seen[slot] |= 1 << kind
		} else if column >= len(slots) && trim(cell) != "" {
			fits = false
		}
	}
	if !fits || column < p.needed {
		for k := range dst {
			dst[k] = math.NaN()
		}
		return
	}
	for _, slot := range slots[min(column, len(slots)):] {
		if slot >= 0 {
			dst[slot] = math.NaN()
		}
	}
}

// explain says what is wrong with the value in a row and a column of the file.
func (p *parser) explain(chunks []chunk, row, column int) string {
	i, _ := slices.BinarySearchFunc(chunks, row+1, func(c chunk, row int) int { return c.firstRow - row })
	c := chunks[i-1]
	for {
		record, line := c.next(p.delimiter)
		if _, skip := p.skips(record); skip {
			continue
		}
		if c.firstRow++; c.firstRow <= row {
			continue
		}
		cells := p.delimiter.split(record)
		if n := len(cells); n < p.needed || n > p.width && trim(strings.Join(cells[p.width:], "")) != "" {
			return fmt.Sprintf("line %d has %d %s separated by %s, where other rows have %d", line, n, Plural("cell", n), p.delimiter, p.width)
		}
		if column >= len(cells) || trim(cells[column]) == "" {
			return fmt.Sprintf("line %d, %s is empty", line, p.columnName(column))
		}
		text := fmt.Sprintf("line %d, %s is %s", line, p.columnName(column), quote(trim(cells[column])))
		if _, kind := parseCell(cells[column], p.mark); kind == words && isNumber(cells[column]) {
			text += " (--decimal sets the decimal mark)"
		}
		return text
	}
}
