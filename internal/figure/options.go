package figure

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/safetext"
)

// Options shape a figure. The zero value has a title above each plot and a ranking below it.
type Options struct {
	Width    float64 // of the whole figure, in points; zero suits the number of panels
	FontSize float64 // of the tick labels and the legend, in points; zero is 8
	NoTitle  bool
	NoTable  bool // the legend then goes inside
	Legend   bool // a legend inside the plot, as well as the table
	Grey     bool // no colour, for print
	Font     Font
	// Title, XLabel and YLabel, if not empty, stand in place of ours. They are plain text in every format.
	Title, XLabel, YLabel string
	// Window, if not zero, is the stretch of x to show. It applies to the panel
	// Zoomed, from 1, or to all if that is zero.
	Window plot.Span
	Zoomed int
	// Measures, if not empty, are the only ones that a grid has.
	Measures []plot.YAxis
}

// The widths of one column of a two-column paper, and of both, in points.
const (
	ColumnWidth = 3.3 * 72
	PageWidth   = 6.8 * 72
)

// The sizes in this package are for a font of baseFontSize. Another is had by scaling the page.
const (
	baseFontSize             = 8
	minFontSize, maxFontSize = 4, 32
	minWidth, maxWidth       = 100, 4000
)

// Column returns the options for one column of a paper, which has a caption of its own.
func Column() Options { return Options{Width: ColumnWidth, NoTitle: true, NoTable: true} }

// ParseWidth reads "column", "page", or a length with its unit, and returns points.
func ParseWidth(text string) (float64, error) {
	switch text = strings.ToLower(strings.TrimSpace(text)); text {
	case "column":
		return ColumnWidth, nil
	case "page":
		return PageWidth, nil
	}
	for unit, size := range map[string]vg.Length{"pt": 1, "in": vg.Inch, "mm": vg.Millimeter, "cm": vg.Centimeter} {
		number, found := strings.CutSuffix(text, unit)
		value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
		if points := value * size.Points(); found && err == nil && points >= minWidth && points <= maxWidth {
			return points, nil
		}
	}
	return 0, fmt.Errorf("the width must be column, page, or a length from %dpt to %dpt, such as 85mm or 3.5in", minWidth, maxWidth)
}

// ParseFontSize reads a size in points.
func ParseFontSize(text string) (float64, error) {
	size, err := strconv.ParseFloat(strings.TrimSuffix(strings.TrimSpace(text), "pt"), 64)
	if err != nil || !(size >= minFontSize && size <= maxFontSize) {
		return 0, fmt.Errorf("the font size must be from %d to %d points", minFontSize, maxFontSize)
	}
	return size, nil
}

// ParseWindow reads "FROM..TO".
func ParseWindow(text string) (plot.Span, error) {
	fromText, toText, _ := strings.Cut(text, "..")
	from, fromErr := strconv.ParseFloat(fromText, 64)
	to, toErr := strconv.ParseFloat(toText, 64)
	if fromErr != nil || toErr != nil || !(from >= 0 && to > from) || math.IsInf(to, 0) {
		return plot.Span{}, errors.New("it must be FROM..TO on the x axis, rising from 0 or more, such as 10..30")
	}
	return plot.Span{From: from, To: to}, nil
}

// forPanels returns the options for so many panels. The user's title replaces a lone panel's, and goes above several.
func (o Options) forPanels(count int) Options {
	o.NoTitle = o.NoTitle || o.Title != "" && count == 1
	return o
}

// labels returns the user's axis labels, or else those given.
func (o Options) labels(x, y string) (xLabel, yLabel string) {
	return safetext.Line(cmp.Or(o.XLabel, x)), safetext.Line(cmp.Or(o.YLabel, y))
}

// scale is how much larger than drawn the page is.
func (o Options) scale() float64 {
	if o.FontSize == 0 {
		return 1
	}
	return o.FontSize / baseFontSize
}

// arrange returns the columns of panels and the size of each plot. By default
// it puts three panels in a row and four in a square, as the paper does.
func (o Options) arrange(panels int) (columns int, plotSize vg.Point, err error) {
	columns, plotSize = int(math.Ceil(math.Sqrt(float64(panels)))), vg.Point{X: 260, Y: 205}
	if panels == 1 {
		plotSize = vg.Point{X: 400, Y: 270}
	} else if panels <= 3 {
		columns, plotSize.X = panels, 250
	}
	if o.Width > 0 {
		const narrowest, comfortable = 110, 150
		width := vg.Length(o.Width / o.scale())
		for columns > 1 && width/vg.Length(columns) < comfortable {
			columns--
		}
		if plotSize.X = width/vg.Length(columns) - 2*o.margin(); plotSize.X < narrowest {
			return 0, plotSize, fmt.Errorf("a figure %.0fpt wide has no room for a %gpt font: widen it, or use a smaller font", o.Width, o.scale()*baseFontSize)
		}
		plotSize.Y = headingHeight + min(0.78*plotSize.X, 60+0.45*plotSize.X)
	}
	if o.NoTitle && panels > 1 {
		plotSize.Y -= headingHeight - letterHeight
	} else if o.NoTitle {
		plotSize.Y -= headingHeight
	}
	return columns, plotSize, nil
}

// margin is slight at a given width, so that the figure fills it.
func (o Options) margin() vg.Length {
	if o.Width > 0 {
		return 3
	}
	return margin
}
