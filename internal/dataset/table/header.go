package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// tally counts a column's or a row's cells by kind.
type tally [words + 1]int

// tallyColumns looks at the rows of full width.
func (p *parser) tallyColumns(rows []row) []tally {
	tallies := make([]tally, p.width)
	for _, r := range rows {
		if len(r.cells) != p.width || r.comment {
			continue
		}
		for i, cell := range r.cells {
			_, kind := parseCell(cell, p.mark)
			tallies[i][kind]++
		}
	}
	return tallies
}

// tallyRow looks at the cells of the columns that are marked, or at all if none is given.
func (p *parser) tallyRow(cells []string, marked []bool) (t tally) {
	for i, cell := range cells {
		if marked == nil || i < len(marked) && marked[i] {
			_, kind := parseCell(cell, p.mark)
			t[kind]++
		}
	}
	return t
}

// numericColumns marks the columns that hold numbers in the lower half of rows, clear of any header.
func (p *parser) numericColumns(rows []row) []bool {
	rows = slices.DeleteFunc(slices.Clone(rows), func(r row) bool {
		return r.comment || len(r.cells) != p.width || !slices.ContainsFunc(r.cells, isNumber)
	})
	numeric := make([]bool, p.width)
	for i, t := range p.tallyColumns(rows[len(rows)/2:]) {
		numeric[i] = t[number]+t[missing] > 0 && t[number]+t[missing] >= t[words]
	}
	return numeric
}

// findBody returns the index of the first row of data. Above it are titles, names and units.
func (p *parser) findBody(rows []row) (int, error) {
	numeric := p.numericColumns(rows)
	body, headed := 0, false
	if rows[0].comment {
		body = 1
	}
	for i := body; i < len(rows); i++ {
		cells := rows[i].cells
		t, all := p.tallyRow(cells, numeric), p.tallyRow(cells, nil)
		switch {
		case p.Header == "no" && len(cells) == p.width:
			return body, nil
		case headed && body == i && p.isSpoiltRow(rows[i:], numeric):
			return body, nil
		case t[words] > t[number]+t[missing]:
			body, headed = i+1, headed || t[words] > t[blank] && len(cells) >= p.width-1
		case headed && body == i && all[missing] > 1 && strings.Trim(rows[i].text, "-\" \t"+string(rune(p.delimiter))) == "":
			body = i + 1 // Dashes for units, or a rule.
		case len(cells) == p.width && t[blank] > 0 && (!headed || t[number] == 0) && p.namesFollow(rows[i+1:], numeric):
			body = i + 1 // A gap, or an export detail such as "Rows,3", padded to the table's width.
		case headed && body == i:
			return body, nil
		case len(cells) != p.width || t[blank] > t[number]+t[missing]:
			// A title or an export detail, if it has words; otherwise a broken row, unless names follow.
			if body == i && all[words] > 0 && (all[number] == 0 || 2*len(cells) <= p.width) {
				body = i + 1
			}
		case p.Header == "yes", p.numbersAreNames(cells, rows[i+1:], numeric):
			return i + 1, nil
		case t[words] > 0 && !headed:
			return 0, errHeader(rows[i], "mixes text and numbers")
		case !headed && p.looksLikeAxis(cells, rows[i+1:]):
			return 0, errHeader(rows[i], "holds rising numbers unlike the rows below")
		default:
			return body, nil
		}
	}
	return body, nil
}

var spoiltNumber = regexp.MustCompile(`^([<>≤≥~≈]=?|(?i:about|approx\.?|ca\.?) ) *[-+]?[.,]?\d|^[-+]?\d+[.,]\d+ ?[\pL*?]+$`)

