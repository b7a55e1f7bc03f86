package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/delimited"
	"github.com/geotune/geotune/internal/remedy"
)

// readDialect settles the delimiter, the width and the decimal mark, and returns the sample.
func (p *parser) readDialect(c cursor) ([]row, error) {
	d, err := p.chosenDelimiter()
	if err != nil {
		return nil, err
	}
	hinted, c := cutSeparatorHint(c)
	d = cmp.Or(d, hinted)
	p.Mark = p.chosenMark()
	r := p.readSample(c, delimited.Separator(d))
	if r.err != nil {
		return nil, r.err
	}
	if err := refuseComplex(r.rows); err != nil && p.Columns == "" {
		return nil, err
	}
	if r.width == 0 && d != 0 {
		return nil, fmt.Errorf("%w when cells are separated by %s; check --delimiter", errNoRows, r.Separator)
	} else if r.width == 0 && len(r.rows) >= minSampleRows {
		return nil, remedy.Errorf("there are no rows of numbers up to line %d; %s", r.rows[len(r.rows)-1].at.line,
			remedy.Advicef("--skip passes over a long heading, and --delimiter sets the separator"))
	} else if r.width == 0 {
		return nil, errNoRows
	}
	if p.Mark == 0 {
		p.Mark, err = r.chooseMark()
	}
	return r.rows, err
}

// cutSeparatorHint returns the delimiter that Excel's "sep=" line gives, or 0, and what follows that line.
func cutSeparatorHint(c cursor) (byte, cursor) {
	first, rest, _ := strings.Cut(c.rest, "\n")
	hint := strings.Trim(first, "\"\r")
	if len(hint) >= 5 && strings.EqualFold(hint[:4], "sep=") && isDelimiter(hint[4]) {
		return hint[4], cursor{rest, c.line + 1}
	}
	return 0, c
}

// trial is the sample as one delimiter splits it.
type trial struct {
	dialect
	rows         []row
	comments     bool  // some lines were taken for comments
	brokenQuotes bool  // a cell has an odd number of quotes
	err          error // a limit was passed
	width        int   // cells in a typical row of numbers
	digits       int   // in the numbers of rows of that width
}

func (p *parser) read(c cursor, d delimited.Separator) trial {
	r := trial{dialect: p.Rules.dialect(d)}
	r.err = p.sample(&r, c)
	votes, digits := map[int]int{}, map[int]int{}
	for _, row := range r.rows {
		n, quoted := 0, !row.comment && !p.Rules.IgnoreBrokenQuotes && strings.Contains(row.text, `"`)
		for _, cell := range row.cells {
			n += r.digitsIn(cell)
			r.brokenQuotes = r.brokenQuotes || quoted && strings.Count(cell, `"`)%2 == 1
		}
		if n == 0 || row.comment {
			continue
		}
		width := len(row.cells)
		votes[width]++
		digits[width] += n
		// Lines of export details may outnumber a short table's rows, but they hold fewer numbers.
		if votes[width]*width > votes[r.width]*r.width {
			r.width = width
		}
	}
	r.digits = digits[r.width]
	return r
}

// digitsIn counts the digits of a cell that is a number with either decimal mark. NaN counts as one.
func (d dialect) digitsIn(cell string) int {
	if kind := d.KindWith('.', cell); kind != number {
		if kind == missing && strings.EqualFold(trim(cell), "nan") {
			return 1
		}
		if d.KindWith(',', cell) != number {
			return 0
		}
	}
	n := 0
	for _, r := range cell {
		if r := delimited.PlainRune(r); r >= '0' && r <= '9' {
			n++
		}
	}
	return n
}

// chooseDelimiter returns the trial that puts the most digits into numbers.
func (p *parser) chooseDelimiter(c cursor) trial {
	var best trial
	top := c.rest[:min(len(c.rest), chunkSize)]
	for _, d := range []delimited.Separator{'\t', ';', '|', ','} {
		if strings.IndexByte(top, byte(d)) < 0 {
			continue
		}
		if r := p.read(c, d); r.err != nil {
			return r
		} else if r.width > 1 && r.beats(best) {
			best = r
		}
	}
	if best.width > 2 && !strings.Contains(top, " ") && best.Separator != '\t' {
		return best
	}
	spaced := p.read(c, ' ')
	switch {
	case best.width == 0 && spaced.err != nil:
		return spaced
	case best.width == 0:
		// One column of "1 234,5", or of numbers under a name with spaces in it.
		if whole := p.read(c, ';'); whole.width == 1 && (spaced.width <= 1 || whole.digits > spaced.digits) {
			return whole
		}
		return spaced
	case spaced.beats(best) && spaced.explains(best.Separator):
		return spaced
	case best.Separator == ',' && spaced.width == 1 && spaced.digits >= best.digits &&
		(p.Mark == ',' || best.splitsDecimals()):
		return p.read(c, ';')
	}
	return best
}

