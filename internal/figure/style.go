package figure

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// okabeIto is the colour-blind-safe palette of Okabe and Ito (2008), less its
// yellow, which is too pale for a line on white.
var okabeIto = []color.RGBA{
	{0x00, 0x72, 0xb2, 0xff}, // blue
	{0xd5, 0x5e, 0x00, 0xff}, // vermillion
	{0x00, 0x9e, 0x73, 0xff}, // bluish green
	{0xe6, 0x9f, 0x00, 0xff}, // orange
	{0xcc, 0x79, 0xa7, 0xff}, // reddish purple
	{0x56, 0xb4, 0xe9, 0xff}, // sky blue
	{0x00, 0x00, 0x00, 0xff}, // black
}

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

func curveStyle(style int) draw.LineStyle {
	return draw.LineStyle{Color: okabeIto[style%len(okabeIto)], Width: 1.2, Dashes: dashes[style%len(dashes)]}
}

func hairline(c color.Color) draw.LineStyle { return draw.LineStyle{Color: c, Width: 0.5} }
