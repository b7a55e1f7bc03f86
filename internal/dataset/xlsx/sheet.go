package xlsx

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"iter"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/dataset/store"
)

// Excel's limits.
const (
	maxRows    = 1 << 20
	maxColumns = 1 << 14
)

// uncomputed stands for a formula whose value was never saved.
const uncomputed = "#N/A"

// text returns a sheet with tabs between its cells, and as many cells in each row.
func (w *workbook) text(of sheet) (*store.Block, error) {
	w.formulas, w.commas, w.fractions = newFormulas(), commas{}, false
	var ragged []byte
	width := 0
	for cells, err := range w.rows(of) {
		if err != nil {
			return nil, err
		}
		for i, cell := range cells {
			if i > 0 {
				ragged = append(ragged, '\t')
			}
			if strings.ContainsAny(cell, "\"\t\r\n") {
				cell = `"` + escape.Replace(cell) + `"`
			}
			ragged = append(ragged, cell...)
		}
		ragged, width = append(ragged, '\n'), max(width, len(cells))
	}
	text, tabs := make([]byte, 0, len(ragged)), bytes.Repeat([]byte{'\t'}, width)
	for line := range bytes.Lines(ragged) {
		if line = line[:len(line)-1]; len(line) > 0 {
			text = append(append(text, line...), tabs[1+bytes.Count(line, tabs[:1]):]...)
		}
		text = append(text, '\n')
	}
	return &store.Block{Data: text}, nil
}

// escape keeps a quoted cell on one line.
var escape = strings.NewReplacer(`"`, `""`, "\t", " ", "\r", " ", "\n", " ")

// rows yields every row of a sheet from the first, so that a line number is a row number.
func (w *workbook) rows(of sheet) iter.Seq2[[]string, error] {
	return func(yield func([]string, error) bool) {
		s := w.scan(of.part)
		var cells []string
		var row, next, filled, width, text int // next is the column after the last cell
		for e, ok := s.element(); ok; e, ok = s.element() {
			switch e.Name.Local {
			case "row":
				number, err := strconv.Atoi(cmp.Or(attribute(e, "r"), strconv.Itoa(row+1)))
				if err != nil || number <= row || number > maxRows {
					s.err = damaged(fmt.Errorf("the row after %d is out of order or beyond %d", row, maxRows))
					break
				}
				for next = 0; row < number; row, cells = row+1, nil {
					if row > 0 && !yield(cells, nil) {
						return
					}
				}
			case "c":
				column := columnOf(attribute(e, "r"), next)
				value, ok := w.cell(s, e, row, column)
				if !ok || column < next || column >= maxColumns || row == 0 {
					s.err = cmp.Or(s.err, damaged(fmt.Errorf("a cell of row %d is out of order or has no such string", row)))
				}
				if next = column + 1; s.err != nil || value == "" {
					break
				}
				if cells == nil {
					filled++
				}
				cells = append(append(cells, make([]string, column-len(cells))...), value)
				// Far-flung cells and repeated strings make a table much larger than its XML.
				if width, text = max(width, len(cells)), text+len(value); uint64(filled*width+text) > w.limit {
					s.err = w.tooLarge()
				}
			}
		}
		yield(cells, s.err)
	}
}

// columnOf returns the column, from 0, of a reference such as AB12.
func columnOf(reference string, otherwise int) int {
	column := 0
	for _, c := range strings.TrimRight(reference, "0123456789") {
		column = min(26*column+int(c&0x1f), maxColumns+1)
	}
	if column == 0 {
		return otherwise
	}
	return column - 1
}

// cell reads a cell as a CSV file would have it. Errors are stored as their text, such as #DIV/0!.
func (w *workbook) cell(s *scanner, e xml.StartElement, row, column int) (text string, ok bool) {
	value, formula := s.content()
	kind := attribute(e, "t")
	isNumber := value != "" && (kind == "" || kind == "n")
	if w.awaitsComputing {
		var reference string
		if formula != nil && attribute(*formula, "t") == "array" {
			reference = attribute(*formula, "ref")
		}
		if filled := w.formulas.fills(row, column, reference); isNumber && (filled || formula != nil) {
			w.formulas.record(column, value)
			if w.placeholders[column] {
				return uncomputed, true
			}
		}
	}
	switch {
	case value == "" && formula != nil && kind != "str":
		w.formulas.empty++
		return uncomputed, true
	case value == "":
	case kind == "s":
		i, err := strconv.Atoi(value)
		if err != nil || i < 0 || i >= len(w.strings) {
			return "", false
		}
		w.commas.see(w.strings[i], row)
		return w.strings[i], true
	case kind == "b" && value == "0":
		return "FALSE", true
	case kind == "b":
		return "TRUE", true
	case isNumber:
		if i, _ := strconv.Atoi(attribute(e, "s")); i >= 0 && i < len(w.dates) && w.dates[i] {
			return w.date(value), true
		}
		if w.fractions = w.fractions || strings.Contains(value, "."); w.comma {
			value = strings.Replace(value, ".", ",", 1)
		}
	default:
		w.commas.see(value, row)
	}
	return value, true
}
