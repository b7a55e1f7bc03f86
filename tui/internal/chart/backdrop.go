package chart

import (
	"cmp"
	"image"
	"math"
	"slices"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/tui/internal/canvas"
)

// behind reports whether a line is part of the backdrop: a curve before
// smoothing, or that of a run that is not among the bright ones.
func (p *drawing) behind(s *plot.Series) bool { return s.Role == plot.Raw || p.outshone(s) }

func (p *drawing) outshone(s *plot.Series) bool {
	return len(p.Bright) > 0 && !p.Bright[s.ID] && s.ID != p.Selected
}

// backdrop dots the empty cells that some lines pass through.
func (p *drawing) backdrop(lines []*plot.Series, edges []float64) {
	if len(lines) == 0 {
		return
	}
	dot := '·'
	if p.area.ASCII() {
		dot = '.'
	}
	covered := make([]bool, p.scale.Columns*p.area.H)
	for _, s := range lines {
		cv := p.resample(s, edges)
		for x := range cv.lows {
			low, high := cv.lows[x], cv.highs[x]
			if middle := (cv.edges[x] + cv.edges[x+1]) / 2; math.IsNaN(low) {
				low = middle
				high = middle
			}
			if math.IsNaN(low) {
				continue
			}
			for y, bottom := p.y(high), p.y(low); y <= bottom; y++ {
				covered[y*p.scale.Columns+x] = true
			}
		}
	}
	for i := range covered {
		at := image.Pt(i%p.scale.Columns, i/p.scale.Columns)
		if covered[i] && p.area.Blank(at.X, at.Y, 1) && !slices.ContainsFunc(p.captions, at.In) {
			p.area.Set(at.X, at.Y, dot, faint)
		}
	}
}

// key names the measures of an overlay, in the corner that the curves leave most empty.
func (p *drawing) key() {
	const swatch = 3
	entries := p.shared.lines.Key()
	entries = entries[:min(len(entries), p.area.H)]
	if len(entries) < 2 || p.Compact {
		return
	}
	width := 0
	for _, entry := range entries {
		width = max(width, min(swatch+p.area.Width(entry.Label), p.scale.Columns/2))
	}
	right, bottom := p.scale.Columns-width-1, p.area.H-len(entries)
	corners := []image.Point{{right, 0}, {right, bottom}, {1, bottom}, {1, 0}, {right, bottom / 2}}
	corner := slices.MinFunc(corners, func(a, b image.Point) int {
		return cmp.Compare(p.ink(a, width, len(entries)), p.ink(b, width, len(entries)))
	})
	box := p.area.Sub(corner.X, corner.Y, width, len(entries))
	box.Fill(' ', canvas.Style{})
	for y, entry := range entries {
		style := muted
		if entry.Style >= 0 {
			style = canvas.Style{Ink: canvas.Series(entry.Style)}
		}
		box.Sub(0, y, swatch-1, 1).Fill(stroke(box, entry.Stroke)[level], style)
		box.Text(swatch, y, box.Fit(entry.Label, width-swatch), style)
	}
	p.captions = append(p.captions, image.Rect(corner.X-1, corner.Y, corner.X+width+1, corner.Y+len(entries)))
}

// ink counts the cells of a box that are drawn on.
func (p *drawing) ink(corner image.Point, width, height int) (count int) {
	for i := range width * height {
		if !p.area.Blank(corner.X+i%width, corner.Y+i/width, 1) {
			count++
		}
	}
	return count
}
