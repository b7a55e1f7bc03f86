package figure

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	gplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/geotune/geotune/internal/safetext"
)

const (
	boardWidth vg.Length = 400
	barRoom    vg.Length = 52 // for the colour bar and its labels
	mapTitle   vg.Length = 13
	mapLegend  vg.Length = 18
)

// Board is a sweep's heat maps and leaderboard.
type Board struct {
	Title, Subtitle string
	Maps            []HeatMap
	Header          []string
	Rows            []BoardRow
}

// BoardRow is a line of the leaderboard.
type BoardRow struct {
	Rank  int
	Cells []string
}

// WriteBoard draws the heat maps above the leaderboard, as "png", "svg" or "pdf", or the maps alone as "tex".
func WriteBoard(w io.Writer, format string, b Board, o Options) error {
	if len(b.Rows) == 0 {
		return errors.New("no setting has been run, so there is nothing to draw")
	}
	if o = o.forPanels(1); format == "tex" {
		o = o.forTeX(false)
	}
	if _, _, err := o.arrange(1); err != nil {
		return err
	}
	width, margin := boardWidth, o.margin()
	if o.Width > 0 {
		width = vg.Length(o.Width/o.scale()) - 2*margin
	}
	if format == "tex" {
		return writeTeXBoard(w, b, width, o)
	}
	var ranking table
	if !o.NoTable || len(b.Maps) == 0 {
		ranking = table{width: width, font: o.Font, header: b.Header}
		for _, row := range b.Rows {
			ranking.rows = append(ranking.rows, tableRow{number: row.Rank, cells: row.Cells})
		}
	}
	size := vg.Point{X: width + 2*margin, Y: ranking.height() + 2*margin}
	if !o.NoTitle {
		size.Y += headingHeight
	}
	for _, m := range b.Maps {
		size.Y += m.height()
	}
	return render(w, format, size, o, func(c draw.Canvas) {
		if c = draw.Crop(c, margin, -margin, margin, -margin); !o.NoTitle {
			c = o.Font.drawHeading(c, safetext.Line(b.Title), safetext.Line(b.Subtitle))
		}
		corner := vg.Point{X: c.Min.X, Y: c.Max.Y}
		for _, m := range b.Maps {
			m.draw(region(c, corner, vg.Point{X: width, Y: m.height()}), o)
			corner.Y -= m.height()
		}
		ranking.draw(c, corner)
	})
}

func (m HeatMap) height() vg.Length {
	const axisRoom, perRow = 30, 26
	return mapTitle + mapLegend + axisRoom + min(max(perRow*vg.Length(len(m.Y.Values)), 48), 240)
}

func (m HeatMap) draw(c draw.Canvas, o Options) {
	title, small := bold(o.Font.style(9, ink)), o.Font.note()
	c.FillText(title, vg.Point{X: c.Min.X, Y: c.Max.Y - 7}, fit(title, m.Title, c.Size().X))
	legend := []string{strings.Join(m.Legend(), "  ·  ")}
	if small.Width(legend[0]) > c.Size().X {
		legend = wrap(small, legend[0], c.Size().X)
	}
	for i, line := range legend {
		c.FillText(small, vg.Point{X: c.Min.X, Y: c.Min.Y + 7 + 8*vg.Length(len(legend)-1-i)}, line)
	}
	c = draw.Crop(c, 0, -barRoom, mapLegend+8*vg.Length(len(legend)-1), -mapTitle)
	axes := m.axes(c.Size(), o)
	axes.Add(heatPlotter{m, o.Font})
	axes.Draw(c)
}

// axes returns the map's empty axes, with the ticks that fit a size.
func (m HeatMap) axes(size vg.Point, o Options) *gplot.Plot {
	xs, ys := m.X.edges(), m.Y.edges()
	xLabel, yLabel := o.labels(m.X.Label, m.Y.Label)
	axes := o.Font.newPlot(xLabel, yLabel, interval{xs[0], xs[len(xs)-1]}, interval{ys[0], ys[len(ys)-1]})
	widest := vg.Length(0)
	for _, tick := range m.X.Ticks {
		widest = max(widest, axes.X.Tick.Label.Width(tick))
	}
	axes.X.Tick.Marker = m.X.ticks(float64((widest + 4) / (size.X - 50)))
	axes.Y.Tick.Marker = m.Y.ticks(float64(9 / (size.Y - 30)))
	return axes
}

// places returns where the values go: at their exponents, or for a switch at 0 and 1.
func (a HeatAxis) places() []float64 {
	places := slices.Clone(a.Values)
	for i := 0; i < len(places) && a.Values[0] > 0; i++ {
		places[i] = math.Log10(places[i])
	}
	return places
}

