package table

import (
	"errors"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/delimited"
)

// ErrDamagedReading is the refusal of a Reading that cannot be of the file.
var ErrDamagedReading = errors.New(`the saved account of how to read it is damaged; ` +
	`delete "reading" from the session or sweep, and it is worked out again`)

// Reading is all that was decided about a file. With it, the same file is read again without a guess.
// It is saved in sessions, as docs/session-file.md describes. Lines and columns count from 1.
type Reading struct {
	Encoding  string `json:"encoding,omitempty"` // empty for UTF-8
	Delimiter string `json:"delimiter"`
	Decimal   string `json:"decimal,omitempty"` // empty for a point that no cell confirmed
	Syntax

	Width    int      `json:"width,omitempty"`     // cells in a row
	MinWidth int      `json:"min_width,omitempty"` // cells that a row must have
	Names    []string `json:"names,omitempty"`     // of all the file's columns

	LinesAbove   int   `json:"lines_above,omitempty"`    // titles and the header
	LinesBelow   int   `json:"lines_below,omitempty"`    // totals and remarks
	LinesLeftOut spans `json:"lines_left_out,omitempty"` // between the rows, and not empty

	Columns spans `json:"columns"` // in the table's order
	// Clocks are columns that were left out, but in which text makes a row unreadable.
	Clocks   spans `json:"clocks,omitempty"`
	RowNames int   `json:"row_names,omitempty"` // the column of Table.RowNames
}

// spans lists numbers by the first and the last of each consecutive run.
type spans [][2]int

func (s *spans) add(n int) {
	if last := len(*s) - 1; last >= 0 && (*s)[last][1] == n-1 {
		(*s)[last][1] = n
		return
	}
	*s = append(*s, [2]int{n, n})
}

// has needs the spans to be in rising order.
func (s spans) has(n int) bool {
	i, _ := slices.BinarySearchFunc(s, n, func(span [2]int, n int) int { return span[1] - n })
	return i < len(s) && s[i][0] <= n
}

// columnSpans lists columns, which it is given from 0.
func columnSpans(columns []int) (s spans) {
	for _, column := range columns {
		s.add(column + 1)
	}
	return s
}

// columns undoes columnSpans. It fails unless they could be among so many.
func (s spans) columns(width int) (columns []int, ok bool) {
	for _, span := range s {
		if span[0] < 1 || span[1] > width || len(columns) >= width {
			return nil, false
		}
		for column := span[0]; column <= span[1]; column++ {
			columns = append(columns, column-1)
		}
	}
	return columns, true
}

// record returns what was decided, once the body has been read.
func (p *parser) record(body cursor, footer string) *Reading {
	r := &Reading{
		Encoding:     p.encodingName,
		Delimiter:    string(rune(p.Separator)),
		Syntax:       Syntax{BasicCells: p.BasicCells, QuoteReach: p.QuoteReach, Unlimited: p.unlimited},
		Width:        p.width,
		MinWidth:     p.needed,
		Names:        p.names,
		LinesAbove:   body.line - 1,
		LinesLeftOut: p.linesLeftOut,
		Columns:      columnSpans(p.chosen),
		Clocks:       columnSpans(p.spoiltClocks),
	}
	if p.Mark != 0 {
		r.Decimal = string(rune(p.Mark))
	}
	if p.RowNames {
		r.RowNames = p.firstText + 1
	}
	for range strings.Lines(footer) {
		r.LinesBelow++
	}
	return r
}

// follow takes the place of readTop when there is a saved reading.
func (p *parser) follow(r *Reading, top cursor) (body cursor, footer string, err error) {
	fits := len(r.Delimiter) == 1 && isDelimiter(r.Delimiter[0]) &&
		slices.Contains([]string{"", ".", ","}, r.Decimal) &&
		r.Width >= 1 && r.Width <= len(top.rest)+1 &&
		(r.Names == nil || len(r.Names) == r.Width)
	if !fits {
		return body, "", ErrDamagedReading
	}
	columns, columnsFit := r.Columns.columns(r.Width)
	clocks, clocksFit := r.Clocks.columns(r.Width)
	if !columnsFit || !clocksFit || len(columns) == 0 {
		return body, "", ErrDamagedReading
	}
	p.dialect = r.dialect(delimited.Separator(r.Delimiter[0]))
	if r.Decimal != "" {
		p.Mark = r.Decimal[0]
	}
	p.width = r.Width
	p.needed = r.MinWidth
	p.names = r.Names
	p.firstText = r.RowNames - 1
	p.leftOut[ticking] = clocks
	p.choose(append(columns, clocks...))

	body = top.skipLines(r.LinesAbove)
	kept := body.rest
	for n := 0; n < r.LinesBelow && kept != ""; n++ {
		kept = kept[:strings.LastIndexByte(strings.TrimSuffix(kept, "\n"), '\n')+1]
	}
	footer = body.rest[len(kept):]
	body.rest = kept
	p.label, err = p.findLabel()
	return body, footer, err
}

// savedSlots returns the slots of the columns that follow chose, without its clocks.
func (p *parser) savedSlots() []int {
	slots := make([]int, len(p.chosen)-len(p.leftOut[ticking]))
	for i := range slots {
		slots[i] = i
	}
	return slots
}
