package chart

import (
	"math"
	"strconv"

	"github.com/geotune/geotune/internal/plot"
)

// Scale maps a span of x onto columns.
type Scale struct {
	plot.Span
	Log     bool
	Columns int
}

func (s Scale) warp(x float64) float64 {
	if s.Log {
		return math.Log10(x)
	}
	return x
}

// Place returns x's column, with its fraction. Whole numbers are the middles of cells.
func (s Scale) Place(x float64) float64 {
	return (s.warp(x) - s.warp(s.From)) / (s.warp(s.To) - s.warp(s.From)) * float64(s.Columns-1)
}

// At is the inverse of Place.
func (s Scale) At(column float64) float64 {
	x := s.warp(s.From) + column/float64(s.Columns-1)*(s.warp(s.To)-s.warp(s.From))
	if s.Log {
		return math.Pow(10, x)
	}
	return x
}

// Column returns x's cell, and whether that is in view.
func (s Scale) Column(x float64) (int, bool) {
	place := math.Round(s.Place(x))
	if !(place >= 0 && place < float64(s.Columns)) {
		return 0, false
	}
	return int(place), true
}

// Zoom returns a span so many times narrower, in which x keeps its place.
func (s Scale) Zoom(factor, x float64, whole plot.Span) plot.Span {
	last := float64(s.Columns - 1)
	pivot := min(max(s.Place(max(x, s.From)), 0), last)
	return s.window(pivot-pivot/factor, last/factor, whole)
}

// Pan returns the span moved by some columns.
func (s Scale) Pan(columns float64, whole plot.Span) plot.Span {
	return s.window(columns, float64(s.Columns-1), whole)
}

// window returns the span of some columns, kept within the whole axis.
func (s Scale) window(first, width float64, whole plot.Span) plot.Span {
	const narrowest = 1e-6
	least, most := s.Place(whole.From), s.Place(whole.To)
	if !(width < (most-least)*(1-narrowest)) {
		return plot.Span{}
	}
	first = max(min(first, most-width), least)
	span := plot.Span{From: max(s.At(first), whole.From), To: s.At(first + width)}
	if span.To-span.From < narrowest*span.To {
		return s.Span
	}
	return span
}

// roundUp returns the least of some mantissas, times a power of ten, that is at least x.
func roundUp(x float64, mantissas ...float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, m := range mantissas {
		if m*power >= x*(1-1e-9) {
			return m * power
		}
	}
	return 10 * power
}

// ticks returns round values in the span, about a label apart.
func (s Scale) ticks() []float64 {
	const spacing = 7
	var ticks []float64
	room := float64(max(s.Columns/spacing, 2))
	if decades := s.warp(s.To) - s.warp(s.From); s.Log && decades >= 1.5 {
		for e := math.Ceil(s.warp(s.From) - 1e-9); e <= s.warp(s.To)+1e-9 && len(ticks) < s.Columns; e += math.Ceil(decades / room) {
			ticks = append(ticks, math.Pow(10, e))
			if 2*decades <= room {
				ticks = append(ticks, 3*math.Pow(10, e))
			}
		}
		return ticks
	}
	step := roundUp((s.To-s.From)/room, 1, 2, 5)
	for n := math.Ceil(s.From/step - 1e-9); n*step <= s.To+1e-9*step && len(ticks) < s.Columns; n++ {
		ticks = append(ticks, math.Abs(n*step))
	}
	return ticks
}

func tickLabel(x float64) string {
	switch {
	case x >= 1e6 && x < 1e12:
		return strconv.FormatFloat(x/1e6, 'g', 8, 64) + "M"
	case x >= 1e4 && x < 1e6:
		return strconv.FormatFloat(x/1e3, 'g', 8, 64) + "k"
	}
	return strconv.FormatFloat(x, 'g', 8, 64)
}
