package table

import (
	"math"
	"regexp"
	"slices"
	"strconv"
)

var (
	idName = regexp.MustCompile(`^(?i:|#|id|(.*[-_. ]|sub|subj|subject|sample|patient|participant|row|user)id|id[-_. ].*|index|idx|row|rownames?|` +
		`subject|participant|unnamed: 0|no\.|nr\.?)$|[a-z]I[dD]$`)
	dateName = regexp.MustCompile(`^(?i:(.*[-_. ])?(date|datum|datetime|timestamp))$`)
	dayName  = regexp.MustCompile(`^(?i:day|time|when|month|week)$`)
)

// chooseColumns returns the columns that may hold data, and records why the others are left out.
func (p *parser) chooseColumns(body []row) []int {
	var chosen []int
	for i, t := range p.tallyColumns(body) {
		switch {
		case t[words] > 0 && t[number] == 0:
			p.leaveOut(i, "text")
		case t[words] > t[number]+t[missing]:
			p.leaveOut(i, "mostly text")
		case p.names == nil || t[number] == 0:
			chosen = append(chosen, i)
		case idName.MatchString(p.names[i]) && (p.names[i] != "" || i == 0) && p.width > 1 && p.all(body, i, isWhole):
			p.leaveOut(i, "identifiers")
		case dateName.MatchString(p.names[i]), dayName.MatchString(p.names[i]) && p.all(body, i, isSerialDate):
			p.leaveOut(i, "dates")
		default:
			chosen = append(chosen, i)
		}
	}
	if len(chosen) > 1 && chosen[0] == 0 && len(body) >= 5 && p.counts(body, 0) {
		p.note("%s counts the rows and was kept as data; --columns 2- leaves it out", p.columnName(0))
	}
	if first, _ := p.rowNumbers(body[0].cells); p.names == nil && p.Header == "" && len(body) > 1 && len(first) > 1 && first[0] == 0 &&
		consecutive(first) && !slices.ContainsFunc(body[0].cells, func(cell string) bool { return !isDigits(trim(cell)) }) {
		p.note("kept line %d as data although it counts from 0, as pandas names columns; --header yes reads it as names", body[0].at.line)
	}
	if p.delimiter == ',' && p.width == 2 && p.names == nil && p.Delimiter == "" && p.mark == 0 &&
		!slices.ContainsFunc(body, func(r row) bool { return !isDigits(r.cells[len(r.cells)-1]) }) {
		p.note("read the comma in each line as a separator; --decimal comma reads one column of decimals")
	}
	return chosen
}

// orderByLabels puts the columns of a labelled square matrix in the order of its rows.
func (p *parser) orderByLabels(body cursor, rows int) {
	label := slices.Index(p.slots, -1)
	if !p.Matrices || p.Columns != "" || p.names == nil || label < 0 || rows != len(p.chosen) {
		return
	}
	unused := map[string]int{}
	for _, column := range p.chosen {
		unused[p.names[column]] = column
	}
	var order []int
	for body.rest != "" {
		record, _ := body.next(p.delimiter)
		if _, skip := p.skips(record); skip {
			continue
		}
		name := ""
		for i, at := 0, 0; i <= label && at <= len(record); i, at = i+1, at+1 {
			name, at = p.delimiter.cut(record, at)
		}
		column, ok := unused[trim(name)]
		if !ok {
			return
		}
		delete(unused, trim(name))
		order = append(order, column)
	}
	if !slices.Equal(order, p.chosen) {
		p.choose(order)
		p.note("put the columns in the order of the rows' labels")
	}
}

// choose sets the columns to parse.
func (p *parser) choose(columns []int) {
	p.chosen, p.slots = columns, slices.Repeat([]int{-1}, p.width)
	for slot, column := range columns {
		p.slots[column] = slot
	}
}

func isWhole(v float64) bool { return v == math.Trunc(v) }

// isSerialDate covers the years 1954 to 2064 as spreadsheets count days.
func isSerialDate(v float64) bool { return v >= 20000 && v <= 60000 }

// numbers returns the numbers in a column.
func (p *parser) numbers(rows []row, column int) []float64 {
	var values []float64
	for _, r := range rows {
		if len(r.cells) == p.width {
			if v, kind := parseCell(r.cells[column], p.mark); kind == number {
				values = append(values, v)
			}
		}
	}
	return values
}

func (p *parser) all(rows []row, column int, ok func(float64) bool) bool {
	return !slices.ContainsFunc(p.numbers(rows, column), func(v float64) bool { return !ok(v) })
}

// counts reports whether a column numbers the rows from 0 or 1.
func (p *parser) counts(rows []row, column int) bool {
	values := p.numbers(rows, column)
	return len(values) > 1 && (values[0] == 0 || values[0] == 1) && consecutive(values)
}

// columnLabel is a column's quoted name, or its number from 1.
func (p *parser) columnLabel(i int) string {
	if p.names != nil && p.names[i] != "" {
		return quote(p.names[i])
	}
	return strconv.Itoa(i + 1)
}

func (p *parser) columnName(i int) string { return "column " + p.columnLabel(i) }

func (p *parser) leaveOut(column int, why string) {
	p.leftOut[why] = append(p.leftOut[why], p.columnLabel(column))
}
