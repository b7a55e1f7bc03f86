package table

import (
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/delimited"
)

// explain says what is wrong with the value in a row and a column of the file.
func (p *parser) explain(chunks []chunk, row, column int) string {
	i, _ := slices.BinarySearchFunc(chunks, row+1, func(c chunk, row int) int { return c.firstRow - row })
	c := chunks[i-1]
	for record, line := range p.eachRow(c.cursor) {
		if c.firstRow++; c.firstRow > row {
			return p.explainCell(record, line, column)
		}
	}
	return ""
}

func (p *parser) explainCell(record string, line, column int) string {
	n, overlong := 0, false
	for i, cell := range p.Cells(record) {
		n, overlong = i+1, overlong || i >= p.width && trim(cell) != ""
	}
	if n < p.needed || overlong {
		return fmt.Sprintf("line %d has %d %s separated by %s, where other rows have %d",
			line, n, Plural("cell", n), p.Separator, p.width)
	}
	for _, clock := range p.spoiltClocks {
		if p.KindWith(p.Mark, p.Cell(record, clock)) != number {
			column = clock
		}
	}
	return p.explainText(p.Cell(record, column), line, column)
}

// explainText says what a cell holds in place of a number.
func (p *parser) explainText(cell string, line, column int) string {
	text := fmt.Sprintf("line %d, %s is ", line, p.columnName(column))
	switch _, kind := p.Parse(cell); {
	case cell == "":
		return text + "empty"
	case kind == words && p.isNumber(cell):
		return text + quote(cell) + " (--decimal sets the decimal mark)"
	case delimited.Plain(cell) == "-":
		return text + quote(cell) + " (write 0 if it means zero)"
	}
	return text + quote(cell)
}
