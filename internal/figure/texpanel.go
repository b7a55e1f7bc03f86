package figure

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/geotune/geotune/internal/plot"
)

// What a figure may hold within pdflatex's usual memory, leaving room for the document.
const (
	texPoints      = 12000
	texCurvePoints = 600
	texCurves      = 600
)

// newTeXPicture shares the points among the curves of some panels.
func newTeXPicture(panels []panel, o Options) (*texPicture, error) {
	curves := 0
	for _, p := range panels {
		for _, s := range p.lines.Series {
			if curves++; len(s.Run.Seeds) > 0 {
				curves++
			}
		}
	}
	if curves > texCurves {
		const advice = "%d curves are too many for TeX's memory, which holds %d: show fewer, or export .pdf, .svg or .png"
		return nil, fmt.Errorf(advice, curves, texCurves)
	}
	return &texPicture{options: o, points: min(texPoints/max(curves, 1), texCurvePoints)}, nil
}

// writeTeXPanels writes rows of panels, each of a size.
func writeTeXPanels(w io.Writer, panels []panel, columns int, size vg.Point, o Options) error {
	t, err := newTeXPicture(panels, o)
	if err != nil {
		return err
	}
	for i, p := range panels {
		t.panel(p, texRegion(o, 0, i, columns, size), legend{})
	}
	return t.writeTo(w)
}

// writeTeXGrids writes each grid's cells, with one legend below them.
func writeTeXGrids(w io.Writer, grids []grid, columns int, size vg.Point, o Options) error {
	var cells []panel
	for _, g := range grids {
		cells = append(cells, g.cells...)
	}
	t, err := newTeXPicture(cells, o)
	if err != nil {
		return err
	}
	top := vg.Length(0)
	width := vg.Length(columns) * size.X
	for _, g := range grids {
		if !o.NoTitle {
			t.heading(texRegion(o, top, 0, 1, vg.Point{X: width}), g.whole.title, g.whole.subtitle)
			top -= headingHeight
		}
		lastRow := (len(g.cells) - 1) / columns * columns
		key := g.whole.legend(0.8 * width)
		for i, cell := range g.cells {
			var below legend
			if i == lastRow {
				below = key
			}
			t.panel(cell, texRegion(o, top, i, columns, size), below)
		}
		top = texRegion(o, top, lastRow, columns, size).Min.Y - 1.15*key.size.Y
		for _, note := range g.whole.notes {
			for _, line := range wrap(documents.note(), note, width) {
				top -= rowHeight
				t.caption("remark", vg.Point{X: o.margin(), Y: top}, line)
			}
		}
		top -= margin
	}
	return t.writeTo(w)
}

// texRegion is the room for a plot, by its place in rows that hang from a height.
func texRegion(o Options, top vg.Length, i, columns int, size vg.Point) draw.Canvas {
	corner := vg.Point{
		X: o.margin() + vg.Length(i%columns)*(size.X+2*o.margin()),
		Y: top - o.margin() - vg.Length(i/columns)*(size.Y+3*o.margin()),
	}
	return region(draw.Canvas{}, corner, size)
}

// panel writes a plot. A legend, if one is given, goes below it.
func (t *texPicture) panel(p panel, c draw.Canvas, below legend) {
	if !p.options.NoTitle {
		t.heading(c, p.title, p.subtitle)
	} else {
		t.caption("words", vg.Point{X: c.Min.X, Y: c.Max.Y - 7}, fit(documents.cell(), p.title, c.Size().X))
	}
	placed := p.arrange(draw.Crop(p.belowTitle(c), texSlack, -texSlack/2, 0, 0))
	area := placed.area.Rectangle
	key := placed.key
	keys := []string{"ymajorgrids"}
	if below.entries != nil {
		key = below
		keys = append(keys, "legend style={at={(0,0)}, anchor=north west, yshift="+t.length(-28)+"}")
	} else if key.entries != nil {
		x, y, anchor := outerCorner(placed.keyRoom, area)
		keys = append(keys, fmt.Sprintf("legend style={at={(%.2f,%.2f)}, anchor=%s}", x, y, anchor))
	}
	a := t.beginAxis(area, placed.plot, p.lines.LogX, p.lines.YScale != plot.Linear, keys...)
	for _, entry := range key.entries {
		lines := make([]string, len(entry.lines))
		for i, line := range entry.lines {
			lines[i] = texText(line)
		}
		t.printf(`\addlegendimage{%s}\addlegendentry{%s}`, t.lineStyle(entry.style), strings.Join(lines, `\\`))
	}
	a.curves(placed)
	t.printf(`\end{axis}`)
}

