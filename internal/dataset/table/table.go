// Package table reads delimited text as people and spreadsheets save it.
//
// The top of a file settles its dialect, header and columns; the rest is then parsed in parallel.
package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unsafe"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
)

// maxLine is the longest line at the top of a file, where each cell costs far more than its bytes.
const maxLine = 64 << 20

var errNoRows = errors.New("there are no rows of numbers in it")

// Table is the numeric part of a text file.
type Table struct {
	// Array is Rows×columns of float64, with NaN where a cell is not a number. The caller closes its Block.
	Array *array.Array
	Rows  int
	Names []string // nil without a header
	// Dialect describes the text, as in "text separated by commas".
	Dialect string
	// Notes tells which lines and columns were left out.
	Notes []string
	// Flaw describes the first value that is not finite, which is in row FlawRow. It is empty if all are.
	Flaw    string
	FlawRow int

	lines []lineRun
}

// Line returns the line of the file, from 1, on which a row starts.
func (t *Table) Line(row int) int {
	i, _ := slices.BinarySearchFunc(t.lines, row+1, func(r lineRun, row int) int { return r.row - row })
	return t.lines[i-1].line + row - t.lines[i-1].row
}

type parser struct {
	Options
	job  job.Job
	text *store.Block

	delimiter  delimiter
	mark       byte
	width      int      // cells in a row
	needed     int      // cells that a row must have; spreadsheets may omit empty ones after these
	names      []string // one for each of width, or nil
	headerText string
	chosen     []int // the columns to parse
	slots      []int // for each column, its place in chosen or -1

	notes   []string
	leftOut map[string][]string // labels of columns, by the reason
}

// Read parses a file, which it leaves open.
func Read(j job.Job, file *store.Block, o Options) (*Table, error) {
	text, guessed, err := decode(j, file, o)
	if err != nil {
		return nil, err
	}
	if text != file {
		defer text.Close() //nolint:errcheck // Nothing was written that could be lost.
	}
	p := &parser{Options: o, job: j, text: text, leftOut: map[string][]string{}}
	body, err := p.readTop(unsafe.String(unsafe.SliceData(text.Data), len(text.Data)))
	if err != nil {
		return nil, err
	}
	if guessed && slices.ContainsFunc(p.names, func(name string) bool { return len(name) != len([]rune(name)) }) {
		p.note("the text is not UTF-8, so names were read as windows-1252; --encoding chooses another code page")
	}
	return p.readBody(body)
}

func (p *parser) note(format string, args ...any) {
	p.notes = append(p.notes, fmt.Sprintf(format, args...))
}

// readTop settles everything but the values, and returns where they are.
func (p *parser) readTop(text string) (cursor, error) {
	// DOS ended text with Ctrl-Z.
	c := cursor{strings.TrimRight(strings.TrimPrefix(text, byteOrder), "\x1a\x00"), 1}
	if trim(c.rest) == "" {
		return c, errors.New("the file is empty")
	}
	for ; c.line <= p.Skip && c.rest != ""; c.line++ {
		_, c.rest, _ = strings.Cut(c.rest, "\n")
	}
	rows, err := p.readDialect(c)
	if err != nil {
		return c, err
	}
	first, err := p.findBody(rows)
	if err != nil {
		return c, err
	}
	if first == len(rows) {
		return c, errNoRows
	}
	above, body := rows[:first], rows[first:]
	header, names, err := p.findNames(above, body)
	if err != nil {
		return c, err
	}
	p.names = names
	p.noteTop(above, header, body[0].at.line)
	c = body[0].at
	end := p.cutFooter(c.rest)
	body = slices.DeleteFunc(body, func(r row) bool {
		return len(c.rest)-len(r.at.rest) >= len(end) || r.text == p.headerText
	})
	if len(body) == 0 {
		return c, errNoRows
	}
	c.rest = end
	return c, p.planColumns(body)
}

// readDialect settles the delimiter, the width and the decimal mark, and returns the sample.
func (p *parser) readDialect(c cursor) ([]row, error) {
	top := c
	for range 2 * minSampleRows {
		line, rest, _ := strings.Cut(top.rest, "\n")
		if top.rest = rest; len(line) > maxLine {
			return nil, fmt.Errorf("a line is longer than %d MiB; save the data as .npy", maxLine>>20)
		}
	}
	d, err := p.Options.delimiter()
	if err != nil {
		return nil, err
	}
	first, rest, _ := strings.Cut(c.rest, "\n")
	if hint := strings.Trim(first, "\"\r"); len(hint) >= 5 && strings.EqualFold(hint[:4], "sep=") && isDelimiter(hint[4]) {
		d, c = cmp.Or(d, hint[4]), cursor{rest, c.line + 1}
	}
	p.mark = p.Options.mark()
	var r reading
	if d != 0 {
		r = read(c, delimiter(d))
	} else {
		r = chooseDelimiter(c, p.mark)
	}
	if err := refuseComplex(r.rows); err != nil && p.Columns == "" {
		return nil, err
	}
	if r.width == 0 && d != 0 {
		return nil, fmt.Errorf("%w when cells are separated by %s; check --delimiter", errNoRows, r.delimiter)
	} else if r.width == 0 && len(r.rows) >= minSampleRows {
		return nil, fmt.Errorf("there are no rows of numbers up to line %d; --skip passes over a long heading, and --delimiter sets the separator", r.rows[len(r.rows)-1].at.line)
	} else if r.width == 0 {
		return nil, errNoRows
	}
	p.delimiter, p.width = r.delimiter, r.width
	if p.mark == 0 {
		p.mark, err = chooseMark(r.rows, p.width, p.delimiter)
	}
	return r.rows, err
}

