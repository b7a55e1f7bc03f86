package chart

import (
	"math"
	"strings"

	"github.com/guptarohit/asciigraph"

	"github.com/geotune/geotune/tui/internal/canvas"
)

// The pieces of a line, in the order of the glyphs of a stroke.
const (
	level = iota
	upright
	downRight
	downLeft
	upRight
	upLeft
	noPiece
	pieces
)

// There are six strokes and seven colours, so a pair comes again only after 42 runs.
var (
	strokes = [][]rune{
		[]rune("─│╭╮╰╯"), []rune("╌╎┌┐└┘"), []rune("━┃┏┓┗┛"),
		[]rune("═║╔╗╚╝"), []rune("••••••"), []rune("++++++"),
	}
	asciiStrokes = [][]rune{
		[]rune("-|..''"), []rune("******"), []rune("======"),
		[]rune("~~~~~~"), []rune("%%%%%%"), []rune("++++++"),
	}
)

func stroke(c canvas.Canvas, style int) []rune {
	if c.ASCII() {
		return asciiStrokes[style%len(asciiStrokes)]
	}
	return strokes[style%len(strokes)]
}

// Swatch draws two cells of a run's line, for a legend.
func Swatch(c canvas.Canvas, x, y, style int) {
	for i := range 2 {
		c.Set(x+i, y, stroke(c, style)[level], canvas.Style{Ink: canvas.Series(style)})
	}
}

// asciigraph returns one string, so each curve is given private-use runes that
// say whose piece is where. That carries colours and strokes onto the canvas.
const firstToken = 0xF0000

func tokens(series int) asciigraph.CharSet {
	token := func(piece int) string { return string(rune(firstToken + series*pieces + piece)) }
	return asciigraph.CharSet{
		Horizontal: token(level), VerticalLine: token(upright),
		ArcDownRight: token(downRight), ArcDownLeft: token(downLeft),
		ArcUpRight: token(upRight), ArcUpLeft: token(upLeft),
		StartCap: token(noPiece), EndCap: token(noPiece),
	}
}

// plot draws the y axis and the curves. Values go to asciigraph as whole rows,
// which keeps its size and its labels exact.
func (p *plot) lines(c canvas.Canvas) {
	rows := p.ladder.height
	series, sets := [][]float64{{math.NaN()}}, []asciigraph.CharSet{{}} // it needs one, even with nothing to draw
	for i, cv := range p.curves {
		values := make([]float64, len(cv.edges))
		for j, e := range cv.edges {
			if values[j] = e; !math.IsNaN(e) {
				values[j] = float64(p.ladder.clamp(e))
			}
		}
		series, sets = append(series, values), append(sets, tokens(i))
	}
	text := asciigraph.PlotMany(series,
		asciigraph.Height(rows-1), asciigraph.LowerBound(0), asciigraph.UpperBound(float64(rows-1)),
		asciigraph.Offset(2), asciigraph.SeriesChars(sets...),
		asciigraph.YAxisValueFormatter(func(row float64) string {
			label := p.ladder.label(int(math.Round(row)))
			return strings.Repeat(" ", gutter-2-len(label)) + label
		}))

	for y, line := range strings.Split(text, "\n") {
		x := 0
		for _, r := range line {
			switch token := int(r - firstToken); {
			case x == gutter-1 && p.ladder.label(rows-1-y) == "":
				c.Set(x, y, '│', faint)
			case x == gutter-1:
				c.Set(x, y, '┤', faint)
			case r == ' ':
			case token < 0:
				c.Set(x, y, r, muted)
			case token%pieces != noPiece:
				run := p.curves[token/pieces].run
				c.Set(x, y, stroke(c, run.Style)[token%pieces], p.style(run))
			}
			x++
		}
	}
}

// spikes draws what a column's samples reach beyond its line.
func (p *plot) spikes(cv curve) {
	glyph := stroke(p.area, cv.run.Style)[upright]
	for x, low := range cv.lows {
		if math.IsNaN(low) {
			continue
		}
		left, right := p.y(cv.edges[x]), p.y(cv.edges[x+1])
		for y := min(p.y(cv.highs[x]), left); y <= max(p.y(low), left); y++ {
			if y < min(left, right) || y > max(left, right) {
				p.area.Set(x, y, glyph, p.style(cv.run))
			}
		}
	}
}
