package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/delimited"
	"github.com/geotune/geotune/internal/remedy"
)

// roleName is a usual name for a column of identifiers. Above text, nothing else shows a header of pairs.
var roleName = regexp.MustCompile(`^(?i:(row|col(umn)?|user|item|movie|film|title|product|customer|book|song|` +
	`artist|gene|sample|subject|source|target|from|to)s?([-_. ]?(id|name))?|.*[-_. ]id|[ui]id|[ij])$|[a-z]I[dD]$`)

var valueName = regexp.MustCompile(`^(?i:rating|value|score|stars)$`)

func areRoles(row, column string) bool {
	return roleName.MatchString(row) && roleName.MatchString(column)
}

// readTop settles everything but the entries, and returns where they are.
func (l *lister) readTop(top cursor) (cursor, error) {
	if l.Saved != nil {
		return l.follow(top)
	}
	top = top.skipLines(l.Skip)
	rows, err := l.chooseDelimiter(top)
	if err != nil {
		return top, err
	}
	header, body, err := l.findHeader(rows)
	if err != nil {
		return top, err
	}
	if err := l.chooseColumns(); err != nil {
		return top, err
	}
	var above lineList
	if header != nil {
		above.addText(top.until(header.at))
		top = header.at
		top.next(l.dialect)
	}
	if above.addText(top.until(body[0].at)); above.count > 0 {
		l.note("left out %s above the data, which starts on line %d", &above, body[0].at.line)
	}
	return body[0].at, l.judgeCells(body)
}

// chooseDelimiter takes the first delimiter that gives the most rows one length, and returns the sample.
func (l *lister) chooseDelimiter(c cursor) ([]row, error) {
	candidates := []string{"\t", DoubleColon, ";", "|", ",", " "}
	hinted, c := cutSeparatorHint(c)
	if l.Delimiter == DoubleColon {
		candidates = []string{DoubleColon}
	} else if chosen, err := l.chosenDelimiter(); err != nil {
		return nil, err
	} else if chosen != 0 {
		candidates = []string{string(chosen)}
	} else if hinted != 0 {
		candidates = []string{string(hinted)}
	}
	var best lister
	var sample []row
	most := 0
	for _, candidate := range candidates {
		trial := *l
		trial.dialect = l.Rules.dialect(delimited.Separator(candidate[0]))
		trial.doubled = candidate == DoubleColon
		rows, err := trial.sample(c)
		if err != nil {
			return nil, err
		}
		// Spaces are common inside identifiers, so they must do much better than a real delimiter.
		if votes := trial.chooseWidth(rows); votes > most && (candidate != " " || votes > 2*most) {
			best = trial
			sample = rows
			most = votes
		}
	}
	if most == 0 {
		return nil, remedy.Errorf("no line has %s; %s", l.tuple.contents(),
			remedy.Advicef("--delimiter sets the separator, and --skip passes over a long heading"))
	}
	*l = best
	return sample, nil
}

func (t Tuple) contents() string {
	if t == Pairs {
		return "two cells, for a row and a column"
	}
	return "three cells, for a row, a column and a number"
}

// sample returns the first records that are not empty.
func (l *lister) sample(c cursor) (rows []row, err error) {
	for size, contents := 0, 0; c.rest != "" && contents < sampleRows && size < chunkSize; {
		at := c
		record, line := c.next(l.dialect)
		if len(record) > maxCells {
			return nil, errLongEntry(line)
		}
		if kind := l.classify(record); kind != emptyLine {
			rows = append(rows, row{cells: l.cut(nil, record), text: record, at: at, comment: kind == comment})
			contents += oneIf(kind == content)
			size += len(record)
		}
	}
	return rows, nil
}

// chooseWidth takes the commonest length of the rows that could be entries, and returns how many have it.
func (l *lister) chooseWidth(rows []row) int {
	votes := map[int]int{}
	for _, r := range rows {
		n := len(r.cells)
		if n < int(l.tuple) || l.tuple == Triples && !slices.ContainsFunc(r.cells, l.isNumber) {
			continue
		}
		marked := *l
		marked.width = n
		if r.comment && !marked.isMarkedEntry(r.cells) {
			continue
		}
		if votes[n]++; votes[n] > votes[l.width] {
			l.width = n
		}
	}
	return votes[l.width]
}

// findHeader sets the names, and returns their row, if any, and the rows from the first entry on.
func (l *lister) findHeader(rows []row) (header *row, body []row, err error) {
	first := l.firstEntry(rows)
	if first == len(rows) {
		return nil, nil, fmt.Errorf("no line below the header has %s", l.tuple.contents())
	}
	// Units may stand below the names, and R writes no name above its row names.
	for i := first - 1; i >= 0 && l.Header != "no"; i-- {
		r := rows[i]
		if r.comment {
			if header != nil {
				break
			}
			r.cells = l.cut(nil, trim(strings.TrimLeft(trim(r.text), "#%")))
		} else if len(r.cells) == l.width-1 && len(r.cells) >= int(l.tuple) {
			r.cells = slices.Insert(r.cells, 0, "")
		}
		if len(r.cells) != l.width || header != nil && !isFilled(r.cells[l.width-1]) {
			break
		}
		header = &r
	}
	if header != nil {
		l.headers = []string{header.text}
		for _, cell := range header.cells {
			l.names = append(l.names, strings.Clone(delimited.Unquote(cell)))
		}
	}
	return header, rows[first:], nil
}

