package figure

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/geotune/geotune/internal/plot"
)

// okabeIto is the colour-blind-safe palette of Okabe and Ito (2008), less its
// yellow, which is too pale for a line on white.
var okabeIto = []color.RGBA{
	{0x00, 0x72, 0xb2, 0xff},
	{0xd5, 0x5e, 0x00, 0xff},
	{0x00, 0x9e, 0x73, 0xff},
	{0xe6, 0x9f, 0x00, 0xff},
	{0xcc, 0x79, 0xa7, 0xff},
	{0x56, 0xb4, 0xe9, 0xff},
	{0x00, 0x00, 0x00, 0xff},
}

var okabeItoNames = []string{"Blue", "Vermillion", "Green", "Orange", "Purple", "Sky", "Black"}

// There is one more pattern than there are colours, so 56 runs all differ.
var dashes = [][]vg.Length{
	nil,
	{5, 2},
	{1.2, 1.4},
	{6, 1.6, 1.2, 1.6},
	{10, 2.5},
	{6, 1.5, 1.2, 1.5, 1.2, 1.5},
	{2.8, 2.8},
	{1.2, 1.2, 1.2, 4},
}

// greys stand in for the colours in print. The dashes tell the runs apart.
var greys = []color.RGBA{{0x00, 0x00, 0x00, 0xff}, {0x70, 0x70, 0x70, 0xff}, {0x38, 0x38, 0x38, 0xff}}

const bandOpacity = 0.18

// outshone is the look of the runs that are not among the best few of many.
var outshone = draw.LineStyle{Color: color.Gray{Y: 0xcc}, Width: 0.4}

// lineStyle returns the look of a run's line, or the thinner one of its twin, of a seed or before smoothing.
func (o Options) lineStyle(style, stroke int, role plot.Role) draw.LineStyle {
	palette := okabeIto
	if o.Grey {
		palette = greys
	}
	line := draw.LineStyle{Color: palette[style%len(palette)], Width: 1.2, Dashes: dashes[stroke%len(dashes)]}
	switch role {
	case plot.Twin:
		line.Width, line.Color = 0.7, translucent(line.Color, 0.5)
	case plot.Raw:
		line = draw.LineStyle{Color: translucent(line.Color, 0.25), Width: 0.5}
	case plot.LostSeed:
		line.Width = 0.5
	}
	return line
}

func translucent(c color.Color, opacity float64) color.Color {
	r, g, b, _ := c.RGBA()
	return color.NRGBA{uint8(r >> 8), uint8(g >> 8), uint8(b >> 8), uint8(opacity * 0xff)}
}

// darken makes a line's colour fit for small text.
func darken(c color.Color) color.Color {
	r, g, b, _ := c.RGBA()
	return color.RGBA{uint8(r * 3 / 4 >> 8), uint8(g * 3 / 4 >> 8), uint8(b * 3 / 4 >> 8), 0xff}
}

func hairline(c color.Color) draw.LineStyle { return draw.LineStyle{Color: c, Width: 0.5} }
