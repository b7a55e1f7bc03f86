package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/plot"
)

// fittedRuler is a ruler for values that are to fill the plot.
func fittedRuler(least, most float64, log bool) ruler {
	const narrow = 1.02 // a ratio within which a log scale is straight, and its labels would be long
	const limit = 1e300 // beyond which a range, or its inverse, would overflow
	lowest := -limit
	if log {
		lowest = 1 / limit
	}
	least = min(max(least, lowest), limit)
	most = min(max(most, lowest), limit)
	if most-least <= 1e-13*math.Abs(most) {
		pad := math.Abs(most) / 10
		if pad < 1/limit && !log {
			pad = 1
		}
		least -= pad
		most += pad
	}
	if log && most > narrow*least {
		return logRuler(least, most)
	}
	return linearRuler(least, most)
}

// fittedLadder puts a ruler's ends on the first and last rows, and round values on the rows nearest to them.
func fittedLadder(r ruler, height int, compact bool) ladder {
	l := ladder{ruler: r, height: height, labels: make([]string, height)}
	l.stretch = float64(height-1) / max(r.high-r.low, 1e-9)
	if !compact {
		l.labelRoundValues()
	}
	labelled := slices.DeleteFunc(slices.Clone(l.labels), func(label string) bool { return label == "" })
	if len(labelled) < 2 {
		clear(l.labels)
		l.labelEnds()
	}
	return l
}

func (l ladder) labelRoundValues() {
	count := min(max(l.height/2, 3), 10)
	if l.unit != 0 {
		for _, level := range plot.RoundValues(l.low, l.high, count) {
			l.labels[l.clamp(level)] = l.text(level, 13)
		}
		return
	}
	for _, value := range plot.RoundLogValues(math.Pow(10, l.low), math.Pow(10, l.high), count) {
		level := math.Log10(value)
		l.labels[l.clamp(level)] = l.text(level, 6)
	}
}

// labelEnds writes the values of the first and last rows, and of a middle one if there is room.
func (l ladder) labelEnds() {
	rows := []int{0, l.height - 1}
	if l.height >= 7 {
		rows = append(rows, l.height/2)
	}
	for _, row := range rows {
		for digits := 3 + l.sharedDigits(); digits > 0 && l.labels[row] == ""; digits-- {
			l.labels[row] = l.text(l.low+float64(row)/l.stretch, digits)
		}
	}
}

// sharedDigits counts the leading digits in which a ruler's values may not differ.
func (r ruler) sharedDigits() int {
	spread := math.Pow(10, r.high-r.low) - 1
	if r.unit != 0 {
		spread = (r.high - r.low) / math.Abs(r.high+r.origin)
	}
	return int(min(max(-math.Log10(spread), 0), labelWidth))
}

// text writes the value at a level to so many digits. It is empty if that is too wide for a label.
func (r ruler) text(level float64, digits int) string {
	value := level
	if r.unit == 0 {
		value = math.Pow(10, level)
	} else if !r.offset {
		value = (level + r.origin) * r.unit
	}
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'e', digits-1, 64), 64)
	if text := strings.Replace(short(value), "e-0", "e-", 1); len(text) <= labelWidth {
		return text
	}
	return ""
}
