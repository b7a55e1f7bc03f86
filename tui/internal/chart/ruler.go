package chart

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// ruler turns values into levels, whose whole numbers are fit to be labelled:
// the decades of a log scale, or the round units of a linear one.
type ruler struct {
	unit   float64 // zero on a log scale
	origin float64 // of a linear scale, in units
	// offset says that labels count units from the origin, as whole ones would not fit.
	offset    bool
	low, high float64 // the levels to show
}

const maxLevel, labelWidth = 400, gutter - 2

func logRuler(least, most float64) ruler {
	return ruler{low: math.Log10(least), high: math.Log10(most)}
}

func linearRuler(least, most float64) ruler {
	width := max(most/2-least/2, 1e-13*math.Abs(most)) * 2
	if !(width > 1e-300) {
		width = 1
	}
	r := ruler{unit: math.Pow(10, math.Floor(math.Log10(min(width, 1e308)/5)))}
	if math.Abs(least/r.unit) > 100 {
		r.origin = 100 * math.Floor(least/r.unit/100)
	}
	r.low, r.high = r.level(least), r.level(most)
	for level := int(r.low); level <= int(r.high)+1; level++ {
		r.offset = r.offset || len(r.label(level)) > labelWidth
	}
	return r
}

// level is finite even for zero and infinity. It is NaN for no value.
func (r ruler) level(y float64) float64 {
	if r.unit == 0 {
		y = math.Log10(max(y, 0))
	} else {
		y = y/r.unit - r.origin
	}
	return min(max(y, -maxLevel), maxLevel)
}

func (r ruler) label(level int) string {
	switch {
	case r.unit == 0:
		return fmt.Sprintf("1e%+03d", level)
	case r.offset:
		return strconv.Itoa(level)
	}
	return short((float64(level) + r.origin) * r.unit)
}

// note says how to read labels that are not the values themselves.
func (r ruler) note() string {
	if !r.offset {
		return ""
	}
	note := "labels × " + short(r.unit)
	switch origin := r.origin * r.unit; {
	case origin > 0:
		note += " + " + short(origin)
	case origin < 0:
		note += " − " + short(-origin)
	}
	return note
}

// short writes a round number in few characters.
func short(v float64) string {
	plain := strconv.FormatFloat(v+0, 'g', 14, 64)
	if len(plain) <= labelWidth {
		return plain
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', 13, 64), "e")
	power, _ := strconv.Atoi(exponent)
	if scientific := strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".") + "e" + strconv.Itoa(power); len(scientific) < len(plain) {
		return scientific
	}
	return plain
}