// noteTop says which lines above the body are not its header.
func (p *parser) noteTop(above []row, header, bodyLine int) {
	var lines lineList
	for i, r := range above {
		if i != header {
			lines.add(r.at.line)
			continue
		}
		if slices.ContainsFunc(r.cells, isNumber) && p.Header == "" {
			p.note("took line %d for column names although it has numbers; --header no reads it as data", r.at.line)
		} else {
			p.headerText = r.text
		}
	}
	if lines.count > 0 {
		p.note("left out %s above the data, which starts on line %d", &lines, bodyLine)
	}
}

func (p *parser) planColumns(body []row) (err error) {
	if p.Columns == "" {
		p.chosen = p.chooseColumns(body)
	} else if p.chosen, err = Select(p.Columns, p.names, p.width); err != nil {
		return err
	}
	if len(p.chosen) == 0 {
		return p.noColumns()
	}
	p.choose(p.chosen)
	for i, t := range p.tallyColumns(body) {
		if t[number]+t[missing]+t[words] > 0 {
			p.needed = i + 1
		}
	}
	return nil
}

func (p *parser) noColumns() error {
	return fmt.Errorf("no column holds numeric data (%s); --columns, --delimiter or --decimal may help", strings.Join(p.columnNotes(), "; "))
}

func (p *parser) columnNotes() (notes []string) {
	for _, why := range []string{"text", "mostly text", "identifiers", "dates", "no values"} {
		if labels := p.leftOut[why]; labels != nil {
			notes = append(notes, fmt.Sprintf("left out %s %s: %s", Plural("column", len(labels)), List(labels, maxListed), why))
		}
	}
	return notes
}

func (p *parser) readBody(body cursor) (_ *Table, err error) {
	t := &Table{Dialect: "text"}
	if p.width > 1 {
		t.Dialect += " separated by " + p.delimiter.String()
	}
	if p.mark == ',' {
		t.Dialect += " with decimal commas"
	}
	chunks, err := p.index(body, t)
	if err != nil {
		return nil, err
	}
	if t.Rows == 0 {
		return nil, errNoRows
	}
	p.orderByLabels(body, t.Rows)
	block, err := store.New("the table", 8*t.Rows*len(p.chosen))
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			_ = block.Close()
		}
	}()
	values := store.Floats(block.Data)
	kinds, err := p.parseBody(chunks, values, block)
	if err != nil {
		return nil, err
	}
	if values, err = p.dropEmptyColumns(values, kinds); err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(values, func(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) }); i >= 0 {
		t.FlawRow = i / len(p.chosen)
		t.Flaw = p.explain(chunks, t.FlawRow, p.chosen[i%len(p.chosen)])
	}
	if p.names != nil {
		for _, column := range p.chosen {
			t.Names = append(t.Names, cmp.Or(p.names[column], "column "+strconv.Itoa(column+1)))
		}
	}
	t.Array = &array.Array{Shape: []int{t.Rows, len(p.chosen)}, Type: array.Float64, Data: store.Bytes(values), Block: block}
	t.Notes = append(p.notes, p.columnNotes()...)
	return t, nil
}

// dropEmptyColumns closes up the columns in which no number turned up.
func (p *parser) dropEmptyColumns(values []float64, kinds []kindSet) ([]float64, error) {
	var slots, chosen []int
	for slot, column := range p.chosen {
		switch seen := kinds[slot]; {
		case seen.has(number), p.Matrices && seen.has(missing):
			slots, chosen = append(slots, slot), append(chosen, column)
		case p.Columns != "" && (seen != 1<<blank || p.names != nil && p.names[column] != ""):
			return nil, fmt.Errorf("--columns picks %s, which holds no numbers", p.columnName(column))
		case seen.has(words):
			p.leaveOut(column, "text")
		default:
			p.leaveOut(column, "no values")
		}
	}
	if len(slots) == 0 {
		return nil, p.noColumns()
	}
	if p.chosen = chosen; len(slots) == len(kinds) {
		return values, nil
	}
	kept := values[:0]
	for row := range slices.Chunk(values, len(kinds)) {
		for _, slot := range slots {
			kept = append(kept, row[slot])
		}
	}
	return kept, nil
}
