package view

import (
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/widget"
)

// Picker is the list of what can be started.
type Picker struct{ Menu *widget.Menu }

func (p Picker) draw(f *frame, c canvas.Canvas) {
	menu := p.Menu
	whole := *menu // it keeps its size as its matches change
	if menu.Find != nil {
		whole.Items = menu.Find("")
	}
	width := min(c.W-2, 96)
	listRows := len(menuRows(&whole, true))
	c = c.Sub((c.W-width)/2, max(0, (c.H-listRows-8)/3), width, listRows+8)
	x := c.Text(0, 0, " geotune ", chosen)
	c.Text(x+1, 0, "Watch and steer optimizers on curved spaces", bold)

	query := c.Sub(c.Text(1, 1, "›", accent)+1, 1, c.W, 1)
	input(query, &menu.Query)
	if menu.Query.Empty() {
		query.Text(2, 0, "type to filter", muted)
	}

	const top, detailRows = 2, 3
	if len(menu.Items) == 0 {
		c.Sub(1, top, c.W-1, detailRows).Paragraph(0, menu.Empty, muted)
	}
	f.list(c.Sub(0, top, c.W, c.H-top-detailRows-1), menu)
	detail := c.Sub(1, c.H-detailRows, c.W-1, detailRows)
	if f.Notice.Text != "" {
		detail.Paragraph(0, f.Notice.Text, f.Notice.Tone.style())
		return
	}
	item, _ := menu.Selected()
	detail.Paragraph(0, item.Detail, normal)
}

// Loading is the progress of [State.Load].
type Loading struct{}

func (Loading) draw(f *frame, c canvas.Canvas) {
	width := min(c.W-4, 64)
	box := c.Sub((c.W-width)/2, c.H/2-3, width, 6).Box(f.Load.Title, accent)
	progress(box.Sub(0, 1, box.W, 2), *f.Load)
}

// progress draws a stage over a bar, which sweeps if its fraction is unknown.
func progress(c canvas.Canvas, p Progress) {
	c.Text(0, 0, p.Stage, normal)
	c.Row(1).Fill('░', faint)
	if p.Fraction >= 0 {
		c.Right(c.W, 0, " "+percent(min(p.Fraction, 1)), muted)
		c.Sub(0, 1, int(min(p.Fraction, 1)*float64(c.W)), 1).Fill('█', accent)
		return
	}
	const length = 8
	c.Sub((2*p.Ticks+length)%(c.W+length)-length, 1, length, 1).Fill('█', accent)
}