// edges returns the cells' boundaries, halfway between the places.
func (a HeatAxis) edges() []float64 {
	places := a.places()
	last := len(places) - 1
	if places[0] == places[last] {
		return []float64{places[0] - 0.5, places[0] + 0.5}
	}
	edges := []float64{1.5*places[0] - 0.5*places[1]}
	for i := range last {
		edges = append(edges, (places[i]+places[i+1])/2)
	}
	return append(edges, 1.5*places[last]-0.5*places[last-1])
}

// ticks labels the values that lie at least this share of the axis apart.
func (a HeatAxis) ticks(apart float64) gplot.ConstantTicks {
	var ticks gplot.ConstantTicks
	edges, labelled := a.edges(), math.Inf(-1)
	for i, place := range a.places() {
		if a.Ticks[i] != "" && place-labelled >= apart*(edges[len(edges)-1]-edges[0]) {
			ticks, labelled = append(ticks, gplot.Tick{Value: place, Label: a.Ticks[i]}), place
		}
	}
	return ticks
}

type heatPlotter struct {
	HeatMap
	font Font
}

// Plot implements [gplot.Plotter].
func (m heatPlotter) Plot(c draw.Canvas, axes *gplot.Plot) {
	toX, toY := axes.Transforms(&c)
	xs, ys, scale := m.X.edges(), m.Y.edges(), m.Scale()
	var best []vg.Point
	for y, row := range m.Cells {
		for x, cell := range row {
			room := vg.Rectangle{Min: vg.Point{X: toX(xs[x]), Y: toY(ys[y])}, Max: vg.Point{X: toX(xs[x+1]), Y: toY(ys[y+1])}}
			fill, pen := scale.Colours(cell)
			c.FillPolygon(fill, corners(room))
			size, style := room.Size(), aligned(m.font.style(7.5, pen), text.XCenter, text.YCenter)
			centre := room.Min.Add(size.Scale(0.5))
			if cell.Kind == Diverged {
				r := min(size.X/3, size.Y/3, 2.8)
				c.StrokeLine2(hairline(pen), centre.X-r, centre.Y-r, centre.X+r, centre.Y+r)
				c.StrokeLine2(hairline(pen), centre.X-r, centre.Y+r, centre.X+r, centre.Y-r)
			} else if style.Width(cell.Text())+2 < size.X && size.Y > 8 {
				c.FillText(style, centre, cell.Text())
			}
			if cell.Best {
				best = corners(room)
			}
		}
	}
	if best != nil {
		c.StrokeLines(draw.LineStyle{Color: ink, Width: 1.2}, append(best, best[:2]...))
	}
	if scale.Coloured() {
		scale.drawBar(c, m.font, box(vg.Point{X: c.Max.X + 8, Y: c.Min.Y}, 7, c.Size().Y))
	}
}

func corners(r vg.Rectangle) []vg.Point {
	return []vg.Point{r.Min, {X: r.Max.X, Y: r.Min.Y}, r.Max, {X: r.Min.X, Y: r.Max.Y}}
}

// drawBar draws the colour scale, with the best at the bottom.
func (s HeatScale) drawBar(c draw.Canvas, f Font, bar vg.Rectangle) {
	const steps = 48
	height := bar.Size().Y
	for i := range steps {
		// Each step is painted to the top, so that no seam shows.
		step := bar
		step.Min.Y += height * vg.Length(i) / steps
		c.FillPolygon(heatColour(float64(i)/(steps-1)), corners(step))
	}
	name, labels := s.barLabels()
	style := aligned(f.style(7.5, ink), text.XLeft, text.YCenter)
	for i, label := range labels {
		share := vg.Length(i) / vg.Length(len(labels)-1)
		c.FillText(style, vg.Point{X: bar.Max.X + 3, Y: bar.Min.Y + 2.5 + (height-5)*share}, label)
	}
	c.FillText(f.style(7.5, muted), vg.Point{X: bar.Min.X, Y: bar.Max.Y + 5}, name)
}

// barLabels returns what the colours measure, and its values at even steps from the best.
func (s HeatScale) barLabels() (name string, labels []string) {
	span, name, format := s.passes, "passes", func(v float64) string { return fmt.Sprintf("%.1f", v) }
	if span.empty() {
		span, name, format = s.errors, "error", scientific
	}
	for _, share := range []float64{0, 0.5, 1} {
		value := span.low + share*(span.high-span.low)
		if !s.linear || !s.passes.empty() {
			// Dropping the logarithm's rounding error lets the ends read as their cells do.
			value, _ = strconv.ParseFloat(fmt.Sprintf("%.12g", math.Pow(10, value)), 64)
		}
		labels = append(labels, format(value))
	}
	return name, labels
}
