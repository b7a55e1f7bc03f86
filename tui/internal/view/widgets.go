package view

import (
	"strings"

	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/widget"
)

// dialogWidth is the room inside a menu, a form or a page.
const dialogWidth = 76

// input draws a line being edited. A long one scrolls, to keep the caret in view.
func input(c canvas.Canvas, in *widget.Input) {
	before, rest := in.AroundCaret()
	for len(before) > 0 && c.Width(string(before)) > c.W-2 {
		before = before[1:]
	}
	x := c.Text(0, 0, string(before), canvas.Style{Reverse: in.Fresh})
	if len(rest) > 0 {
		x = c.Text(x, 0, string(rest[0]), canvas.Style{Reverse: true})
		c.Text(x, 0, string(rest[1:]), normal)
	} else {
		c.Text(x, 0, "_", accent)
	}
}

// drawOver draws only the command. The body draws the question, where its messages go.
func (p *Prompt) drawOver(_ *frame, c canvas.Canvas) {
	if p.Command != "" {
		above := c.Sub(0, 0, c.W, c.H-2)
		above.Dim()
		savedCommand(above, p.Command)
	}
}

// question draws the question, and its help below.
func (p *Prompt) question(c canvas.Canvas) {
	if !p.Typed {
		c.Paragraph(0, p.Question, canvas.Style{Ink: canvas.Warning, Bold: true})
		return
	}
	input(c.Sub(c.Text(0, 0, p.Question, accent)+1, 0, c.W, 1), &p.Input)
	style := p.Help.Tone.style()
	if p.Help.Tone == Plain {
		style = muted
	}
	c.Paragraph(1, p.Help.Text, style)
}

// Menu is a menu in a box.
type Menu struct{ *widget.Menu }

func (m Menu) drawOver(f *frame, c canvas.Canvas) {
	const detailRows, searchRows = 2, 26 // a search keeps its size as its matches change
	c.Dim()
	menu := m.Menu
	rows := len(menu.Items)
	if menu.Find != nil {
		rows = searchRows
	}
	_, inside := dialog(c, menu.Title, dialogWidth, rows+1+detailRows)
	if menu.Find != nil {
		input(inside.Sub(inside.Text(1, 0, "›", accent)+1, 0, inside.W, 1), &menu.Query)
		inside.Row(1).Fill('─', faint)
		inside = inside.Sub(0, 2, inside.W, inside.H)
	}
	item, found := menu.Selected()
	if !found {
		inside.Sub(1, 0, inside.W, inside.H).Paragraph(0, menu.Empty, muted)
		return
	}
	f.list(inside.Sub(0, 0, inside.W, inside.H-detailRows-1), menu)
	inside.Sub(1, inside.H-detailRows, inside.W, detailRows).Paragraph(0, item.Detail, normal)
}

// Form is a form in a box.
type Form struct{ *widget.Form }

func (form Form) drawOver(f *frame, c canvas.Canvas) {
	const helpRows = 3
	c.Dim()
	labelWidth := 0
	_, inside := dialog(c, form.Title, dialogWidth, len(form.Fields)+1+helpRows)
	for _, field := range form.Fields {
		labelWidth = max(labelWidth, c.Width(field.Label))
	}
	room := inside.H - helpRows - 1
	first := firstShown(form.At, len(form.Fields), room)
	for i := first; i < min(len(form.Fields), first+room); i++ {
		field := &form.Fields[i]
		row := inside.Row(i - first)
		label := normal
		value := row.Sub(labelWidth+5, 0, row.W, 1)
		switch {
		case i != form.At:
			value.Text(0, 0, field.Value(), normal)
		case field.Choices != nil:
			row.Set(labelWidth+4, 0, '‹', accent)
			value.Set(value.Text(0, 0, field.Value(), chosen), 0, '›', accent)
		default:
			input(value, &field.Input)
		}
		if i == form.At {
			label, value = accent, value.Sub(2, 0, value.W, 1)
			row.Set(0, 0, '▸', accent)
		} else if i == first+room-1 && i < len(form.Fields)-1 {
			row.Set(0, 0, '↓', muted)
		}
		if field.Empty() {
			value.Text(0, 0, field.Blank, muted)
		}
		row.Text(2, 0, field.Label, label)
		f.zone(row, Zone{Target: OnField, Index: i})
	}
	if help := inside.Sub(0, inside.H-helpRows, inside.W, helpRows); form.Refusal != "" {
		help.Paragraph(0, form.Refusal, bad)
	} else {
		help.Paragraph(0, form.Fields[form.At].Help, muted)
	}
}

// firstShown returns where a list of count rows begins, so that one is in view.
func firstShown(at, count, room int) int { return max(0, min(at-room/2, count-room)) }

// menuRow is an item, the heading above it, or a blank.
type menuRow struct {
	item    int
	heading string
}

func menuRows(menu *widget.Menu, airy bool) []menuRow {
	var rows []menuRow
	for i, item := range menu.Items {
		if item.Heading != "" {
			if airy && i > 0 {
				rows = append(rows, menuRow{item: -1})
			}
			rows = append(rows, menuRow{-1, item.Heading})
		}
		rows = append(rows, menuRow{item: i})
	}
	return rows
}

func (f *frame) list(c canvas.Canvas, menu *widget.Menu) {
	rows := menuRows(menu, true)
	if len(rows) > c.H {
		rows = menuRows(menu, false)
	}
	at, nameWidth := 0, 0
	for y, row := range rows {
		if row.item == menu.At {
			at = y
		}
		if row.item >= 0 {
			nameWidth = max(nameWidth, c.Width(menu.Items[row.item].Name))
		}
	}
	nameWidth = min(nameWidth, c.W-16)
	first := firstShown(at, len(rows), c.H)
	for y, row := range rows[first:min(len(rows), first+c.H)] {
		if row.item < 0 {
			c.Text(1, y, row.heading, bold)
			continue
		}
		item, nameStyle, textStyle := menu.Items[row.item], canvas.Style{Ink: canvas.Accent}, muted
		if row.item == menu.At {
			nameStyle, textStyle = chosen, normal
			c.Set(1, y, '▸', accent)
		}
		name := c.Fit(item.Name, nameWidth)
		c.Text(2, y, " "+name+strings.Repeat(" ", nameWidth-c.Width(name)+1), nameStyle)
		c.Sub(0, 0, c.Right(c.W, y, item.Key, bold), c.H).Text(nameWidth+5, y, item.Text, textStyle)
		f.zone(c.Row(y), Zone{Target: OnItem, Index: row.item})
	}
	if first+c.H < len(rows) {
		c.Set(0, c.H-1, '↓', muted)
	}
	if first > 0 {
		c.Set(0, 0, '↑', muted)
	}
}