// outerCorner returns the corner of a box that is nearest a corner of the area, as shares of that and as an
// anchor. Text that is larger than we measured then grows inwards.
func outerCorner(room, area vg.Rectangle) (x, y vg.Length, anchor string) {
	corner := room.Min
	vertical, horizontal := "south", "west"
	if room.Min.X+room.Max.X > area.Min.X+area.Max.X {
		corner.X = room.Max.X
		horizontal = "east"
	}
	if room.Min.Y+room.Max.Y > area.Min.Y+area.Max.Y {
		corner.Y = room.Max.Y
		vertical = "north"
	}
	corner = corner.Sub(area.Min)
	return corner.X / area.Size().X, corner.Y / area.Size().Y, vertical + " " + horizontal
}

// curves writes the bands, the lines over them, and then the marks.
func (a texAxis) curves(p arranged) {
	level, hasTolerance := p.toleranceAt(a.area)
	if hasTolerance {
		a.printf(`\draw[tolerance] %s -- %s;`,
			a.coordinate(vg.Point{X: a.area.Min.X, Y: level}), a.coordinate(vg.Point{X: a.area.Max.X, Y: level}))
	}
	for i, c := range p.curves {
		if len(c.band) > 2 {
			a.table(p.describe(i)+": the range of its seeds", "band, fill="+a.colour(c.style.Color), c.band)
		}
	}
	var marks []mark
	for i, c := range p.curves {
		keys := a.lineStyle(c.style)
		if len(c.line) == 1 {
			keys += ", mark=*, mark options={solid}, mark size=1pt"
		}
		if len(c.line) > 0 {
			a.table(p.describe(i), keys, c.line)
		}
		if c.blownUp {
			a.printf(`\addplot[%s, solid, mark=x, mark size=4pt, forget plot] coordinates {%s}; %% it blew up`,
				a.lineStyle(c.style), a.coordinate(c.line[len(c.line)-1]))
		}
		marks = append(marks, c.marks...)
	}
	for _, c := range documents.placeCallouts(marks, p.used) {
		a.callout(c)
	}
	for _, m := range diamonds(marks) {
		a.printf(`\addplot[white, mark=diamond*, mark size=3.5pt, mark options={fill=%s}, forget plot] coordinates {%s};`,
			a.colour(m.color), a.coordinate(m.at))
	}
	if !hasTolerance {
		return
	}
	if corner, found := documents.placeLineLabel(level, p.toleranceLabel(), p.used); found {
		a.printf(`\node[remark] at %s {%s};`, a.coordinate(corner), texText(p.toleranceLabel()))
	}
}

func (a texAxis) callout(c callout) {
	end := c.end()
	anchor := "center"
	at := c.room.Min.Add(c.room.Size().Scale(0.5))
	switch end.X {
	case c.room.Min.X:
		anchor = "west"
		at.X = end.X
	case c.room.Max.X:
		anchor = "east"
		at.X = end.X
	}
	a.printf(`\draw[%s] %s -- %s;`, a.colour(c.color), a.coordinate(c.at), a.coordinate(end))
	a.printf(`\node[callout, anchor=%s, text=%s!75!black] at %s {%s};`,
		anchor, a.colour(c.color), a.coordinate(at), texText(c.label))
}

// describe names a line, for a comment.
func (p panel) describe(line int) string {
	s := p.lines.Series[line]
	name := fmt.Sprint("run ", s.ID)
	if i := slices.IndexFunc(p.ranked, func(r labelledRun) bool { return r.ID == s.ID }); i >= 0 {
		name += ", " + fit(documents.cell(), p.ranked[i].label, 300)
	}
	if len(p.lines.Overlaid()) > 0 {
		name += ": " + fit(documents.cell(), s.Y.NameIn(s.Run), 150)
	}
	roles := map[plot.Role]string{plot.Twin: ": its twin", plot.LostSeed: ": a lost seed", plot.Raw: ": unsmoothed"}
	return name + roles[s.Role]
}

func (a texAxis) table(comment, keys string, line []vg.Point) {
	a.printf("%% %s\n\\addplot[%s, forget plot] table[header=false] {", texText(comment), keys)
	for _, at := range thin(line, a.points) {
		x, y := a.values(at)
		a.printf("%s %s", x, y)
	}
	a.printf("};")
}
