package chart

import (
	"image"
	"math"
	"slices"
	"strconv"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/tui/internal/canvas"
)

// annotate marks forks, changes and the ends of curves, and then captions them.
func (p *drawing) annotate(axis canvas.Canvas) {
	var numbers, changes, twins []caption
	for i := range p.curves {
		changes = append(changes, p.markChanges(&p.curves[i], axis)...)
	}
	for i := range p.curves {
		cv := &p.curves[i]
		if cv.endColumn < 0 {
			continue
		}
		end := caption{curve: cv, at: image.Pt(cv.endColumn, p.y(cv.end)), style: p.style(cv.Series)}
		p.area.Set(end.at.X, end.at.Y, p.head(*cv), end.style)
		if number := strconv.Itoa(cv.ID); cv.Role == plot.Own {
			end.texts = []string{number}
			end.reach = 8
			numbers = append(numbers, end)
		} else if cv.Role == plot.Twin && !p.dimmed(cv.Series) {
			end.texts = []string{number + " kept " + cv.Kept, "kept " + cv.Kept, cv.Kept}
			end.reach = 24
			twins = append(twins, end)
		}
	}
	if p.Compact {
		return
	}
	// Numbers that fit right after their curves go first, so that no two run together.
	var displaced []caption
	for _, n := range slices.Backward(numbers) {
		if p.area.Blank(n.at.X+1, n.at.Y, len(n.texts[0])) {
			p.area.Text(n.at.X+1, n.at.Y, n.texts[0], n.style)
		} else {
			displaced = append(displaced, n)
		}
	}
	for _, number := range displaced {
		p.place(number)
	}
	if p.Crowded {
		return
	}
	for _, change := range slices.Backward(changes) { // the selected run's latest first
		p.place(change)
	}
	for _, twin := range slices.Backward(twins) {
		p.place(twin)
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

// markChanges returns captions for the marks that it draws.
func (p *drawing) markChanges(cv *curve, axis canvas.Canvas) []caption {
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
	var diamonds []image.Point
	for _, burst := range cv.Bursts() {
		x, y, ok := locate(burst.Passes())
		if !ok {
			continue
		}
		p.area.Set(x, y, '◆', style)
		axis.Set(x, 0, '▲', style)
		texts := []string{burst.Label(r.Spec())}
		if last := burst[len(burst)-1].Label(r.Spec()); last != texts[0] {
			texts = append(texts, "…"+last)
		}
		captions = append(captions, caption{curve: cv, at: image.Pt(x, y), texts: texts, reach: 12, style: style})
		diamonds = append(diamonds, image.Pt(x, y))
	}
	for i := range captions {
		captions[i].rivals = diamonds
	}
	return captions
}
