package figure

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/safetext"
)

// legend names the lines, inside the plot.
type legend struct {
	entries []legendEntry
	size    vg.Point
	font    Font
}

type legendEntry struct {
	style draw.LineStyle
	lines []string
}

const legendPadding, legendSwatch, legendLine vg.Length = 3, 21, 9.5

// legend lists, within a width, the measures of an overlay, and the runs if the options ask for them.
func (p panel) legend(width vg.Length) legend {
	l := legend{size: vg.Point{Y: 2 * legendPadding}, font: p.options.Font}
	add := func(style draw.LineStyle, label string) {
		entry := legendEntry{style, wrap(l.font.cell(), label, width-legendSwatch-3*legendPadding)}
		for _, line := range entry.lines {
			l.size.X = max(l.size.X, legendSwatch+3*legendPadding+l.font.cell().Width(line))
			l.size.Y += legendLine
		}
		l.entries = append(l.entries, entry)
	}
	key := p.lines.Key()
	if (p.options.Legend || p.options.NoTable) && (key == nil || len(p.ranked) > 1) {
		p.listRuns(add)
	}
	for _, entry := range key {
		style := p.options.lineStyle(max(entry.Style, 0), entry.Stroke, plot.Own)
		if entry.Style < 0 {
			style.Color = muted
		}
		add(style, safetext.Line(entry.Label))
	}
	return l
}

func (p panel) listRuns(add func(style draw.LineStyle, label string)) {
	runs := p.ranked
	if p.leaders == nil {
		runs = slices.SortedFunc(slices.Values(runs), func(a, b labelledRun) int { return a.ID - b.ID })
	}
	for _, r := range runs {
		label := r.label
		if spread := r.Spread(); spread.Seeds > 1 && spread.BlownUp > 0 {
			label += fmt.Sprintf(" (%d of %d diverged)", spread.BlownUp, spread.Seeds)
		}
		if !p.outshone(r.ID) {
			add(p.runStyle(r.Run), label)
		}
	}
	if p.leaders != nil {
		add(outshone, p.otherRuns())
	}
	if at := slices.IndexFunc(p.lines.Series, func(s plot.Series) bool { return s.Role == plot.Twin }); at >= 0 {
		add(p.lineStyle(&p.lines.Series[at]), "without the change")
	}
}

func (p panel) otherRuns() string { return fmt.Sprint(len(p.ranked)-len(p.leaders), " other runs") }

// place returns the box that covers the least ink, trying the corners first,
// and whether it covers none.
func (l legend) place(used *occupancy) (best vg.Rectangle, free bool) {
	const inset = 3
	slack := used.area.Size().Sub(l.size).Sub(vg.Point{X: 2 * inset, Y: 2 * inset})
	at := func(across, up vg.Length) vg.Rectangle {
		return box(used.area.Min.Add(vg.Point{X: inset + across*slack.X, Y: inset + up*slack.Y}), l.size.X, l.size.Y)
	}
	places := []vg.Rectangle{at(1, 1), at(0, 0), at(1, 0), at(0, 1)}
	for step := vg.Length(0.1); step < 0.95; step += 0.1 {
		places = append(places, at(0, step), at(1, 1-step), at(1-step, 1), at(step, 0))
	}
	best, least := places[0], math.MaxInt32
	for _, room := range places {
		if ink := used.inkIn(room); ink < least {
			best, least = room, ink
		}
	}
	return best, least == 0
}

func (l legend) draw(c draw.Canvas, room vg.Rectangle) {
	c.SetColor(color.White)
	c.Fill(room.Path())
	x, y := room.Min.X+legendPadding, room.Max.Y-legendPadding-legendLine+2
	for _, entry := range l.entries {
		c.StrokeLine2(entry.style, x, y+2.8, x+legendSwatch, y+2.8)
		for _, line := range entry.lines {
			c.FillText(l.font.cell(), vg.Point{X: x + legendSwatch + legendPadding, Y: y}, line)
			y -= legendLine
		}
	}
}
