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
	"github.com/geotune/geotune/internal/remedy"
)

var (
	errEmpty  = errors.New("the file is empty")
	errNoRows = errors.New("there are no rows of numbers in it")
)

// Table is the numeric part of a text file.
type Table struct {
	// Array is Rows×columns of float64, with NaN where a cell is not a number. The caller closes its Block.
	Array *array.Array
	Rows  int
	Names []string // nil without a header
	// Labels has a cell for each row, "" for a gap, if Options.Label names a column.
	Labels []string
	// RowNames is the first column of text, if there is one and Options.RowNames asks for it.
	RowNames []string
	// Empty lists the file's columns that have a name or lie between the table's, but were left out for having no values.
	Empty []int
	// Dialect describes the text, as in "text separated by commas".
	Dialect string
	// Notes tells which lines and columns were left out, and why. It is nil with Options.Saved.
	Notes []remedy.Note
	// Flaw describes the first value that cannot be used, which is in row FlawRow. It is empty if all can.
	Flaw    string
	FlawRow int

	// Reading is how the file was read.
	Reading *Reading

	lines     []lineRun
	columns   []int    // of the file, for each of the table's
	fileNames []string // of all the file's columns, or nil
}

// Line returns the line of the file, from 1, on which a row starts.
func (t *Table) Line(row int) int {
	i, _ := slices.BinarySearchFunc(t.lines, row+1, func(r lineRun, row int) int { return r.row - row })
	return t.lines[i-1].line + row - t.lines[i-1].row
}

// Column returns the column of the file, from 0, that holds a column of the table.
func (t *Table) Column(j int) int { return t.columns[j] }

// FileNames returns the names of all the file's columns, or nil without a header.
func (t *Table) FileNames() []string { return t.fileNames }

type parser struct {
	Options
	job          job.Job
	text         *store.Block
	encodingName string // as in Reading

	dialect
	width     int         // cells in a row
	needed    int         // cells that a row must have; spreadsheets may omit empty ones after these
	names     []string    // one for each of width, or nil
	headers   []string    // records that are left out wherever they recur
	marked    *markedRows // nil if every line that starts with # or % is a comment
	label     int         // the column of Options.Label, or -1
	firstText int         // the first column of text, or -1
	chosen    []int       // the columns to parse
	slots     []int       // for each column, its place in chosen or -1

	spoiltClocks []int // columns that are left out as clocks, and have text in some rows
	linesLeftOut spans // as in Reading
	notes        []remedy.Note
	leftOut      [reasons][]int // columns
}

// Read parses a file, which it leaves open.
func Read(j job.Job, file *store.Block, o Options) (*Table, error) {
	text, encodingName, err := decode(j, file, o)
	if err != nil {
		return nil, err
	}
	if text != file {
		defer text.Close() //nolint:errcheck // Nothing was written that could be lost.
	}
	p := &parser{Options: o, job: j, text: text, encodingName: encodingName, dialect: o.Rules.dialect(0)}
	body, footer, err := p.readTop(unsafe.String(unsafe.SliceData(text.Data), len(text.Data)))
	if err != nil {
		return nil, err
	}
	beyondASCII := func(name string) bool { return len(name) != len([]rune(name)) }
	if encodingName == mixedEncoding && slices.ContainsFunc(p.names, beyondASCII) {
		p.note("the text is not UTF-8, so names were read as windows-1252; %s",
			remedy.Advicef("--encoding chooses another code page"))
	}
	return p.readBody(body, footer)
}

func (p *parser) note(format string, args ...any) {
	p.notes = append(p.notes, remedy.Notef(format, args...))
}

// topOf returns a cursor at the start of a file's text.
func topOf(text string) (cursor, error) {
	// DOS ended text with Ctrl-Z.
	top := cursor{strings.TrimRight(strings.TrimPrefix(text, byteOrder), "\x1a\x00"), 1}
	if trim(top.rest) == "" {
		return top, errEmpty
	}
	return top, nil
}

// readTop settles everything but the values, and returns where they are and what follows them.
func (p *parser) readTop(text string) (body cursor, footer string, err error) {
	top, err := topOf(text)
	if err != nil {
		return body, "", err
	}
	if p.Saved != nil {
		return p.follow(p.Saved, top)
	}
	rows, err := p.readDialect(top.skipLines(p.Skip))
	if err == nil {
		rows, err = p.readHeader(top, rows)
	}
	if err != nil {
		return body, "", err
	}
	body = rows[0].at
	kept := p.cutFooter(body.rest)
	body.rest, footer = kept, body.rest[len(kept):]
	rows = slices.DeleteFunc(rows, func(r row) bool { return len(r.at.rest) <= len(footer) || slices.Contains(p.headers, r.text) })
	if len(rows) == 0 {
		return body, "", errNoRows
	}
	return body, footer, p.planColumns(rows)
}

// describe returns Table.Dialect.
func (p *parser) describe() string {
	text := "text"
	if p.width > 1 {
		text += fmt.Sprint(" separated by ", p.Separator)
	}
	if p.Mark == ',' {
		text += " with decimal commas"
	}
	return text
}

func (p *parser) readBody(body cursor, footer string) (_ *Table, err error) {
	t := &Table{Dialect: p.describe()}
	end := body
	chunks, err := p.index(&end, t)
	if err != nil {
		return nil, err
	}
	p.noteFooter(cursor{footer, end.line})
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
	slots, err := p.slotsOfData(values, kinds)
	if err != nil {
		return nil, err
	}
	p.spoilLabelledRows(values, kinds)
	values = p.keepSlots(values, slots)
	if i := p.firstFlaw(values); i >= 0 {
		t.FlawRow = i / len(p.chosen)
		t.Flaw = p.explain(chunks, t.FlawRow, p.chosen[i%len(p.chosen)])
	}
	if p.names != nil {
		for _, column := range p.chosen {
			t.Names = append(t.Names, cmp.Or(p.names[column], "column "+strconv.Itoa(column+1)))
		}
	}
	t.Array = &array.Array{Shape: []int{t.Rows, len(p.chosen)}, Type: array.Float64, Data: store.Bytes(values), Block: block}
	t.Notes, t.columns, t.fileNames = append(p.notes, p.columnNotes(p.chosen)...), p.chosen, p.names
	if p.Saved != nil {
		t.Notes = nil
	}
	t.Reading = p.record(body, footer)
	t.Empty = p.emptyColumns()
	if p.label >= 0 {
		t.Labels = p.columnText(body, p.label, t.Rows)
	}
	if p.RowNames && p.firstText >= 0 {
		t.RowNames = p.columnText(body, p.firstText, t.Rows)
	}
	return t, nil
}

// slotsOfData returns the slots of the parsed columns that go into the table.
func (p *parser) slotsOfData(values []float64, kinds []kindSet) ([]int, error) {
	if p.Saved != nil {
		return p.savedSlots(), nil
	}
	slots, err := p.leaveOutEmpty(kinds)
	if err != nil {
		return nil, err
	}
	return p.leaveOutClocks(values, slots)
}

func (p *parser) firstFlaw(values []float64) int {
	if p.Missing {
		return slices.IndexFunc(values, func(v float64) bool { return math.IsInf(v, 0) })
	}
	return slices.IndexFunc(values, func(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) })
}
