package figure

import (
	"errors"
	"fmt"
	"image/color"
	"io"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/geotune/geotune/internal/safetext"
)

// writeTeXBoard writes a sweep's heat maps, one below another.
func writeTeXBoard(w io.Writer, b Board, width vg.Length, o Options) error {
	const mostCells = 32 * 32
	cells := 0
	for _, m := range b.Maps {
		cells += len(m.X.Values) * len(m.Y.Values)
	}
	if cells == 0 {
		return errors.New("a .tex holds a sweep's heat maps, and this sweep has none: export .pdf, .svg, .png or .csv")
	}
	if cells > mostCells {
		return fmt.Errorf("%d cells are too many for TeX: export .pdf, .svg or .png", cells)
	}
	t := &texPicture{options: o}
	corner := vg.Point{X: o.margin()}
	if !o.NoTitle {
		t.heading(region(draw.Canvas{}, corner, vg.Point{X: width}), safetext.Line(b.Title), safetext.Line(b.Subtitle))
		corner.Y -= headingHeight
	}
	for _, m := range b.Maps {
		t.caption("heading", corner.Sub(vg.Point{Y: 7}), fit(texHeading, m.Title, width))
		c := region(draw.Canvas{}, corner, vg.Point{X: width, Y: m.height()})
		t.heatMap(m, draw.Crop(c, texSlack, -barRoom, mapLegend, -mapTitle))
		corner.Y = c.Min.Y + 6
		for _, line := range wrap(documents.note(), strings.Join(m.Legend(), " · "), width) {
			t.caption("remark", corner, line)
			corner.Y -= legendLine
		}
	}
	return t.writeTo(w)
}

func (t *texPicture) heatMap(m HeatMap, c draw.Canvas) {
	axes := m.axes(c.Size(), t.options)
	area := axes.DataCanvas(c)
	toX, toY := axes.Transforms(&area)
	xs, ys, scale := m.X.edges(), m.Y.edges(), m.Scale()
	a := t.beginAxis(area.Rectangle, axes, m.X.Values[0] > 0, m.Y.Values[0] > 0, "axis on top")
	var best string
	for y, row := range m.Cells {
		for x, cell := range row {
			room := vg.Rectangle{Min: vg.Point{X: toX(xs[x]), Y: toY(ys[y])}, Max: vg.Point{X: toX(xs[x+1]), Y: toY(ys[y+1])}}
			outline := a.coordinate(room.Min) + " rectangle " + a.coordinate(room.Max)
			fill, pen := scale.Colours(cell)
			label := ""
			if documents.note().Width(cell.Text()) < room.Size().X && room.Size().Y > 8 {
				label = fmt.Sprintf(" node[callout, midway, text=%s] {%s}", t.colour(pen), texText(cell.Text()))
			}
			if cell.Kind != Untried {
				t.printf(`\fill[%s] %s%s;`, texColour(fill), outline, label)
			}
			if cell.Best {
				best = outline
			}
		}
	}
	if best != "" {
		t.printf(`\draw[very thick] %s; %% the best`, best)
	}
	t.printf(`\end{axis}`)
	if scale.Coloured() {
		t.colourBar(scale, box(vg.Point{X: area.Max.X + 8, Y: area.Min.Y}, 7, area.Size().Y))
	}
}

// texColour gives a colour in place, as hardly two cells share one.
func texColour(c color.Color) string {
	r, g, b, _ := c.RGBA()
	return fmt.Sprintf("color={rgb,255:red,%d;green,%d;blue,%d}", r>>8, g>>8, b>>8)
}

func (t *texPicture) colourBar(s HeatScale, bar vg.Rectangle) {
	t.printf("%% the colour bar")
	steps := float64(len(viridis) - 1)
	height := func(share float64) vg.Length { return bar.Min.Y + bar.Size().Y*vg.Length(share) }
	for i := 0.0; i < steps; i++ {
		t.printf(`\shade[bottom color=%s, top color=%s] %s rectangle %s;`,
			t.colour(heatColour(i/steps)), t.colour(heatColour((i+1)/steps)),
			t.at(vg.Point{X: bar.Min.X, Y: height(i / steps)}), t.at(vg.Point{X: bar.Max.X, Y: height((i + 1) / steps)}))
	}
	name, labels := s.barLabels()
	for i, label := range labels {
		share := float64(i) / float64(len(labels)-1)
		t.caption("words", vg.Point{X: bar.Max.X + 3, Y: height(share) - vg.Length(5*share)}, label)
	}
	t.caption("remark", vg.Point{X: bar.Min.X, Y: bar.Max.Y + 5}, name)
}
