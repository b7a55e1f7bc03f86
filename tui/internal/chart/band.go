package chart

import (
	"image"
	"math"
	"slices"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/tui/internal/canvas"
)

// bands shades the empty cells between each run's best and worst seeds. Where
// bands meet, that of the curve on top shows. Step lengths get none, as their
// noise would fill the plot.
func (p *drawing) bands() {
	if p.Y == plot.StepLength {
		return
	}
	var middles []float64
	shade := '░'
	if p.area.ASCII() {
		shade = ':'
	}
	for _, cv := range slices.Backward(p.curves) {
		if len(cv.Run.Seeds) == 0 || p.dimmed(cv.Series) {
			continue
		}
		for x := len(middles); x < p.scale.Columns; x++ {
			middles = append(middles, p.scale.At(float64(x)))
		}
		until, cut := p.Until[cv.ID]
		lows, highs := cv.Band(middles)
		for x := range lows {
			if math.IsNaN(lows[x]) || cut && p.X == plot.Passes && middles[x] > until {
				continue
			}
			for y, bottom := p.y(p.ladder.level(highs[x])), p.y(p.ladder.level(lows[x])); y <= bottom; y++ {
				if p.area.Blank(x, y, 1) && !slices.ContainsFunc(p.captions, image.Pt(x, y).In) {
					p.area.Set(x, y, shade, canvas.Style{Ink: canvas.Series(cv.Style)})
				}
			}
		}
	}
}
