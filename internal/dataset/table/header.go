package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/remedy"
)

// readHeader finds the names and notes the other lines above the data, which it returns. The sample starts
// at or below top.
func (p *parser) readHeader(top cursor, rows []row) ([]row, error) {
	first, err := p.findData(rows)
	if err != nil {
		return nil, err
	}
	if first == len(rows) {
		return nil, errNoRows
	}
	above, body := rows[:first], rows[first:]
	header, names, err := p.findNames(above, body)
	if err != nil {
		return nil, err
	}
	p.names = names
	var lines lineList
	if header >= 0 {
		r := above[header]
		if !slices.ContainsFunc(r.cells, p.isNumber) || p.Header != "" {
			p.headers = append(p.headers, r.text)
		} else if !slices.Contains(p.headers, r.text) {
			p.note("took line %d for column names although it has numbers; %s", r.at.line,
				remedy.Advicef("%s reads it as data", remedy.Flags("--header", "no")))
		}
		lines.addText(top.until(r.at))
		top = r.at
		top.next(p.dialect)
	}
	if lines.addText(top.until(body[0].at)); lines.count > 0 {
		p.note("left out %s above the data, which starts on line %d", &lines, body[0].at.line)
	}
	return body, nil
}

// findData returns the index of the first sample among rows.
func (p *parser) findData(rows []row) (int, error) {
	if n := p.headerLines(); n > 0 {
		first := slices.IndexFunc(rows, func(r row) bool { return !r.comment && r.at.line-p.Skip > n })
		if first < 0 {
			return 0, fmt.Errorf("no data follows a header of %d %s; --skip passes over a long heading", n, Plural("line", n))
		}
		return first, nil
	}
	numeric := p.numericColumns(rows)
	first, headed := p.findBody(rows, numeric)
	if p.Header == "no" || p.Rules.KeepNumbers {
		return first, nil
	}
	n, err := p.numericHeader(rows[:first], rows[first:], numeric, headed)
	return first + n, err
}

// findBody returns the index of the first row that is written like data. Above it are titles, names and units.
// If headed is true, there are names among them.
func (p *parser) findBody(rows []row, numeric []bool) (body int, headed bool) {
	if rows[0].comment {
		body = 1
	}
	for i := body; i < len(rows); i++ {
		cells := rows[i].cells
		t, all := p.tallyRow(cells, numeric), p.tallyRow(cells, nil)
		switch {
		case p.Header == "no" && len(cells) == p.width:
			return body, headed
		case headed && body == i && p.isSpoiltRow(rows[i:], numeric):
			return body, headed
		case t[words] > t[number]+t[missing]:
			body, headed = i+1, headed || t[words] > t[blank] && len(cells) >= p.width-1
		case headed && body == i && all[missing] > 1 &&
			strings.Trim(rows[i].text, "-\" \t"+string(rune(p.Separator))) == "":
			body = i + 1 // Dashes for units, or a rule.
		case len(cells) == p.width && t[blank] > 0 && (!headed || t[number] == 0) && p.namesFollow(rows[i+1:], numeric):
			body = i + 1 // A gap, or an export detail such as "Rows,3", padded to the table's width.
		case headed && body == i:
			return body, headed
		case len(cells) != p.width || t[blank] > t[number]+t[missing] && !p.Missing:
			// A title or an export detail, if it has words; otherwise a broken row, unless names follow.
			if body == i && all[words] > 0 && (all[number] == 0 || 2*len(cells) <= p.width) {
				body = i + 1
			}
		case p.Header == "yes", p.numbersAreNames(cells, rows[i+1:], numeric):
			return i + 1, true
		default:
			return body, headed
		}
	}
	return body, headed
}

var spoiltNumber = regexp.MustCompile(`^([<>≤≥~≈]=?|(?i:about|approx\.?|ca\.?) ) *[-+]?[.,]?\d|^[-+]?\d+[.,]\d+ ?[\pL*?]+$`)

// isSpoiltRow reports whether the first of rows, which follows a header, is data although it has cells such
// as <0.01 or 1.5 kg. It would otherwise pass for a row of units.
func (p *parser) isSpoiltRow(rows []row, numeric []bool) bool {
	if len(rows) < 2 || len(rows[0].cells) != p.width || p.Header == "yes" || p.tallyRow(rows[1].cells, numeric)[number] == 0 {
		return false
	}
	for i, cell := range rows[0].cells {
		if _, kind := p.Parse(cell); numeric[i] && kind == words && !spoiltNumber.MatchString(trim(cell)) {
			return false
		}
	}
	return p.tallyRow(rows[0].cells, numeric)[words] > 0
}

// namesFollow reports whether a name for every numeric column comes before the first complete row.
func (p *parser) namesFollow(below []row, numeric []bool) bool {
	for _, r := range below {
		if t := p.tallyRow(r.cells, numeric); len(r.cells) == p.width && t[blank] == 0 {
			return t[words] > 0 && t[number]+t[missing] == 0
		}
	}
	return false
}

// rowNumbers returns the numbers among cells, and how many of them have a fraction.
func (p *parser) rowNumbers(cells []string) (values []float64, fractions int) {
	for _, cell := range cells {
		if v, kind := p.Parse(cell); kind == number {
			if values = append(values, v); !isWhole(v) {
				fractions++
			}
		}
	}
	return values, fractions
}

// numbersAreNames recognises headers such as ",0,1,2" from pandas and "country,2019,2020,2021":
// consecutive integers that do not look like the rows below.
func (p *parser) numbersAreNames(cells []string, below []row, numeric []bool) bool {
	if len(below) == 0 {
		return false
	}
	var run []float64
	corner := false
	for i, cell := range cells {
		if v, kind := p.Parse(cell); kind == number && isDigits(trim(cell)) {
			run = append(run, v)
		} else if i == 0 && kind != number {
			corner = kind == blank
		} else if numeric[i] {
			return false
		}
	}
	if len(run) == 0 || !consecutive(run) {
		return false
	}
	if corner && run[0] <= 1 && (len(run) > 1 || run[0] == 0) {
		return true
	}
	next, fractions := p.rowNumbers(below[0].cells)
	return len(run) >= 3 && 2*fractions > len(next) || len(run) >= 6 && run[0] == 0 && !consecutive(next)
}

func isDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }

func consecutive(values []float64) bool {
	for i, v := range values {
		if v != values[0]+float64(i) {
			return false
		}
	}
	return true
}