// isSpoiltRow reports whether the first of rows, which follows a header, is data although it has cells such
// as <0.01 or 1.5 kg. It would otherwise pass for a row of units.
func (p *parser) isSpoiltRow(rows []row, numeric []bool) bool {
	if len(rows) < 2 || len(rows[0].cells) != p.width || p.Header == "yes" || p.tallyRow(rows[1].cells, numeric)[number] == 0 {
		return false
	}
	for i, cell := range rows[0].cells {
		if _, kind := parseCell(cell, p.mark); numeric[i] && kind == words && !spoiltNumber.MatchString(trim(cell)) {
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

func errHeader(r row, why string) error {
	return fmt.Errorf("line %d %s, so it may be column names or data; choose with --header yes or --header no", r.at.line, why)
}

// rowNumbers returns the numbers among cells, and how many of them have a fraction.
func (p *parser) rowNumbers(cells []string) (values []float64, fractions int) {
	for _, cell := range cells {
		if v, kind := parseCell(cell, p.mark); kind == number {
			if values = append(values, v); !isWhole(v) {
				fractions++
			}
		}
	}
	return values, fractions
}

// looksLikeAxis reports whether cells may be wavelengths or times that head the columns: they rise, and
// either are whole above fractions or are too many to rise by chance when the rows below do not.
func (p *parser) looksLikeAxis(cells []string, below []row) bool {
	rising := func(v []float64) bool { return slices.IsSorted(v) && len(slices.Compact(slices.Clone(v))) == len(v) }
	values, fractions := p.rowNumbers(cells)
	if len(below) < 2 || len(values) < 3 || !rising(values) {
		return false
	}
	whole, long := fractions == 0 && values[0] >= 0, len(values) >= 12
	for _, r := range below[:min(len(below), minSampleRows)] {
		next, fractions := p.rowNumbers(r.cells)
		whole, long = whole && 2*fractions > len(next), long && !rising(next)
	}
	return whole || long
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
		if v, kind := parseCell(cell, p.mark); kind == number && isDigits(trim(cell)) {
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

// findNames picks the row that names the columns from those above the body, or returns -1.
func (p *parser) findNames(above, body []row) (index int, names []string, err error) {
	index = -1
	if p.Header == "no" {
		return index, nil, nil
	}
	most := 0
	for i, r := range above {
		cells := p.alignNames(r, body)
		distinct := map[string]bool{"": true}
		for _, name := range cells {
			distinct[name] = true
		}
		// Names outnumber the group names above them and, coming first, win a tie with units. With one
		// column they cannot be told from a title, so the last row wins.
		if n := len(distinct) - 1; n > most && (n > 1 || p.width <= 2) || n == 1 && p.width == 1 {
			index, names, most = i, cells, n
		}
	}
	if index < 0 && len(above) > 0 && p.delimiter != ' ' {
		last := above[len(above)-1]
		if t := p.tallyRow(last.cells, nil); !last.comment && t[words] > 1 && t[number] == 0 && len(last.cells) != p.width {
			return 0, nil, fmt.Errorf("line %d has %d names, but the rows below have %d cells separated by %s; correct it, or pass --skip %d to ignore it",
				last.at.line, len(last.cells), p.width, p.delimiter, last.at.line)
		}
	}
	return index, names, nil
}

// alignNames returns r's cells as one name a column, or nil if they do not fit.
func (p *parser) alignNames(r row, body []row) []string {
	names := make([]string, len(r.cells))
	for i, cell := range r.cells {
		names[i] = strings.Clone(strings.ReplaceAll(trim(cell), `""`, `"`))
	}
	for len(names) > p.width && names[len(names)-1] == "" {
		names = names[:len(names)-1]
	}
	if r.comment && p.tallyRow(names, nil)[number] > 0 {
		return nil
	}
	if len(names) == p.width {
		return names
	}
	tallies := p.tallyColumns(body[:min(len(body), minSampleRows)])
	if len(names) > p.width {
		return nil
	}
	if !slices.ContainsFunc(tallies[len(names):], func(t tally) bool { return t[number]+t[words]+t[missing] > 0 }) {
		return append(names, make([]string, p.width-len(names))...)
	}
	// R leaves out the name of its column of row names, which it quotes.
	if len(names) == p.width-1 && !r.comment && (tallies[0][number] == 0 || strings.HasPrefix(body[0].text, `"`) || p.counts(body, 0)) {
		return append([]string{""}, names...)
	}
	return nil
}

var summaryLabel = regexp.MustCompile(`^(?i:(grand |sub)?totals?|totale|totaal|sum|summe|suma|somme|gesamt|mean|average|итого|合計|合计):?$`)

// statisticLabel may also name a sample (SD, Max), so it marks a footer only below a summaryLabel.
var statisticLabel = regexp.MustCompile(`^(?i:s\.?d\.?|st(an)?d(ard)?\.? ?(dev(iation)?|err(or)?)?\.?|stdev|sem?|var(iance)?|median|min(imum)?|max(imum)?|n|count):?$`)

// hasLabel reports whether the first cell of a record that is not empty matches.
func (p *parser) hasLabel(record string, label *regexp.Regexp) bool {
	for _, cell := range p.delimiter.split(record) {
		if cell = trim(cell); cell != "" {
			return label.MatchString(cell)
		}
	}
	return false
}

// isRemark reports whether a record at the end of the file is prose, such as a source.
func (p *parser) isRemark(record string) bool {
	cells := p.delimiter.split(record)
	label := slices.IndexFunc(cells, func(cell string) bool { return trim(cell) != "" })
	t := p.tallyRow(cells, nil)
	if p.width == 1 || t[words] == 0 || t[missing] > 0 || !strings.ContainsFunc(record, unicode.IsLetter) {
		return false
	}
	if p.delimiter == ' ' {
		return t[words] > t[number] && len(cells) != p.width
	}
	return t[number] == 0 && t[words] <= 2 && (len(cells) < p.width || t[words] == 1 && label == 0 && strings.Contains(trim(cells[0]), " "))
}