// firstEntry returns the index of the first entry among rows, or their number.
func (l *lister) firstEntry(rows []row) int {
	named := false
	for i, r := range rows {
		switch {
		case r.comment && !l.isMarkedEntry(r.cells):
		case l.headerLines() > 0:
			if r.at.line-l.Skip > l.headerLines() {
				return i
			}
		case len(r.cells) != l.width:
			// A title has few numbers. Any other line is a broken entry, and must be refused as one.
			if t := l.tallyRow(r.cells, nil); t[number] > t[words] || named && t[number] > 0 {
				return i
			}
		case l.Header == "no", l.Header == "yes" && named:
			return i
		case l.Header == "yes", l.looksLikeNames(r.cells, rows[i+1:]):
			named = true
		case named && !slices.ContainsFunc(r.cells[:2], isFilled) && !slices.ContainsFunc(r.cells, l.isNumber):
			// Units, which identifiers have not.
		default:
			return i
		}
	}
	return len(rows)
}

// looksLikeNames reports whether cells have text above a column of numbers, and no numbers themselves.
func (l *lister) looksLikeNames(cells []string, below []row) bool {
	if slices.ContainsFunc(cells, l.isNumber) {
		return false
	}
	below = below[:min(len(below), minSampleRows)]
	for column, cell := range cells {
		numbers := 0
		for _, r := range below {
			numbers += oneIf(column < len(r.cells) && l.isNumber(r.cells[column]))
		}
		if l.KindWith('.', cell) == words && 2*numbers > len(below) {
			return true
		}
	}
	if l.tuple == Triples {
		return !slices.ContainsFunc(cells[1:], func(cell string) bool { return l.KindWith('.', cell) != words })
	}
	return areRoles(identifier(cells[0]), identifier(cells[1]))
}

// chooseColumns follows --columns, or else takes the first ones after any that pandas or R added.
func (l *lister) chooseColumns() (err error) {
	columns := []int{0, 1, 2, 3}
	if l.width > int(l.tuple) && l.names != nil && (l.names[0] == "" || l.names[0] == "Unnamed: 0") {
		columns = columns[1:]
	}
	columns = columns[:l.tuple]
	if l.Columns != "" {
		if columns, err = SelectTriples(l.Columns, l.names, l.width); err != nil {
			return err
		}
	}
	l.choose(columns)
	if l.tuple == Triples {
		l.notes = append(l.notes, TriplesNote(columns, l.names, l.width))
		l.warnOfOrder()
	}
	return nil
}

// warnOfOrder says if the names show a row, a column and a value, but elsewhere than they were taken from.
func (l *lister) warnOfOrder() {
	var roles []string
	for column, name := range l.names {
		if roleName.MatchString(name) {
			roles = append(roles, strconv.Itoa(column+1))
		}
	}
	value := slices.IndexFunc(l.names, valueName.MatchString)
	if l.Columns != "" || len(roles) != 2 || value < 0 || valueName.MatchString(l.names[l.chosen[2]]) {
		return
	}
	flag := remedy.Flags("--columns", fmt.Sprintf("%s,%s,%d", roles[0], roles[1], value+1))
	l.notes = append(l.notes, remedy.Warningf("the names suggest that the value is in %s; %s takes it from there",
		l.columnName(value), flag))
}

// SelectTriples is [Select] for the columns that hold the row, the column and the value.
func SelectTriples(spec string, names []string, width int) ([]int, error) {
	columns, err := Select(spec, names, width)
	if err == nil && len(columns) != int(Triples) {
		err = fmt.Errorf("with --triples, --columns must pick three, for the row, the column and the value; "+
			"%s picks %d", quote(spec), len(columns))
	}
	return columns, err
}

// TriplesNote tells what each of a file's columns was taken for.
func TriplesNote(columns []int, names []string, width int) remedy.Note {
	text := fmt.Sprintf("took %s for the row, %s for the column and %s for the value",
		NameColumns(columns[:1], names), NameColumns(columns[1:2], names), NameColumns(columns[2:], names))
	var rest []int
	for column := range width {
		if !slices.Contains(columns, column) {
			rest = append(rest, column)
		}
	}
	if rest != nil {
		text += fmt.Sprintf(", and left out %s; --columns picks three others", NameColumns(rest, names))
	}
	return remedy.Plain(text)
}

// judgeCells settles how many cells a row needs, and the decimal mark, to which identifiers are no guide.
func (l *lister) judgeCells(body []row) (err error) {
	values := trial{dialect: l.dialect, width: 1}
	for _, r := range body {
		if len(r.cells) != l.width || r.comment && !l.isMarkedEntry(r.cells) {
			continue
		}
		for i, cell := range r.cells {
			if isFilled(cell) {
				l.needed = max(l.needed, i+1)
			}
		}
		if l.tuple == Triples {
			values.rows = append(values.rows, row{cells: r.cells[l.chosen[2]:][:1], at: r.at})
		}
	}
	if l.tuple == Pairs {
		return nil
	}
	if l.names == nil && l.Header == "" && len(body[0].cells) >= 3 &&
		slices.Equal(body[0].cells[:3], []string{"0", "1", "2"}) {
		l.note("kept line %d as data although it counts from 0, as pandas names columns; %s", body[0].at.line,
			remedy.Advicef("%s reads it as names", remedy.Flags("--header", "yes")))
	}
	isText := func(r row) bool { return !l.isNumber(r.cells[0]) && l.KindWith('.', r.cells[0]) == words }
	if len(values.rows) > 1 && !slices.ContainsFunc(values.rows, func(r row) bool { return !isText(r) }) {
		return fmt.Errorf("%s should hold the values, but has text such as %s; "+
			"--columns picks the row, the column and the value, in that order",
			l.columnName(l.chosen[2]), quote(values.rows[0].cells[0]))
	}
	if l.Mark = l.chosenMark(); l.Mark == 0 {
		l.Mark, err = values.chooseMark()
	}
	return err
}
