package chart

import (
	"image"
	"math"
	"slices"
	"strconv"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/tui/internal/canvas"
)

// caption is text to put near a cell, wherever there is room.
type caption struct {
	x, y  int
	text  string
	style canvas.Style
}

// annotate marks forks, changes and the ends of curves, and then captions them.
func (p *drawing) annotate(axis canvas.Canvas) {
	var numbers, changes []caption
	for _, cv := range p.curves {
		changes = append(changes, p.markChanges(cv, axis)...)
	}
	for _, cv := range p.curves {
		if cv.endColumn >= 0 {
			y := p.y(cv.end)
			p.area.Set(cv.endColumn, y, p.head(cv), p.style(cv.Series))
			if number := strconv.Itoa(cv.ID); cv.Role == plot.Own {
				numbers = append(numbers, caption{cv.endColumn, y, number, p.style(cv.Series)})
			} else if cv.Role == plot.Twin && !p.dimmed(cv.Series) {
				changes = append(changes, caption{cv.endColumn - 1, y, number + " unchanged", muted})
			}
		}
	}
	if p.Compact {
		return
	}
	// Numbers that fit right after their curves go first, so that no two run together.
	var displaced []caption
	for _, n := range slices.Backward(numbers) {
		if p.area.Blank(n.x+1, n.y, len(n.text)) {
			p.area.Text(n.x+1, n.y, n.text, n.style)
		} else {
			displaced = append(displaced, n)
		}
	}
	for _, number := range displaced {
		p.place(number)
	}
	if !p.Crowded {
		for _, change := range changes {
			p.place(change)
		}
	}
}

func (p *drawing) head(cv curve) rune {
	switch row := p.ladder.row(cv.end); {
	case cv.Run.BlownUp():
		return '✗'
	case row >= float64(p.area.H):
		return '▲'
	case row < 0:
		return '▼'
	case cv.Role == plot.Twin:
		return '·'
	}
	return '●'
}

// markChanges returns captions for the marks that it draws, the latest first.
// Of quick nudges of one parameter, only the last is captioned.
func (p *drawing) markChanges(cv curve, axis canvas.Canvas) []caption {
	const crowded = 6
	if cv.Role != plot.Own || p.dimmed(cv.Series) {
		return nil
	}
	r, style := cv.Run, canvas.Style{Ink: canvas.Series(cv.Style)}
	locate := func(passes float64) (x, y int, ok bool) {
		if x, ok = p.scale.Column(p.X.At(r, passes)); ok && cv.endColumn >= 0 {
			x = min(x, cv.endColumn)
		}
		if !ok || math.IsNaN(cv.edges[x]) {
			return 0, 0, false
		}
		return x, p.y(cv.edges[x]), true
	}
	if x, y, ok := locate(r.ForkedAt); ok && r.ForkedAt > 0 {
		p.area.Set(x, y, '○', style)
	}
	var captions []caption
	captioned := map[string]int{}
	for _, change := range slices.Backward(cv.Changes()) {
		x, y, ok := locate(change.Passes)
		if !ok {
			continue
		}
		p.area.Set(x, y, '◆', style)
		axis.Set(x, 0, '▲', style)
		if later, seen := captioned[change.Name]; !seen || later-x > crowded {
			captions = append(captions, caption{x, y, change.Label(r.Spec()), style})
		}
		captioned[change.Name] = x
	}
	return captions
}

// place writes a caption in the nearest free cells, with a blank on each side.
func (p *drawing) place(c caption) {
	width := p.area.Width(c.text)
	for _, dy := range []int{0, -1, 1, -2, 2} {
		for _, x := range []int{c.x + 2, c.x + 3, c.x + 4, c.x + 5, c.x + 1, c.x - width - 1} {
			if after := min(1, p.area.W-x-width); after >= 0 && p.area.Blank(x-1, c.y+dy, 1+width+after) {
				p.area.Text(x, c.y+dy, c.text, c.style)
				p.captions = append(p.captions, image.Rect(x-1, c.y+dy, x+width+1, c.y+dy+1))
				return
			}
		}
	}
}
