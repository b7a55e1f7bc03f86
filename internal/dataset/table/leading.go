package table

import (
	"math"
	"slices"
	"strconv"

	"github.com/geotune/geotune/internal/delimited"
	"github.com/geotune/geotune/internal/remedy"
)

const (
	// maxHeaderRows is how many leading rows are compared with those below them.
	maxHeaderRows = 8
	// That comparison looks at no more of the table than this.
	judgedRows, judgedColumns = 200, 512
	// So many far rows that lead steadily into the data may be a decaying signal, not a header.
	transientRows = 3
)

// verdict is what the values say of a row or a column that might not be data.
type verdict int

const (
	isData   verdict = iota
	doubtful         // kept, with a note
	unclear          // the user must choose
	notData          // left out, with a note
)

// numberRow is the numeric columns of a row.
type numberRow struct {
	values []float64 // NaN where there is no number; nil if the row has the wrong length
	words  int       // cells of text that is not a number with a unit or a bound
	corner bool      // the only such cell is the row's first
}

func (p *parser) numberRow(r row, columns []int) (n numberRow) {
	if len(r.cells) != p.width {
		return n
	}
	n.values = make([]float64, len(columns))
	for k, i := range columns {
		var kind delimited.Kind
		if n.values[k], kind = p.Parse(r.cells[i]); kind == words && !spoiltNumber.MatchString(trim(r.cells[i])) {
			n.words, n.corner = n.words+1, i == 0
		}
	}
	return n
}

// numericHeader returns how many of rows, which are written like data, belong to the header by their values.
func (p *parser) numericHeader(above, rows []row, numeric []bool, headed bool) (int, error) {
	var columns []int
	for i := 0; i < p.width && len(columns) < judgedColumns; i++ {
		if numeric[i] {
			columns = append(columns, i)
		}
	}
	var parsed []numberRow
	for i, r := range rows[:min(len(rows), judgedRows)] {
		repeats := func(other row) bool { return other.text == r.text }
		if i > 0 && (p.hasLabel(r.text, summaryLabel) || slices.ContainsFunc(above, repeats)) {
			break
		}
		// Where files were joined, the header comes again.
		if i >= maxHeaderRows && repeats(rows[0]) {
			r = row{}
		}
		parsed = append(parsed, p.numberRow(r, columns))
	}
	if len(parsed) == 0 || startsSymmetric(len(columns), len(parsed), func(i, j int) float64 { return parsed[i].at(j) }) {
		return 0, nil
	}
	n, v := judgeLeading(parsed, headed)
	if v == isData {
		return 0, nil
	}
	var lines lineList
	for _, r := range rows[:n] {
		lines.add(r.at.line)
	}
	asHeader := remedy.Flags("--header", strconv.Itoa(rows[n-1].at.line-p.Skip))
	asData := remedy.Flags("--header", strconv.Itoa(rows[0].at.line-1-p.Skip))
	if !headed {
		asData = remedy.Flags("--header", "no")
		if n == 1 {
			asHeader = remedy.Flags("--header", "yes")
		}
	}
	switch v {
	case doubtful:
		p.note("kept %s as data although unlike the rows below; %s", &lines,
			remedy.Advicef("%s reads %s as a header", asHeader, itOrThem(n)))
		return 0, nil
	case unclear:
		why := "numbers unlike the rows below"
		if slices.ContainsFunc(parsed[:n], func(r numberRow) bool { return r.words > 0 }) {
			why = "a mix of text and numbers"
		}
		return 0, remedy.Errorf("%s may be a header or data, with %s; %s", &lines, why,
			remedy.Advicef("choose with %s or %s", asHeader, asData))
	}
	for _, r := range rows[:n] {
		p.headers = append(p.headers, r.text)
	}
	p.note("took %s for a header, being unlike the rows below; %s", &lines,
		remedy.Advicef("%s reads %s as data", asData, itOrThem(n)))
	return n, nil
}

func (r numberRow) at(j int) float64 {
	if r.values == nil {
		return math.NaN()
	}
	return r.values[j]
}

// startsSymmetric reports whether a table begins like a covariance matrix, whose first row and column may
// well be regular and large.
func startsSymmetric(columns, rows int, at func(i, j int) float64) bool {
	n := min(columns, rows, maxHeaderRows)
	for i := range n {
		for j := range i {
			if a, b := at(i, j), at(j, i); !(math.Abs(a-b) <= 1e-4*math.Abs(a)) {
				return false
			}
		}
	}
	return n >= 3
}

// judgeLeading finds the strongest case that the first n rows are a header. Each of them must stand out from
// the rows below the last.
func judgeLeading(rows []numberRow, headed bool) (n int, best verdict) {
	// An instrument may write many settings, each with its name, before the numeric rows of its header.
	settings := max(slices.IndexFunc(rows, func(r numberRow) bool { return r.values != nil && r.words == 0 }), 0)
	for k := 1; k <= min(settings+maxHeaderRows, max(len(rows)-1, 1)); k++ {
		below := describe(rows[k:])
		v, weakest := isData, notData
		for i, r := range rows[:k] {
			s := below.compare(r)
			if i < k-1 {
				weakest = min(weakest, s.support(rows[k-1]))
			} else {
				v = s.verdict(headed || best == notData)
			}
		}
		// Rows that are in question after plain ones put the whole header in question.
		if v = min(v, weakest); v >= unclear || v == doubtful && best <= doubtful {
			n, best = k, v
		} else if v == doubtful && best == notData && n == k-1 {
			n, best = k, unclear
		}
	}
	if best == notData && n >= transientRows && n < len(rows) && movesOneWay(rows[n-transientRows:n+1]) {
		return n, unclear
	}
	return n, best
}

// movesOneWay reports whether every column rises, or falls, from each row to the next.
func movesOneWay(rows []numberRow) bool {
	for j := range rows[0].values {
		direction := math.Copysign(1, rows[1].at(j)-rows[0].at(j))
		for i := range rows[1:] {
			if !(direction*(rows[i+1].at(j)-rows[i].at(j)) > 0) {
				return false
			}
		}
	}
	return len(rows[0].values) > 0
}
