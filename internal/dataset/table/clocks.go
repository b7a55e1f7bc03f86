package table

import (
	"math"
	"regexp"
	"slices"

	"github.com/geotune/geotune/internal/remedy"
)

// maxClocks is how many clocks a table may have even if they outnumber its other columns.
const maxClocks = 4

var (
	// clockName confirms what a column's values suggest. It is no evidence alone: a time may be a measurement.
	clockName = regexp.MustCompile(`^(?i:.*(time|stamp|clock|zeit|temps|tiempo).*|(m?jd|epoch|elapsed|m?s|sec(ond)?s?|millis|frame|sample|step|tick|iter(ation)?)([ _(\[].*)?)$|^t([ _(\[].*)?$`)
	// plainClockName is a name under which rising values are rather a clock than a sorted measurement.
	plainClockName = regexp.MustCompile(`^(?i:.*(stamp|clock).*|m?jd|time|zeit|elapsed|(?-i:t))([ _(\[].*)?$`)
)

// leaveOutClocks leaves out the columns that count or tick, and returns the slots of the others.
func (p *parser) leaveOutClocks(values []float64, slots []int) ([]int, error) {
	width := len(p.chosen)
	rows := len(values) / width
	if p.Rules.KeepNumbers || p.Columns != "" || len(slots) < 2 ||
		startsSymmetric(len(slots), rows, func(i, j int) float64 { return values[i*width+slots[j]] }) {
		return slots, nil
	}
	var found [notData + 1][]int
	var certain []int
	kept, leading := 0, true
	for _, slot := range slots {
		r := measureRhythm(values[slot:], width)
		name := ""
		if p.names != nil {
			name = p.names[p.chosen[slot]]
		}
		v := r.verdict(name, leading)
		if v == isData {
			kept++
		} else if found[v] = append(found[v], slot); v == notData && (r.unixTime || clockName.MatchString(name)) {
			certain = append(certain, slot)
		}
		leading = leading && v == notData
	}
	// Clocks are few beside the data, and the entries of a matrix must add up.
	allData := kept == 0 || len(slots)-kept > max(kept, maxClocks) || p.Matrices && fillsMatrix(len(slots))
	if allData {
		certain = nil
	}
	if allData || kept == 1 {
		found[doubtful] = without(slices.Concat(found[doubtful], found[unclear], found[notData]), certain)
		found[unclear], found[notData] = nil, certain
	}
	slots = without(slots, found[notData])
	if asked := found[unclear]; asked != nil {
		advice := remedy.Advicef("%s leaves %s out, and %s keeps %[2]s",
			p.columnsFlag(p.columnsIn(without(slots, asked))), itOrThem(len(asked)), p.columnsFlag(p.columnsIn(slots)))
		return nil, remedy.Errorf("%s may be a clock or data, with values that run in order; %s",
			NameColumns(p.columnsIn(asked), p.names), advice)
	}
	if odd := found[doubtful]; kept > 0 && len(odd) > 0 {
		p.note("kept %s as data despite regular steps; %s", NameColumns(p.columnsIn(odd), p.names),
			remedy.Advicef("%s leaves %s out", p.columnsFlag(p.columnsIn(without(slots, odd))), itOrThem(len(odd))))
	}
	for _, column := range p.columnsIn(found[notData]) {
		p.leaveOut(column, ticking)
	}
	return slots, nil
}

// spoilLabelledRows makes a row unreadable if it has text in place of its count or time, since that marks a
// header or a subtotal. The row would otherwise pass for a sample once the clock is left out.
func (p *parser) spoilLabelledRows(values []float64, kinds []kindSet) {
	for _, column := range p.leftOut[ticking] {
		slot := p.slots[column]
		if !kinds[slot].has(words) {
			continue
		}
		p.spoiltClocks = append(p.spoiltClocks, column)
		for row := range slices.Chunk(values, len(kinds)) {
			if math.IsNaN(0 * row[slot]) {
				p.spoil(row)
			}
		}
	}
}

// without returns the items that are not among others.
func without(items, others []int) []int {
	if len(others) == 0 {
		return items
	}
	others = slices.Sorted(slices.Values(others))
	return slices.DeleteFunc(slices.Clone(items), func(i int) bool {
		_, found := slices.BinarySearch(others, i)
		return found
	})
}

// fillsMatrix reports whether n numbers make a square or a triangle.
func fillsMatrix(n int) bool {
	return isWhole(math.Sqrt(float64(n))) || isWhole(math.Sqrt(float64(8*n+1)))
}

// verdict judges a column, whose name may be "". If leading is true, no data comes before it.
func (r rhythm) verdict(name string, leading bool) verdict {
	const few, some, many = 5, 8, 20
	steady := r.regular && r.run >= some
	switch {
	case r.unixTime && (r.sorted && r.rows >= few || clockName.MatchString(name)):
		return notData
	case r.rows < few:
		return isData
	case r.years && (r.regular || r.skips):
		// A year is as often a variable as a label.
		return doubtful
	case r.counts && (r.rows >= many || steady), r.rows >= many && (steady || r.skips):
		return notData
	case (r.regular || r.jittered) && clockName.MatchString(name):
		return notData
	case r.sorted && r.rows >= some && plainClockName.MatchString(name):
		return unclear
	case r.regular && r.run >= few && r.rows >= many, leading && (steady || r.jittered && r.rows >= many):
		return unclear
	case r.regular, r.counts && r.rows >= some, r.jittered && r.rows >= many:
		return doubtful
	}
	return isData
}
