package xlsx

import (
	"encoding/xml"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/remedy"
)

// Libraries such as XlsxWriter compute no formulas. They store 0 for each, unless they are given its value, and
// ask the program that opens the workbook to compute it. Excel and LibreOffice drop that request when they save.

// awaitsComputing reports whether a workbook's calcPr element says that its formulas' values are not to be trusted.
func awaitsComputing(e xml.StartElement) bool {
	onLoad, _ := strconv.ParseBool(attribute(e, "fullCalcOnLoad"))
	// In its manual mode, XlsxWriter makes no request, but still gives this version of Excel.
	return onLoad || attribute(e, "calcOnSave") == "0" && attribute(e, "calcId") == "124519"
}

// area is the last row and column that an array formula fills.
type area struct{ row, column int }

// areaOf returns the end of a reference such as A1:B9.
func areaOf(reference string) area {
	_, last, _ := strings.Cut(reference, ":")
	row, _ := strconv.Atoi(strings.TrimLeft(last, "ABCDEFGHIJKLMNOPQRSTUVWXYZ"))
	return area{row, columnOf(last, 0)}
}

// formulas is what a sheet's formulas have stored, by column.
type formulas struct {
	empty  int
	zeros  map[int]int
	valued map[int]bool // some formula has a number other than 0
	areas  map[int]area
}

func newFormulas() formulas {
	return formulas{zeros: map[int]int{}, valued: map[int]bool{}, areas: map[int]area{}}
}

// fills reports whether an array formula fills a cell. Only its first cell has the formula, and the reference.
func (f *formulas) fills(row, column int, reference string) bool {
	if reference != "" {
		f.areas[column] = areaOf(reference)
	} else if left := f.areas[column-1]; row <= left.row && column <= left.column {
		f.areas[column] = left
	}
	return row <= f.areas[column].row
}

// record counts the number that a formula has stored.
func (f *formulas) record(column int, value string) {
	if value == "0" {
		f.zeros[column]++
	} else {
		f.valued[column] = true
	}
}

// placeholders returns the columns whose formulas are all stored as 0, how many those are, and how many other
// formulas are.
func (f *formulas) placeholders() (columns map[int]bool, count, others int) {
	columns = map[int]bool{}
	for column, zeros := range f.zeros {
		if f.valued[column] {
			others += zeros
		} else {
			columns[column] = true
			count += zeros
		}
	}
	return columns, count, others
}

func (f *formulas) notes() (notes []remedy.Note) {
	const advice = "saving the workbook in Excel, or in LibreOffice after Recalculate Hard, computes formulas"
	_, zeros, others := f.placeholders()
	add := func(count int, what string) {
		if count > 0 {
			notes = append(notes, remedy.Notef("took %s %s; %s", countedFormulas(count), what, advice))
		}
	}
	add(f.empty, "without a saved value for missing")
	add(zeros, "for missing: never computed, but stored as 0 by the program that wrote the workbook")
	add(others, "stored as 0 for zero, since others in the column have values; the 0 may never have been computed")
	return notes
}

func countedFormulas(n int) string {
	if n == 1 {
		return "1 formula"
	}
	return strconv.Itoa(n) + " formulas"
}