// beats reports whether r puts more digits into numbers than other, not counting those that come from
// cutting quoted cells apart.
func (r trial) beats(other trial) bool {
	if r.digits > 0 && other.digits > 0 && r.brokenQuotes != other.brokenQuotes {
		return other.brokenQuotes
	}
	return r.digits > other.digits
}

// explains reports whether spaces account for the rows better than d does: d appears only inside
// numbers or, if it is a tab, as more space between them.
func (r trial) explains(d delimited.Separator) bool {
	for _, row := range r.rows {
		if len(row.cells) != r.width || !slices.ContainsFunc(row.cells, r.isNumber) {
			continue
		}
		for i, cell := range row.cells {
			if !r.isNumber(cell) && (strings.IndexByte(cell, byte(d)) >= 0 || d == '\t' && i > 0) {
				return false
			}
		}
	}
	return true
}

func (d dialect) isNumber(cell string) bool { return d.digitsIn(cell) > 0 }

var complexStyle = regexp.MustCompile(`^\(?[-+]?[\d.]+([eE][-+]?\d+)?[-+][\d.]+([eE][-+]?\d+)?[ij]\)?$`)

// refuseComplex keeps complex numbers from being left out as text.
func refuseComplex(rows []row) error {
	for _, r := range rows {
		if !strings.ContainsAny(r.text, "ij") {
			continue
		}
		for cell := range strings.FieldsFuncSeq(r.text, func(c rune) bool { return strings.ContainsRune(",;\t |\"", c) }) {
			if !r.comment && complexStyle.MatchString(cell) {
				return fmt.Errorf("line %d has the complex number %s, and only real ones are supported; save the real part, or pick other columns with --columns", r.at.line, quote(cell))
			}
		}
	}
	return nil
}

// splitsDecimals reports whether two columns of integers are rather one with decimal commas: there is a
// single name above them, or a second cell such as 05.
func (r trial) splitsDecimals() bool {
	for i, row := range r.rows {
		if len(row.cells) == 2 && r.isNumber(row.cells[1]) && len(trim(row.cells[1])) > 1 && row.cells[1][0] == '0' {
			return true
		}
		if i == 0 && !row.comment && len(row.cells) == 1 && !strings.Contains(trim(row.text), " ") && !r.isNumber(row.text) {
			return true
		}
	}
	return false
}

// chooseMark returns the decimal mark that the rows show, or 0 if they show none.
func (r trial) chooseMark() (byte, error) {
	type sighting struct {
		cell string
		line int
	}
	var point, comma, either sighting
	for _, row := range r.rows {
		for _, cell := range row.cells {
			if row.comment || len(row.cells) != r.width || !strings.ContainsAny(cell, ".,．，") {
				continue
			}
			asPoint := r.KindWith('.', cell)
			if point.line > 0 && asPoint == number {
				continue
			}
			asComma := r.KindWith(',', cell)
			var seen *sighting
			switch {
			case asPoint == number && asComma == number && (r.Separator == ';' || strings.Contains(cell, ",")):
				seen = &either
			case asPoint == number && asComma != number:
				seen = &point
			case asComma == number && asPoint != number:
				seen = &comma
			}
			if seen != nil && seen.line == 0 {
				*seen = sighting{trim(cell), row.at.line}
			}
		}
	}
	eitherFlag := remedy.Notef("%s or %s", remedy.Flags("--decimal", "point"), remedy.Flags("--decimal", "comma"))
	switch {
	case point.line > 0 && comma.line > 0:
		return 0, remedy.Errorf("line %d has a decimal point (%s) and line %d a decimal comma (%s); %s",
			point.line, quote(point.cell), comma.line, quote(comma.cell),
			remedy.Advicef("write them alike, or choose with %s if the other is no number", eitherFlag))
	case point.line > 0:
		return '.', nil
	case comma.line > 0:
		return ',', nil
	case either.line > 0:
		return 0, remedy.Errorf("line %d: the mark in %s may separate decimals or thousands; %s",
			either.line, quote(either.cell), remedy.Advicef("choose with %s", eitherFlag))
	}
	return 0, nil
}
