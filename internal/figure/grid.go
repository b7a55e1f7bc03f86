package figure

import (
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/study"
)

const maxCells = 48

// grid is a small plot of each measure of a snapshot's runs, above one ranking that is their legend.
type grid struct {
	whole   panel
	cells   []panel
	columns int
	cell    vg.Point
	ranking table
}

// writeGrids draws the grid of each snapshot, one below another.
func writeGrids(w io.Writer, format string, panels []study.Snapshot, axes plot.Axes, options Options) error {
	axes.SideBySide = false
	options = options.forPanels(len(panels))
	var grids []grid
	most := 0
	for _, s := range panels {
		if g := newGrid(s, axes, options); len(g.whole.ranked) > 0 {
			grids = append(grids, g)
			most = max(most, len(g.cells))
		}
	}
	columns, cell, err := options.arrangeCells(most)
	if err != nil {
		return err
	}
	if format == "tex" {
		return writeTeXGrids(w, grids, columns, cell, options)
	}
	margin := options.margin()
	size := vg.Point{X: vg.Length(columns) * (cell.X + 2*margin)}
	for i := range grids {
		grids[i].layOut(columns, cell)
		size.Y += grids[i].height()
	}
	return render(w, format, size, options, func(c draw.Canvas) {
		for _, g := range grids {
			g.draw(draw.Crop(c, margin, -margin, 0, -margin))
			c.Max.Y -= g.height()
		}
	})
}

func newGrid(s study.Snapshot, axes plot.Axes, options Options) grid {
	g := grid{whole: newPanel(s, axes, options).plotting(axes.Alone(axes.Y))}
	measures := slices.Concat(axes.Measures(), plot.Others(s.Runs, axes))
	if len(options.Measures) > 0 {
		measures = options.Measures
	}
	if axes.Smooth > 0 {
		g.whole.notes = append(g.whole.notes, "Curves are "+axes.Smoothing()+", with the raw values faint behind.")
	}
	if len(measures) > maxCells {
		const note = "%d more metrics are left out. Those that --y names come first."
		g.whole.notes = append(g.whole.notes, fmt.Sprintf(note, len(measures)-maxCells))
		measures = measures[:maxCells]
	}
	x := emptyInterval()
	for _, y := range measures {
		cell := g.whole.plotting(axes.Alone(y))
		cell.title = safetext.Line(cell.lines.YNames())
		cell.inGrid = true
		cell.options.NoTitle = true
		cell.options.NoTable = false
		cell.options.Legend = false
		g.cells = append(g.cells, cell)
		x = x.join(cell.x)
	}
	for i := range g.cells {
		g.cells[i].x = x
	}
	return g
}

// arrangeCells returns the columns of a grid, and the size of each plot.
func (o Options) arrangeCells(cells int) (columns int, size vg.Point, err error) {
	columns = max(min(cells, 3), int(math.Ceil(math.Sqrt(float64(cells)))))
	if cells == 4 {
		columns = 2
	}
	size.X = max(170, 400/vg.Length(columns))
	if o.Width > 0 {
		if _, _, err := o.arrange(1); err != nil {
			return 0, size, err
		}
		width := vg.Length(o.Width / o.scale())
		columns = max(min(columns, int(width/115)), 1)
		size.X = width/vg.Length(columns) - 2*o.margin()
	}
	size.Y = letterHeight + 40 + 0.5*size.X
	return columns, size, nil
}

func (g *grid) layOut(columns int, cell vg.Point) {
	const widest = 400
	g.columns = columns
	g.cell = cell
	margin := g.whole.options.margin()
	width := min(vg.Length(columns)*(cell.X+2*margin)-2*margin, widest)
	if g.whole.options.NoTable {
		g.ranking = g.whole.metricRanking(width, nil)
	} else {
		g.ranking = g.whole.ranking(width)
	}
}

func (g grid) height() vg.Length {
	margin := g.whole.options.margin()
	rows := (len(g.cells) + g.columns - 1) / g.columns
	height := vg.Length(rows)*(g.cell.Y+margin) + g.ranking.height() + 2*margin
	if !g.whole.options.NoTitle {
		height += headingHeight
	}
	return height
}

func (g grid) draw(c draw.Canvas) {
	if !g.whole.options.NoTitle {
		c = g.whole.options.Font.drawHeading(c, g.whole.title, g.whole.subtitle)
	}
	margin := g.whole.options.margin()
	top := c.Max.Y
	for row := range slices.Chunk(g.cells, g.columns) {
		for i, cell := range row {
			cell.draw(region(c, vg.Point{X: c.Min.X + vg.Length(i)*(g.cell.X+2*margin), Y: top}, g.cell))
		}
		top -= g.cell.Y + margin
	}
	g.ranking.draw(c, vg.Point{X: c.Min.X, Y: top})
}
