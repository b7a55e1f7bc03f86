package chart

import (
	"math"

	"github.com/geotune/geotune/internal/plot"
)

// A Braille cell is two dots across and four down. dotBits has their bits, by column.
var dotBits = [2][4]rune{{0x01, 0x02, 0x04, 0x40}, {0x08, 0x10, 0x20, 0x80}}

const blankBraille = 0x2800

// braille draws the curves in dots. A cell has one colour, that of the last curve through it.
func (p *drawing) braille() {
	cells, edges := make([]rune, p.scale.Columns*p.area.H), p.edges(2)
	dot := func(level float64) int {
		return min(max(int(math.Floor((float64(p.area.H)-0.5-p.ladder.place(level))*4)), 0), 4*p.area.H-1)
	}
	for i := range p.curves {
		fine, style := p.resample(p.curves[i].Series, edges), p.style(p.curves[i].Series)
		for x := range fine.lows {
			from, to := fine.edges[x], fine.edges[x+1]
			if math.IsNaN(from+to) || fine.Role == plot.Twin && x%2 == 1 {
				continue
			}
			// The dot at the far edge belongs to the next column.
			top, bottom := dot(from), dot(to)
			if top < bottom {
				bottom--
			} else if top > bottom {
				top, bottom = bottom+1, top
			}
			if fine.highs[x] > max(from, to) {
				top = min(top, dot(fine.highs[x]))
			}
			if fine.lows[x] < min(from, to) {
				bottom = max(bottom, dot(fine.lows[x]))
			}
			for y := top; y <= bottom; y++ {
				cell := &cells[y/4*p.scale.Columns+x/2]
				*cell |= dotBits[x%2][y%4]
				p.area.Set(x/2, y/4, blankBraille|*cell, style)
			}
		}
	}
}
