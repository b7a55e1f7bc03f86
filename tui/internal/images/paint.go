package main

import (
	"cmp"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"strings"

	"codeberg.org/go-fonts/dejavu/dejavusansmono"
	"codeberg.org/go-fonts/dejavu/dejavusansmonobold"
	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/vt"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// At this size DejaVu Sans Mono fills a cell, so that lines join.
const (
	fontSize              = 23.3
	cellWidth, cellHeight = 14, 27
	baseline              = 22
	border                = 20
)

func face(ttf []byte) (font.Face, error) {
	parsed, err := opentype.Parse(ttf)
	if err != nil {
		return nil, err
	}
	return opentype.NewFace(parsed, &opentype.FaceOptions{Size: fontSize, DPI: 72})
}

// paint writes a PNG of a frame, as a terminal emulator reads it.
func paint(w io.Writer, frame string, light bool) error {
	regular, err := face(dejavusansmono.TTF)
	bold, boldErr := face(dejavusansmonobold.TTF)
	if err := cmp.Or(err, boldErr); err != nil {
		return err
	}
	lines, width := strings.Split(strings.TrimSuffix(frame, "\n"), "\n"), 1
	for _, line := range lines {
		width = max(width, ansi.StringWidth(line))
	}
	terminal := vt.NewEmulator(width+1, len(lines))
	if _, err := terminal.WriteString(strings.Join(lines, "\r\n")); err != nil {
		return err
	}

	var ink, ground color.Color = color.RGBA{0xdc, 0xdf, 0xe4, 0xff}, color.RGBA{0x14, 0x16, 0x1b, 0xff}
	if light {
		ink, ground = ground, color.White
	}
	picture := image.NewRGBA(image.Rect(0, 0, width*cellWidth+2*border, len(lines)*cellHeight+2*border))
	draw.Draw(picture, picture.Bounds(), image.NewUniform(ground), image.Point{}, draw.Src)
	for y := range lines {
		for x := range width {
			cell := terminal.CellAt(x, y)
			corner := image.Pt(border+x*cellWidth, border+y*cellHeight)
			pen := font.Drawer{Dst: picture, Src: image.NewUniform(cmp.Or(cell.Style.Fg, ink)), Face: regular, Dot: fixed.P(corner.X, corner.Y+baseline)}
			if cell.Style.Attrs&uv.AttrReverse != 0 {
				draw.Draw(picture, image.Rect(0, 0, cellWidth, cellHeight).Add(corner), pen.Src, image.Point{}, draw.Src)
				pen.Src = image.NewUniform(ground)
			}
			if cell.Style.Attrs&uv.AttrBold != 0 {
				pen.Face = bold
			}
			pen.DrawString(cell.Content)
		}
	}
	return (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(w, picture)
}
