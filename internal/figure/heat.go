package figure

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"
)

// HeatMap is a sweep's results over two parameters.
type HeatMap struct {
	Title string
	X, Y  HeatAxis
	Cells [][]HeatCell // by y, then x
	// StartError ends the scale of errors, so that a trial on its way to
	// blowing up cannot stretch it.
	StartError float64
}

// HeatAxis is a parameter's values, rising, and how to write them.
type HeatAxis struct {
	Label  string
	Values []float64
	Ticks  []string
}

// Outcome is how the setting in a cell ended.
type Outcome int

// The outcomes. A cell's value is its passes if it converged, and else its error.
const (
	Untried Outcome = iota
	Converged
	FellShort // it stalled, or spent its budget
	Stopped   // early
	Diverged
)

// HeatCell is one setting's result.
type HeatCell struct {
	Kind  Outcome
	Value float64
	Best  bool
	// Loss says that a program logged the error, which may then differ only in its third digit.
	Loss bool
}

// Text is what to write in the cell.
func (c HeatCell) Text() string {
	var text string
	value := fmt.Sprintf("%.0e", c.Value)
	if size := math.Abs(c.Value); c.Loss && size >= 0.1 && size < 999 {
		value = fmt.Sprintf("%.3g", c.Value)
	}
	switch c.Kind {
	case Converged:
		text = fmt.Sprintf("%.1f", c.Value)
	case FellShort:
		text = value
	case Stopped:
		text = "(" + value + ")"
	case Diverged:
		text = "×"
	}
	if c.Best {
		return "*" + text
	}
	return text
}

// Legend explains the kinds of cell that the map has, by an example of each.
func (m HeatMap) Legend() []string { return m.legend("error when stopped early") }

// LegendSoFar is Legend for a sweep that is still going, in which a cell may only be waiting its turn.
func (m HeatMap) LegendSoFar() []string { return m.legend("error so far, or when stopped early") }

func (m HeatMap) legend(stopped string) []string {
	var legend []string
	cells := slices.Concat(m.Cells...)
	for kind, meaning := range []string{
		Converged: "passes to the tolerance", FellShort: "error at the end", Stopped: stopped, Diverged: "diverged",
	} {
		if i := slices.IndexFunc(cells, func(c HeatCell) bool { return c.Kind == Outcome(kind) }); i >= 0 && meaning != "" {
			legend = append(legend, strings.TrimPrefix(cells[i].Text(), "*")+" = "+meaning)
		}
	}
	if slices.ContainsFunc(cells, func(c HeatCell) bool { return c.Best }) {
		legend = append(legend, "* = best")
	}
	return legend
}

// Transposed returns the map with its axes exchanged.
func (m HeatMap) Transposed() HeatMap {
	turned := make([][]HeatCell, len(m.X.Values))
	for _, row := range m.Cells {
		for x, cell := range row {
			turned[x] = append(turned[x], cell)
		}
	}
	m.X, m.Y, m.Cells = m.Y, m.X, turned
	return m
}

// HeatScale colours a map's cells, on log scales that diverged cells have no
// part in. Passes get the colours and errors get greys, unless nothing converged.
type HeatScale struct {
	passes, errors interval
	// linear is for a program's losses, when some are negative.
	linear bool
}

func (s HeatScale) level(c HeatCell) float64 {
	if s.linear && c.Kind != Converged {
		return c.Value
	}
	return math.Log10(max(c.Value, 0))
}

// Scale returns the map's scale.
func (m HeatMap) Scale() HeatScale {
	const rounding = 1e-12
	cells := slices.Concat(m.Cells...)
	s := HeatScale{emptyInterval(), emptyInterval(), slices.ContainsFunc(cells, func(c HeatCell) bool { return c.Value < -rounding })}
	for _, c := range cells {
		switch c.Kind {
		case Converged:
			s.passes.include(s.level(c))
		case FellShort, Stopped:
			c.Value = min(c.Value, m.StartError)
			s.errors.include(s.level(c))
		}
	}
	// A difference of a few percent should not span a whole scale.
	if !s.passes.empty() {
		s.passes.high = max(s.passes.high, s.passes.low+math.Log10(2))
	}
	if !s.errors.empty() && !s.linear {
		s.errors.low = min(max(s.errors.low, s.errors.high-maxDecades), s.errors.high-1)
	}
	return s
}

// Coloured reports whether any cell has a place on the colour scale.
func (s HeatScale) Coloured() bool { return !s.passes.empty() || !s.errors.empty() }

// Heat returns a cell's place on its scale, from 0 for the best to 1, and
// whether that scale is the coloured one.
func (s HeatScale) Heat(c HeatCell) (heat float64, coloured bool) {
	span := s.errors
	switch c.Kind {
	case Untried, Diverged:
		return 1, false
	case Converged:
		span = s.passes
	}
	if level := s.level(c); span.low < span.high && !math.IsNaN(level) {
		heat = span.share(level)
	}
	return heat, c.Kind == Converged || s.passes.empty()
}

// Colours returns a cell's background, and a colour for text that reads on it.
func (s HeatScale) Colours(c HeatCell) (fill, text color.Color) {
	heat, coloured := s.Heat(c)
	switch {
	case c.Kind == Untried:
		return color.White, ink
	case c.Kind == Diverged:
		return color.White, okabeIto[1]
	case !coloured:
		return color.Gray{Y: uint8(0xa8 + heat*(0xf0-0xa8))}, ink
	case heat > 0.5:
		return heatColour(heat), color.White
	}
	return heatColour(heat), ink
}

// viridis is five points of the colour map of van der Walt and Smith, which
// reads in grey and to colour-blind eyes. The best is the brightest.
var viridis = [][3]float64{{253, 231, 37}, {94, 201, 98}, {33, 145, 140}, {59, 82, 139}, {68, 1, 84}}

func heatColour(heat float64) color.Color {
	at := heat * float64(len(viridis)-1)
	i := min(int(at), len(viridis)-2)
	mix := func(k int) uint8 { return uint8(viridis[i][k] + (at-float64(i))*(viridis[i+1][k]-viridis[i][k])) }
	return color.RGBA{mix(0), mix(1), mix(2), 0xff}
}
