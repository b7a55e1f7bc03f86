package plot

import (
	"math"
	"slices"
	"strconv"

	"github.com/geotune/geotune/internal/series"
	"github.com/geotune/geotune/internal/trace"
)

// YScale is how the values of a measure are spaced.
type YScale int

// The scales.
const (
	// Auto is Log for losses and errors, Linear for the likes of accuracy, and
	// goes by the range of other values. A [Plot] has the one that it came to.
	Auto YScale = iota
	// Log gives way to Linear when a program logs negative values.
	Log
	Linear
	// AboveBest is the log of the distance above the least value on the plot,
	// for a loss that levels off.
	AboveBest
)

// YScaleNames has the name of each scale, in flags and saved files.
var YScaleNames = []string{Auto: "auto", Log: "log", Linear: "linear", AboveBest: "above-best"}

// NextScale goes from the automatic scale through the others that the runs can have, and back.
func NextScale(runs []trace.Run, axes Axes) YScale {
	shown := func(scale YScale) YScale {
		axes.YScale = scale
		return New(runs, axes).YScale
	}
	if axes.YScale == AboveBest {
		return Auto
	}
	for next := axes.YScale + 1; next < AboveBest; next++ {
		if shown(next) == next && shown(Auto) != next {
			return next
		}
	}
	return AboveBest
}

// settleScale chooses an automatic scale, finds the best value for AboveBest,
// and leaves a log scale that could not show a program's values.
func (p *Plot) settleScale() {
	const (
		rounding = 1e-12
		wide     = 1e3 // a ratio of values that a linear scale would not show
	)
	if p.YScale == Linear {
		return
	}
	least, most := math.Inf(1), math.Inf(-1)
	lines := p.all()
	for _, s := range lines {
		if p.YScale != AboveBest && !s.logged {
			continue
		}
		for i := range s.Samples {
			y := s.Of(&s.Samples[i])
			if y < least && y >= -math.MaxFloat64 {
				least = y
			}
			if y > most && y <= math.MaxFloat64 {
				most = y
			}
		}
	}
	switch {
	case p.YScale == AboveBest && !math.IsInf(least, 0):
		for _, s := range lines {
			s.floor = least
		}
	case p.YScale == AboveBest:
	case least < -rounding:
		p.YScale = Linear
	case p.YScale == Log:
	case p.goes(series.Higher), !p.goes(series.Lower) && least <= most && (least <= 0 || most < wide*least):
		p.YScale = Linear
	default:
		p.YScale = Log
	}
}

// goes reports whether any line is meant to go that way. What geotune measures always falls.
func (p *Plot) goes(direction series.Direction) bool {
	var judged []string
	for i := range p.Series {
		s := &p.Series[i]
		name := Error.Label()
		if s.logged {
			name = s.Y.NameIn(s.Run)
		}
		if awaitsValues(s.Run) || slices.Contains(judged, name) {
			continue
		}
		judged = append(judged, name)
		if !s.logged && direction == series.Lower || s.logged && s.Y.Direction(s.Run) == direction {
			return true
		}
	}
	return false
}

// Fitted reports whether the values are all programs' own. Their axis then fits
// them, where that of geotune's errors spans whole decades down to a tolerance.
func (p Plot) Fitted() bool {
	fitted := false
	for i := range p.Series {
		s := &p.Series[i]
		if awaitsValues(s.Run) {
			continue
		}
		if !s.logged || !s.Run.LogsItsError() {
			return false
		}
		fitted = true
	}
	return fitted
}

// RoundValues returns the multiples within a range of 1, 2 or 5 times a power of ten: as many as it can, up to a count.
func RoundValues(least, most float64, count int) []float64 {
	if !(most > least && most-least <= math.MaxFloat64) {
		return nil
	}
	power := int(math.Floor(math.Log10((most - least) / float64(count))))
	for _, multiple := range []float64{1, 2, 5, 10, 20} {
		step := multiple * math.Pow10(power)
		first := math.Ceil(least/step - 1e-9)
		if found := math.Floor(most/step+1e-9) - first + 1; found <= float64(count) {
			var values []float64
			for i := range int(found) {
				values = append(values, tidy((first+float64(i))*step))
			}
			return values
		}
	}
	return nil
}

// RoundLogValues is [RoundValues] for a log scale, on which they are spread about evenly.
func RoundLogValues(least, most float64, count int) []float64 {
	if !(least > 0 && most <= math.MaxFloat64) {
		return nil
	}
	if most < 5*least {
		return RoundValues(least, most, count)
	}
	within := func(every int, mantissas ...float64) (values []float64) {
		for power := int(math.Floor(math.Log10(least))); float64(power) <= math.Log10(most)+1e-9; power++ {
			for _, mantissa := range mantissas {
				if v := tidy(mantissa * math.Pow10(power)); power%every == 0 && v >= least && v <= most {
					values = append(values, v)
				}
			}
		}
		return values
	}
	for _, mantissas := range [][]float64{{1, 1.5, 2, 3, 5, 7}, {1, 2, 5}, {1, 3}} {
		if values := within(1, mantissas...); len(values) <= count {
			return values
		}
	}
	for every := 1; ; every++ {
		if values := within(every, 1); len(values) <= count {
			return values
		}
	}
}

// tidy drops the rounding error of a product.
func tidy(v float64) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', 13, 64), 64)
	return v + 0
}
