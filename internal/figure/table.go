package figure

import (
	"strconv"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	rowHeight   vg.Length = 11
	rankWidth   vg.Length = 14
	swatchWidth vg.Length = 27
	columnGap   vg.Length = 8
)

// table is a ranking. Its first column takes the width that the others leave,
// and wraps; the others are aligned right. If they leave too little, they go
// on a line of their own.
type table struct {
	width  vg.Length
	font   Font
	header []string
	rows   []tableRow
	notes  []string // below the rows
}

type tableRow struct {
	number int // or zero for none
	swatch *draw.LineStyle
	cells  []string
}

// columns returns where the first column starts, and where each one ends.
func (t table) columns() (start vg.Length, ends []vg.Length) {
	start, ends = rankWidth, make([]vg.Length, len(t.header))
	if len(t.rows) > 0 && t.rows[0].swatch != nil {
		start += swatchWidth
	}
	end := t.width
	for i := len(ends) - 1; i >= 0; i-- {
		ends[i] = end
		width := t.font.cell().Width(t.header[i])
		for _, row := range t.rows {
			if i > 0 {
				width = max(width, t.font.cell().Width(row.cells[i]))
			}
		}
		end -= width + columnGap
	}
	return start, ends
}

// labelWidth returns the room for the first column, and whether it has lines of its own.
func (t table) labelWidth() (width vg.Length, stacked bool) {
	const narrowest = 50
	start, ends := t.columns()
	beside, above := ends[0]-start, t.width-start
	if beside < narrowest || t.labelLines(above)+len(t.rows) < t.labelLines(beside) {
		return above, true
	}
	return beside, false
}

func (t table) labelLines(width vg.Length) (lines int) {
	for _, row := range t.rows {
		lines += len(wrap(t.font.cell(), row.cells[0], width))
	}
	return lines
}

func (t table) noteLines() (lines []string) {
	for _, note := range t.notes {
		lines = append(lines, wrap(t.font.note(), note, t.width)...)
	}
	return lines
}

func (t table) height() vg.Length {
	if t.header == nil {
		return 0
	}
	width, stacked := t.labelWidth()
	lines := 1 + t.labelLines(width) + len(t.noteLines())
	if stacked {
		lines += len(t.rows)
	}
	return vg.Length(lines)*rowHeight + 6
}

// draw hangs the table from its top left corner.
func (t table) draw(c draw.Canvas, corner vg.Point) {
	if t.header == nil {
		return
	}
	start, ends := t.columns()
	y := corner.Y - rowHeight - 1
	width, stacked := t.labelWidth()
	figures := func(style text.Style, cells []string) {
		for i := 1; i < len(cells); i++ {
			c.FillText(aligned(style, text.XRight, text.YBottom), vg.Point{X: corner.X + ends[i], Y: y}, cells[i])
		}
	}
	c.StrokeLine2(hairline(muted), corner.X, y-3.5, corner.X+t.width, y-3.5)
	if figures(t.font.style(8, muted), t.header); !stacked {
		c.FillText(t.font.style(8, muted), vg.Point{X: corner.X + start, Y: y}, t.header[0])
	}
	y -= rowHeight + 2
	for _, row := range t.rows {
		if row.number > 0 {
			c.FillText(t.font.style(8, muted), vg.Point{X: corner.X, Y: y}, strconv.Itoa(row.number))
		}
		if row.swatch != nil {
			c.StrokeLine2(*row.swatch, corner.X+rankWidth-2, y+2.8, corner.X+start-4, y+2.8)
		}
		if !stacked {
			figures(t.font.cell(), row.cells)
		}
		for _, line := range wrap(t.font.cell(), row.cells[0], width) {
			c.FillText(t.font.cell(), vg.Point{X: corner.X + start, Y: y}, line)
			y -= rowHeight
		}
		if stacked {
			figures(t.font.cell(), row.cells)
			y -= rowHeight
		}
	}
	for _, line := range t.noteLines() {
		c.FillText(t.font.note(), vg.Point{X: corner.X, Y: y}, line)
		y -= rowHeight
	}
}
