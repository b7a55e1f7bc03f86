// Package figure exports runs and sweeps as images fit for a paper, as pgfplots code, and as CSV.
package figure

import (
	"bytes"
	"errors"
	"fmt"
	"image/color"
	"io"
	"math"
	"strconv"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/study"
)

const (
	margin vg.Length = 8
	// A PNG has print resolution unless that would take too much memory.
	printDPI  = 300
	maxPixels = 24e6
)

// Write draws a panel for each snapshot, or with SideBySide for each run, or with
// Grid for each measure. The format is "png", "svg", "pdf", "tex" or "csv".
// Hidden runs are left out.
func Write(w io.Writer, format string, panels []study.Snapshot, axes plot.Axes, options Options) error {
	if format == "tex" {
		options = options.forTeX(len(panels) > 1 || axes.SideBySide || axes.Grid)
	}
	var all []panel
	for i, s := range panels {
		own := options
		if options.Zoomed != 0 && options.Zoomed != i+1 {
			own.Window = plot.Span{}
		}
		all = append(all, newPanels(s, axes, own)...)
	}
	if len(all) == 0 {
		return errors.New("there is no run to export: show a hidden run, or add one")
	}
	if format == "csv" {
		return writeCSV(w, panels, axes.Twins)
	}
	if axes.Grid {
		return writeGrids(w, format, panels, axes, options)
	}
	options = options.forPanels(len(all))
	columns, plotSize, err := options.arrange(len(all))
	if err != nil {
		return err
	}
	shareAxes(all)
	margin, tables := options.margin(), make([]table, len(all))
	rowHeights := make([]vg.Length, (len(all)+columns-1)/columns)
	for i := range all {
		all[i].options.NoTitle = options.NoTitle
		if len(all) > 1 {
			all[i].title = "(" + letter(i) + ") " + all[i].title
		} else if options.NoTitle {
			all[i].title = ""
		}
		if !options.NoTable {
			tables[i] = all[i].ranking(plotSize.X)
		}
		rowHeights[i/columns] = max(rowHeights[i/columns], plotSize.Y+tables[i].height()+2*margin)
	}
	if format == "tex" {
		return writeTeXPanels(w, all, columns, plotSize, options)
	}
	size := vg.Point{X: vg.Length(columns) * (plotSize.X + 2*margin)}
	for _, h := range rowHeights {
		size.Y += h
	}
	return render(w, format, size, options, func(c draw.Canvas) {
		top := c.Max.Y - margin
		for i, p := range all {
			if i > 0 && i%columns == 0 {
				top -= rowHeights[i/columns-1]
			}
			left := margin + vg.Length(i%columns)*(plotSize.X+2*margin)
			p.draw(region(c, vg.Point{X: left, Y: top}, plotSize))
			tables[i].draw(c, vg.Point{X: left, Y: top - plotSize.Y})
		}
	})
}

// shareAxes gives the panels of one data set the same ranges, so that they can be compared by eye.
func shareAxes(panels []panel) {
	type group struct {
		data   string
		window plot.Span
		scale  plot.YScale
	}
	key := func(p panel) group { return group{p.data, p.options.Window, p.lines.YScale} }
	ranges := map[group][2]interval{}
	for _, p := range panels {
		if others, found := ranges[key(p)]; found {
			p.x, p.y = p.x.join(others[0]), p.y.join(others[1])
		}
		ranges[key(p)] = [2]interval{p.x, p.y}
	}
	for i, p := range panels {
		panels[i].x, panels[i].y = ranges[key(p)][0], ranges[key(p)][1]
	}
}

func letter(i int) string {
	if i < 26 {
		return string(rune('a' + i))
	}
	return strconv.Itoa(i + 1)
}

// region is the part of c that has this top left corner and size.
func region(c draw.Canvas, corner, size vg.Point) draw.Canvas {
	c.Min, c.Max = vg.Point{X: corner.X, Y: corner.Y - size.Y}, vg.Point{X: corner.X + size.X, Y: corner.Y}
	return c
}

const titleLine vg.Length = 13

// render paints a white page, below the user's title, and writes it as an image.
func render(w io.Writer, format string, size vg.Point, o Options, paint func(draw.Canvas)) (err error) {
	// gonum/plot reports its failures by panicking.
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("the figure could not be drawn (%v): try another format", p)
		}
	}()
	scale := o.scale()
	titleStyle := aligned(bold(o.Font.style(10.5, ink)), text.XCenter, text.YBottom)
	var title []string
	if o.Title != "" {
		title = wrap(titleStyle, safetext.Line(o.Title), size.X-2*o.margin())
	}
	size.Y += titleLine * vg.Length(len(title))
	var page vg.CanvasWriterTo
	switch format {
	case "png":
		dpi := min(printDPI*scale, math.Sqrt(maxPixels/float64(size.X/vg.Inch*size.Y/vg.Inch)))
		page = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(size.X, size.Y), vgimg.UseDPI(max(1, int(dpi))))}
	case "svg":
		page = &svgCanvas{Canvas: vgsvg.New(size.X*vg.Length(scale), size.Y*vg.Length(scale))}
		page.Scale(scale, scale)
	case "pdf":
		page = newPDF(size.Scale(vg.Length(scale)))
		page.Scale(scale, scale)
	default:
		return fmt.Errorf("a figure cannot be written as %q: use png, svg, pdf, tex or csv", format)
	}
	c := draw.NewCanvas(page, size.X, size.Y)
	c.SetColor(color.White)
	c.Fill(c.Path())
	for _, line := range title {
		c.Max.Y -= titleLine
		c.FillText(titleStyle, vg.Point{X: size.X / 2, Y: c.Max.Y + 2}, line)
	}
	paint(c)
	var encoded bytes.Buffer
	if _, err := page.WriteTo(&encoded); err != nil {
		return err
	}
	_, err = encoded.WriteTo(w)
	return err
}
