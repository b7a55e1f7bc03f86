package table

import (
	"math"
	"regexp"
	"slices"
)

// A column is judged by at most countedRows rows, and not at all with fewer than minCountedRows.
const minCountedRows, countedRows = 20, 4096

// blockName confirms that a few rising levels are not classes or scores.
var blockName = regexp.MustCompile(`^(?i:epoch|block|trial|session|run|batch|fold|round|rep(licate|eat)?|cycle|` +
	`segment|episode)s?([-_. ].*)?$`)

// CountsRows reports whether a column counts or identifies its rows, rather than measuring them. At returns
// its value in a row, and its name may be "".
func CountsRows(rows int, at func(row int) float64, name string) bool {
	if rows < minCountedRows {
		return false
	}
	top, whole := wholeValues(min(rows, countedRows), 1, at)
	if !whole {
		return false
	}
	r := measureRhythm(top, 1)
	if r.years {
		return false
	}
	if r.counts || r.unixTime && r.sorted || identifies(top, name != "") || risesInBlocks(top, name) {
		return true
	}
	// Long blocks show only in rows from all over the table.
	step := (rows + countedRows - 1) / countedRows
	spread, whole := wholeValues(rows/step, step, at)
	return whole && step > 1 && risesInBlocks(spread, name)
}

// wholeValues returns the values of n rows a step apart, if all are whole and not negative.
func wholeValues(n, step int, at func(row int) float64) (values []float64, whole bool) {
	for i := range n {
		v := at(i * step)
		if !isWhole(v) || v < 0 {
			return nil, false
		}
		values = append(values, v)
	}
	return values, true
}

// identifies reports whether whole numbers are unlike counts and amounts, which also differ from row to row
// if they are large. Under a name that is not an identifier's, that takes more evidence.
func identifies(values []float64, named bool) bool {
	const glance = 40
	if first := values[:min(len(values), glance)]; 4*len(distinct(first)) < 3*len(first) {
		return false
	}
	levels := distinct(values)
	n := len(values)
	if len(levels) < n {
		// A sample may have been measured twice.
		return !named && 10*len(levels) >= 9*n && levels[len(levels)/10] >= 1e5
	}
	digits := func(v float64) float64 { return math.Floor(math.Log10(v)) + 1 }
	low, high := levels[0], levels[n-1]
	// So many repeats would come by chance in the middle half alone, of which there are none.
	chance := float64(n*n) / 8 / (levels[3*n/4] - levels[n/4])
	switch {
	case chance >= 4.5:
		return true
	case named:
		return digits(low) == digits(high) && digits(low) >= 6
	}
	return slices.IsSorted(values) || levels[n/10] >= 1e5 || digits(low) == digits(high) && digits(low) >= 4
}

func distinct(values []float64) []float64 {
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	return slices.Compact(sorted)
}

// risesInBlocks recognises 1, 1, 2, 2, 3, 3, …. Sorted classes have fewer levels, and sorted scores have
// blocks of very different lengths.
func risesInBlocks(values []float64, name string) bool {
	lengths := []int{1}
	var rise float64
	for i, v := range values[1:] {
		switch step := v - values[i]; {
		case step == 0:
			lengths[len(lengths)-1]++
		case step < 0, rise != 0 && step != rise:
			return false
		default:
			rise = step
			lengths = append(lengths, 1)
		}
	}
	if blockName.MatchString(name) {
		return len(lengths) >= 2
	}
	if len(lengths) < 5 || isYear(values[0]) {
		return false
	}
	inner := lengths[1 : len(lengths)-1]
	longest := slices.Max(inner)
	return 2*longest <= 3*slices.Min(inner) && 2*lengths[0] >= longest
}
