package chart

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/guptarohit/asciigraph"

	"github.com/geotune/geotune/internal/plot"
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
	teeUp
	teeDown
	teeLeft
	teeRight
	cross
	noPiece
	pieces
)

// Six strokes, each plain or with one of six markers, tell 42 runs apart without colour.
var (
	strokes = [][]rune{
		[]rune("─│╭╮╰╯┴┬┤├┼"), []rune("╌╎┌┐└┘┴┬┤├┼"), []rune("━┃┏┓┗┛┻┳┫┣╋"),
		[]rune("═║╔╗╚╝╩╦╣╠╬"), []rune("╍│┍┑┕┙┷┯┥┝┿"), []rune("┈┇┎┒┖┚┸┰┨┠╂"),
	}
	asciiStrokes = [][]rune{
		[]rune("-|..''--||-"), []rune("***********"), []rune("==========="),
		[]rune("~~~~~~~~~~~"), []rune("%%%%%%%%%%%"), []rune("+++++++++++"),
	}
	markers, asciiMarkers = []rune("×■+□*△"), []rune("x#ov@&")
)

// marker returns the glyph that a style puts along its line, or zero.
func marker(c canvas.Canvas, style int) rune {
	at := style/len(strokes)%(len(markers)+1) - 1
	switch {
	case at < 0:
		return 0
	case c.ASCII():
		return asciiMarkers[at]
	}
	return markers[at]
}

func stroke(c canvas.Canvas, style int) []rune {
	if c.ASCII() {
		return asciiStrokes[style%len(asciiStrokes)]
	}
	return strokes[style%len(strokes)]
}

// glyphs returns the stroke of a curve.
func (p *drawing) glyphs(cv *curve) []rune {
	const thin, heavy = 0, 2
	switch {
	case cv.Role != plot.Own && p.area.ASCII():
		return []rune(".:.........")
	case cv.Role != plot.Own:
		return []rune("┄┆╭╮╰╯┴┬┤├┼")
	case !p.uniform(cv):
		return stroke(p.area, cv.Stroke)
	case cv.ID == p.Selected:
		return stroke(p.area, heavy)
	}
	return stroke(p.area, thin)
}

// uniform reports whether a curve gives up its own stroke and marker.
func (p *drawing) uniform(cv *curve) bool {
	return p.Crowded && !p.overlaid || p.dimmed(cv.Series) || cv.Role != plot.Own
}

// Swatch draws two cells of a run's line, for a legend.
func Swatch(c canvas.Canvas, x, y, style int) {
	line, ink := stroke(c, style)[level], canvas.Style{Ink: canvas.Series(style)}
	c.Set(x, y, line, ink)
	c.Set(x+1, y, cmp.Or(marker(c, style), line), ink)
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

// lines draws the y axis and the curves. Values go to asciigraph as whole rows,
// which keeps its size and its labels exact.
func (p *drawing) lines(c canvas.Canvas, curves []curve) {
	rows := p.ladder.height
	series, sets := [][]float64{{math.NaN()}}, []asciigraph.CharSet{{}} // it needs one, even with nothing to draw
	for i, cv := range curves {
		series, sets = append(series, cv.rows), append(sets, tokens(i))
	}
	text := asciigraph.PlotMany(series,
		asciigraph.Height(rows-1), asciigraph.LowerBound(0), asciigraph.UpperBound(float64(rows-1)),
		asciigraph.Offset(2), asciigraph.SeriesChars(sets...),
		asciigraph.YAxisValueFormatter(func(row float64) string {
			return fmt.Sprintf("%*.*s", gutter-2, gutter-2, p.ladder.label(int(math.Round(row))))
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
			default:
				p.piece(&p.curves[token/pieces], x-gutter, y, token%pieces)
			}
			x++
		}
	}
}

// piece draws one cell of a line, joined to any spike that leaves it.
func (p *drawing) piece(cv *curve, x, y, piece int) {
	if piece == level || piece == noPiece {
		if cv, piece = p.shareLevel(x, y), level; cv == nil {
			return
		}
	}
	above, below := p.reach(cv, x)
	switch up, down := above < y, below > y; {
	case piece == level && up && down:
		piece = cross
	case piece == level && up:
		piece = teeUp
	case piece == level && down:
		piece = teeDown
	case piece == downLeft && up, piece == upLeft && down:
		piece = teeLeft
	case piece == downRight && up, piece == upRight && down:
		piece = teeRight
	}
	const spacing = 4
	glyph := p.glyphs(cv)[piece]
	if x%spacing == 0 && piece != upright && !p.uniform(cv) {
		glyph = cmp.Or(marker(p.area, cv.Stroke), glyph)
	}
	p.area.Set(x, y, glyph, p.style(cv.Series))
}

// shareLevel returns a curve that runs level through a cell, if any does.
// Curves that coincide take turns, so that none vanishes under another.
func (p *drawing) shareLevel(x, y int) *curve {
	const turn = 2 // columns
	row, through := float64(p.area.H-1-y), make([]*curve, 0, 16)
	for i := range p.curves {
		if cv := &p.curves[i]; cv.rows[x] == row && cv.rows[x+1] == row {
			through = append(through, cv)
		}
	}
	if len(through) == 0 {
		return nil
	}
	// A dim line gives way to any other.
	dim := func(cv *curve) bool { return p.dimmed(cv.Series) || cv.Role != plot.Own }
	if !dim(through[len(through)-1]) {
		through = slices.DeleteFunc(through, dim)
	}
	for _, cv := range slices.Backward(through) {
		if top, bottom := p.reach(cv, x); top < bottom {
			return cv // or its spike would hang loose
		}
	}
	return through[len(through)-1-x/turn%len(through)]
}

// reach returns the first and last lines of a curve's samples in a column. Less
// than a row beyond the line is rounding, and no spike.
func (p *drawing) reach(cv *curve, x int) (top, bottom int) {
	high, low := max(cv.edges[x], cv.edges[x+1]), min(cv.edges[x], cv.edges[x+1])
	row := 1 / p.ladder.perLevel()
	if cv.highs[x] >= high+row {
		high = cv.highs[x]
	}
	if cv.lows[x] <= low-row {
		low = cv.lows[x]
	}
	return p.y(high), p.y(low)
}

// spikes draws what a column's samples reach beyond its line.
func (p *drawing) spikes(cv *curve) {
	glyph := p.glyphs(cv)[upright]
	for x := range cv.lows {
		if math.IsNaN(cv.lows[x] + cv.edges[x] + cv.edges[x+1]) {
			continue
		}
		for y, bottom := p.reach(cv, x); y <= bottom; y++ {
			p.area.Set(x, y, glyph, p.style(cv.Series))
		}
	}
}
