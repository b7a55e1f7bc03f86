package chart

import (
	"fmt"
	"math"
	"strconv"
)

// Span is a stretch of an axis. The zero Span stands for the whole axis.
type Span struct{ From, To float64 }

// Scale maps a span of x onto columns.
type Scale struct {
	Span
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
func (s Scale) Zoom(factor, x float64, whole Span) Span {
	last := float64(s.Columns - 1)
	pivot := min(max(s.Place(max(x, s.From)), 0), last)
	return s.window(pivot-pivot/factor, last/factor, whole)
}

// Pan returns the span moved by some columns.
func (s Scale) Pan(columns float64, whole Span) Span {
	return s.window(columns, float64(s.Columns-1), whole)
}

// window returns the span of some columns, kept within the whole axis.
func (s Scale) window(first, width float64, whole Span) Span {
	const narrowest = 1e-6
	least, most := s.Place(whole.From), s.Place(whole.To)
	if !(width < (most-least)*(1-narrowest)) {
		return Span{}
	}
	first = max(min(first, most-width), least)
	span := Span{max(s.At(first), whole.From), s.At(first + width)}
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

// ladder maps the logarithm of y onto rows, numbered upwards from 0, so that
// every label stands on an exact decade: one comes each `rows` rows, `decades`
// decades from the last.
type ladder struct {
	decades, rows int
	bottom        int // the lowest row, counted from that of y = 1
	height        int
}

// newLadder fits the exponents from low to high into a height of at least 3,
// wasting as few rows as round labels allow.
func newLadder(low, high float64, height int) ladder {
	if high-low < 3 {
		low = math.Floor(low)
		high = max(math.Ceil(high), low+1)
	}
	closest := 1 + min(height/12, 1)
	var best ladder
	for _, decades := range []int{1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 30, 50, 100, 200, 400} {
		if best.rows > 0 && float64(decades) > (high-low)/2.9 {
			break // it would leave too few labels
		}
		for rows := min(height-1, int(float64(height*decades)/(high-low))); rows >= closest; rows-- {
			perDecade := float64(rows) / float64(decades)
			top := int(math.Round(high * perDecade))
			if top-int(math.Round(low*perDecade)) < height {
				gain := 1.04
				if rows > 8 { // labels so far apart must be worth it
					gain = 1.25
				}
				if best.rows == 0 || perDecade > gain*best.perDecade() {
					best = ladder{decades, rows, top - height + 1, height}
				}
				break
			}
		}
	}
	if best.rows == 0 {
		return ladder{400, 1, -height / 2, height}
	}
	return best
}

func (l ladder) perDecade() float64 { return float64(l.rows) / float64(l.decades) }

// row returns the row of an exponent, which may be beyond the plot.
func (l ladder) row(exponent float64) float64 {
	return math.Round(exponent*l.perDecade()) - float64(l.bottom)
}

func (l ladder) clamp(exponent float64) int {
	return int(min(max(l.row(exponent), 0), float64(l.height-1)))
}

// label returns the decade that stands on a row, if one does.
func (l ladder) label(row int) string {
	if row += l.bottom; row%l.rows == 0 {
		return fmt.Sprintf("1e%+03d", row/l.rows*l.decades)
	}
	return ""
}
