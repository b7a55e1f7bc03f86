package table

import (
	"math"
	"slices"
)

// baseline sums up the rows with which a leading row is compared.
type baseline struct {
	rows    int
	atLeast [exactSteps + 1]int // rows by how regular their numbers are
	columns []columnRange
}

type columnRange struct {
	low, high    float64
	count, whole int
}

func describe(rows []numberRow) (b baseline) {
	for _, r := range rows {
		values := known(r.values)
		if len(values) == 0 {
			continue
		}
		if b.rows++; b.columns == nil {
			b.columns = slices.Repeat([]columnRange{{low: math.Inf(1), high: math.Inf(-1)}}, len(r.values))
		}
		for grade := range regularityOf(values) + 1 {
			b.atLeast[grade]++
		}
		for j, v := range r.values {
			if c := &b.columns[j]; !math.IsNaN(v) {
				*c = columnRange{min(c.low, v), max(c.high, v), c.count + 1, c.whole + oneIf(isWhole(v))}
			}
		}
	}
	return b
}

func known(values []float64) []float64 { return slices.DeleteFunc(slices.Clone(values), math.IsNaN) }

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}

// regularity grades the steps from each number of a row to the next.
type regularity int

const (
	irregular  regularity = iota
	monotone              // they go one way
	evenSteps             // each is within a tenth of the one before
	exactSteps            // they are equal
)

// regularityOf allows a few odd steps among many, as where a second detector takes over. The first of many
// values may be a corner cell.
func regularityOf(values []float64) regularity {
	if len(values) >= 6 {
		values = values[1:]
	}
	steps := len(values) - 1
	var up, down, uneven, inexact int
	for i := range steps {
		step := values[i+1] - values[i]
		if up, down = up+oneIf(step > 0), down+oneIf(step < 0); i > 0 {
			change := math.Abs((values[i]-values[i-1])/step - 1)
			uneven, inexact = uneven+oneIf(!(change <= 0.1)), inexact+oneIf(!(change <= 1e-6))
		}
	}
	switch {
	case steps < 2 || steps-max(up, down) > steps/10:
		return irregular
	case uneven > steps/5:
		return monotone
	case inexact > steps/5:
		return evenSteps
	}
	return exactSteps
}

// signs is how a row differs from those below it.
type signs struct {
	numberRow
	numbers int
	below   int  // rows
	far     bool // most of its numbers are well outside their columns' ranges
	ordered bool // they rise or fall
	rare    bool // ... and those of most rows below do not
	even    bool // they do so in even steps, and those of most rows below do not
	counts  bool // they are 0, 1, 2, … or 1, 2, 3, …
	years   bool // they are years in even steps, and those below are not
	codes   bool // they differ, and none is zero, unlike most initial states
	// wholeChance is how often a row like those below would have only whole numbers. It is 1 if this one has not.
	wholeChance float64
	allWhole    bool
}

func (b baseline) compare(r numberRow) signs {
	values := known(r.values)
	s := signs{numberRow: r, numbers: len(values), below: b.rows, wholeChance: 1}
	if len(values) == 0 || b.rows == 0 {
		return s
	}
	grade := regularityOf(values)
	s.ordered = grade >= monotone
	s.rare = s.ordered && len(values) >= 4 && 4*b.atLeast[monotone] <= b.rows
	s.even = grade >= evenSteps && 4*b.atLeast[grade] <= b.rows
	s.counts = (values[0] == 0 || values[0] == 1) && consecutive(values)
	s.codes = slices.Min(values) > 0 && slices.Min(values) < slices.Max(values)
	s.allWhole = !slices.ContainsFunc(values, func(v float64) bool { return !isWhole(v) })
	far, yearsBelow := 0, false
	for j, c := range b.columns {
		v := r.values[j]
		if math.IsNaN(v) || c.count == 0 {
			continue
		}
		// The range of a few values understates their spread.
		margin := (c.high - c.low) * max(1, 30/float64(c.count))
		if c.count == 2 {
			margin *= 10
		}
		yearsBelow = yearsBelow || isYear(c.low) && isYear(c.high)
		far += oneIf(margin > 0 && (v > c.high+margin || v < c.low-margin))
		if s.allWhole && 2*c.whole <= c.count {
			s.wholeChance *= float64(c.whole+1) / float64(c.count+2)
		}
	}
	s.far = 2*far > len(values)
	first, last := values[0], values[len(values)-1]
	s.years = !yearsBelow && s.allWhole && isYear(first) && isYear(last) && (s.even || len(values) == 2 && last > first && last <= first+10)
	return s
}

// whole reports whether the row has whole numbers where those below have fractions.
func (s signs) whole() bool { return s.wholeChance < 0.05 }

// isNames reports whether the row has text, and nothing else, where those below have numbers.
func (r numberRow) isNames() bool { return r.words > 0 && len(known(r.values)) == 0 }

// verdict judges the last row of a possible header. If headed is true, there are names above it already.
func (s signs) verdict(headed bool) verdict {
	switch {
	case s.isNames() && s.below > 0:
		return notData
	case s.words > 0 && (s.far || s.whole() || s.rare && (s.even || s.numbers >= 6)):
		return notData
	case s.words > 0 && (!headed || s.corner && s.allWhole && s.numbers >= 3):
		return unclear
	case 2*(s.numbers+s.words) < len(s.values):
		return isData
	case s.years && s.even, s.far && (s.even || s.rare && (!headed || s.numbers >= 6)):
		return notData
	case s.even && s.rare && s.numbers >= 8 && (!s.counts || s.whole()), !headed && s.even && s.rare && s.whole():
		return notData
	case s.far && s.rare, s.rare && s.numbers >= 12 && (!headed || !s.counts):
		return unclear
	case s.codes && s.wholeChance < 1e-4 && s.numbers >= 3+oneIf(headed) && (!headed || s.far || !s.ordered):
		return unclear
	case !headed && (s.years || s.ordered && (s.whole() || s.far && s.below >= 8)):
		return unclear
	case !headed && s.even && s.below >= 4 && (s.numbers >= 6 || s.rare && !s.allWhole):
		return unclear
	case s.numbers >= 2 && s.far && s.below >= 5, s.numbers >= 3 && s.codes && s.whole():
		return doubtful
	}
	return isData
}

// support returns the most that can be said of a header which has this row above its last one.
func (s signs) support(last numberRow) verdict {
	switch {
	case s.numbers == 0, s.words > 0, s.far, s.whole(), s.even && s.rare:
		return notData
	case last.isNames() && s.allWhole:
		return unclear
	}
	return isData
}
