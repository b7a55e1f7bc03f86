package table

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/geotune/geotune/internal/remedy"
)

var (
	idName = regexp.MustCompile(`^(?i:|#|id|(.*[-_. ]|sub|subj|subject|sample|patient|participant|row|user)id|id[-_. ].*|index|idx|row|rownames?|` +
		`subject|participant|unnamed: 0|no\.|nr\.?)$|[a-z]I[dD]$`)
	dateName = regexp.MustCompile(`^(?i:(.*[-_. ])?(date|datum|datetime|timestamp))$`)
	dayName  = regexp.MustCompile(`^(?i:day|time|when|month|week)$`)
)

// reason is why a column is left out.
type reason int

const (
	isText reason = iota
	mostlyText
	noValues
	notPicked
	// Columns left out for the following reasons hold numbers, and --columns brings them back.
	identifiers
	dates
	ticking
	reasons
)

func (r reason) String() string {
	return [...]string{"text", "mostly text", "no values", "not picked", "identifiers", "dates", "a counter or a clock"}[r]
}

// planColumns settles which columns to parse.
func (p *parser) planColumns(body []row) (err error) {
	if p.label, err = p.findLabel(); err != nil {
		return err
	}
	tallies := p.tallyColumns(body)
	if p.Columns == "" {
		p.choose(p.chooseColumns(body, tallies))
	} else if err := p.pickColumns(); err != nil {
		return err
	}
	if len(p.chosen) == 0 {
		return p.noColumns()
	}
	for i, t := range tallies {
		if t[number]+t[missing]+t[words] > 0 {
			p.needed = i + 1
		}
	}
	p.firstText = slices.IndexFunc(tallies, func(t tally) bool { return t[words] > t[number] })
	return nil
}

// pickColumns follows --columns.
func (p *parser) pickColumns() error {
	picked, err := Select(p.Columns, p.names, p.width)
	if err != nil {
		return err
	}
	p.choose(slices.DeleteFunc(picked, func(i int) bool { return i == p.label }))
	for i, slot := range p.slots {
		if slot < 0 && i != p.label {
			p.leaveOut(i, notPicked)
		}
	}
	return nil
}

// chooseColumns returns the columns that may hold data, and records why the others are left out.
func (p *parser) chooseColumns(body []row, tallies []tally) []int {
	chosen := make([]int, 0, p.width)
	for i, t := range tallies {
		switch {
		case i == p.label:
		case t[words] > 0 && t[number] == 0:
			p.leaveOut(i, isText)
		case t[words] > t[number]+t[missing]:
			p.leaveOut(i, mostlyText)
		case p.names == nil || t[number] == 0:
			chosen = append(chosen, i)
		case idName.MatchString(p.names[i]) && (p.names[i] != "" || i == 0) && p.width > 1 && p.all(body, i, isWhole):
			p.leaveOut(i, identifiers)
		case dateName.MatchString(p.names[i]), dayName.MatchString(p.names[i]) && p.all(body, i, isSerialDate):
			p.leaveOut(i, dates)
		default:
			chosen = append(chosen, i)
		}
	}
	if first, _ := p.rowNumbers(body[0].cells[:min(len(body[0].cells), judgedColumns)]); p.names == nil && p.Header == "" && len(body) > 1 && len(first) > 1 && first[0] == 0 &&
		consecutive(first) && !slices.ContainsFunc(body[0].cells, func(cell string) bool { return !isDigits(trim(cell)) }) {
		p.note("kept line %d as data although it counts from 0, as pandas names columns; %s", body[0].at.line,
			remedy.Advicef("%s reads it as names", remedy.Flags("--header", "yes")))
	}
	if p.Separator == ',' && p.width == 2 && p.names == nil && p.Delimiter == "" && p.Mark == 0 &&
		!slices.ContainsFunc(body, func(r row) bool { return !isDigits(r.cells[len(r.cells)-1]) }) {
		p.note("read the comma in each line as a separator; %s",
			remedy.Advicef("%s reads one column of decimals", remedy.Flags("--decimal", "comma")))
	}
	return chosen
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
			if v, kind := p.Parse(r.cells[column]); kind == number {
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

// leaveOutEmpty leaves out the columns in which no number turned up, and returns the slots of the others.
func (p *parser) leaveOutEmpty(kinds []kindSet) ([]int, error) {
	slots := make([]int, 0, len(kinds))
	for slot, column := range p.chosen {
		named := p.names != nil && p.names[column] != ""
		switch seen := kinds[slot]; {
		case seen.has(number), p.Matrices && seen.has(missing):
			slots = append(slots, slot)
		case p.Missing && !seen.has(words) && (named || seen.has(missing) || p.names == nil && column < p.needed):
			slots = append(slots, slot)
		case p.Columns != "" && (seen != 1<<blank || named):
			return nil, fmt.Errorf("--columns picks %s, which holds no numbers", p.columnName(column))
		case seen.has(words):
			p.leaveOut(column, isText)
		default:
			p.leaveOut(column, noValues)
		}
	}
	if len(slots) == 0 {
		return nil, p.noColumns()
	}
	return slots, nil
}

// emptyColumns returns Table.Empty.
func (p *parser) emptyColumns() []int {
	return slices.DeleteFunc(slices.Clone(p.leftOut[noValues]), func(column int) bool {
		named := p.names != nil && p.names[column] != ""
		return !named && (column < slices.Min(p.chosen) || column > slices.Max(p.chosen))
	})
}

// columnsIn returns the columns of the file that were parsed into slots.
func (p *parser) columnsIn(slots []int) []int {
	columns := make([]int, len(slots))
	for k, slot := range slots {
		columns[k] = p.chosen[slot]
	}
	return columns
}

// keepSlots closes up the values in place, so that only the given slots remain.
func (p *parser) keepSlots(values []float64, slots []int) []float64 {
	width := len(p.chosen)
	if len(slots) == width {
		return values
	}
	p.chosen = p.columnsIn(slots)
	kept := values[:0]
	for row := range slices.Chunk(values, width) {
		if first, last := slots[0], slots[len(slots)-1]; last-first == len(slots)-1 {
			kept = append(kept, row[first:last+1]...)
			continue
		}
		for _, slot := range slots {
			kept = append(kept, row[slot])
		}
	}
	return kept
}

func (p *parser) columnName(i int) string { return NameColumns([]int{i}, p.names) }

func (p *parser) leaveOut(column int, why reason) { p.leftOut[why] = append(p.leftOut[why], column) }

// columnsFlag returns the flag that picks the columns of all the lists.
func (p *parser) columnsFlag(lists ...[]int) remedy.Note {
	columns := slices.Concat(lists...)
	slices.Sort(columns)
	return remedy.Flags("--columns", Spec(columns, p.names))
}

// columnNotes tells which columns were left out beside those in use, and how to bring them back.
func (p *parser) columnNotes(used []int) (notes []remedy.Note) {
	for why := range reasons {
		columns := p.leftOut[why]
		if columns == nil {
			continue
		}
		note := remedy.Notef("left out %s: %s", NameColumns(columns, p.names), why)
		if why >= identifiers {
			keep := remedy.Advicef("%s keeps %s", p.columnsFlag(used, columns), itOrThem(len(columns)))
			note = remedy.Notef("%s; %s", note, keep)
		}
		notes = append(notes, note)
	}
	return notes
}

func (p *parser) noColumns() error {
	return remedy.Errorf("no column holds numeric data (%s); %s", remedy.Join(p.columnNotes(nil), "; "),
		remedy.Advicef("--columns, --delimiter or --decimal may help"))
}
