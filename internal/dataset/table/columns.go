package table

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// maxListed is how many names or lines a message lists.
const maxListed = 8

var (
	idName = regexp.MustCompile(`^(?i:|#|id|(.*[-_. ]|sub|subj|subject|sample|patient|participant|row|user)id|id[-_. ].*|index|idx|row|rownames?|` +
		`subject|participant|unnamed: 0|no\.|nr\.?)$|[a-z]I[dD]$`)
	dateName = regexp.MustCompile(`^(?i:(.*[-_. ])?(date|datum|datetime|timestamp))$`)
	dayName  = regexp.MustCompile(`^(?i:day|time|when|month|week)$`)
	span     = regexp.MustCompile(`^(\d*)\s*[-:]\s*(\d*)$`)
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

// Select returns the indices that spec picks from width columns, whose names may be nil.
func Select(spec string, names []string, width int) ([]int, error) {
	items := delimiter(',').split(spec)
	if len(findName(spec, names)) > 0 {
		items = []string{spec}
	}
	var chosen []int
	taken := make([]bool, width)
	for _, item := range items {
		if item = trim(item); item == "" {
			continue
		}
		columns, err := selectItem(item, names, width)
		if err != nil {
			return nil, fmt.Errorf("--columns: %w", err)
		}
		for _, i := range columns {
			if taken[i] {
				return nil, fmt.Errorf("--columns names column %d twice", i+1)
			}
			taken[i], chosen = true, append(chosen, i)
		}
	}
	if len(chosen) == 0 {
		return nil, fmt.Errorf("--columns %s picks no column", quote(spec))
	}
	return chosen, nil
}

// selectItem reads a name, a number, a range of numbers (2-5, 2-) or a range of names (Jan:Dec).
func selectItem(item string, names []string, width int) ([]int, error) {
	switch found := findName(item, names); {
	case len(found) > 1:
		return nil, fmt.Errorf("columns %d and %d are both named %s; give a number", found[0]+1, found[1]+1, quote(item))
	case len(found) == 1:
		return found, nil
	}
	first, err := strconv.Atoi(item)
	last := first
	if m := span.FindStringSubmatch(item); m != nil {
		first, last = atoiOr(m[1], 1), atoiOr(m[2], width)
	} else if err != nil {
		cut := max(strings.IndexByte(item, ':'), 0)
		if cut == 0 {
			cut = max(strings.IndexByte(item, '-'), 0)
		}
		from, to := findName(item[:cut], names), findName(item[cut+1:], names)
		if cut == 0 || len(from) != 1 || len(to) != 1 {
			return nil, unknownColumn(item, names, width)
		}
		first, last = from[0]+1, to[0]+1
	}
	if first < 1 || last > width || first > last {
		return nil, fmt.Errorf("%s is not a rising range within the columns 1-%d", quote(item), width)
	}
	columns := make([]int, last-first+1)
	for i := range columns {
		columns[i] = first - 1 + i
	}
	return columns, nil
}

func unknownColumn(item string, names []string, width int) error {
	if names == nil {
		return fmt.Errorf("the columns have no names, so %s is not one; give numbers within 1-%d", quote(item), width)
	}
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = quote(name)
	}
	return fmt.Errorf("no column is named %s; there are %s", quote(item), List(quoted, 3*maxListed))
}

func atoiOr(s string, fallback int) int {
	if s == "" {
		return fallback
	}
	n, _ := strconv.Atoi(s)
	return n
}

// findName prefers exact matches, then those that differ in case or in how accents are stored.
func findName(name string, names []string) []int {
	var exact, loose []int
	plain := norm.NFC.String(trim(name))
	for i, candidate := range names {
		if candidate == name {
			exact = append(exact, i)
		} else if strings.EqualFold(norm.NFC.String(candidate), plain) {
			loose = append(loose, i)
		}
	}
	if exact != nil {
		return exact
	}
	return loose
}

// List joins items for a message, giving only a count for those past limit.
func List(items []string, limit int) string {
	if len(items) > limit {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:limit], ", "), len(items)-limit)
	}
	return strings.Join(items, ", ")
}
