// Package screenshot turns a frame of the screen into a picture.
package screenshot

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"io"
	"path/filepath"
	"strings"

	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/cellbuf"
)

// At this size DejaVu Sans Mono fills a cell, so that lines join. All are in pixels.
const (
	fontSize              = 23.3
	cellWidth, cellHeight = 14, 27
	baseline              = 22
	border                = 20
)

// Check returns an error if [Write] does not know a path's extension.
func Check(path string) error {
	if ext := strings.ToLower(filepath.Ext(path)); ext != ".png" && ext != ".svg" {
		return fmt.Errorf("cannot write a screenshot as %q: end the name with .png or .svg", path)
	}
	return nil
}

// Write draws a frame, with its colour escapes, as the path's extension calls for.
func Write(w io.Writer, path, frame string, light bool) error {
	if err := Check(path); err != nil {
		return err
	}
	if strings.EqualFold(filepath.Ext(path), ".svg") {
		return parse(frame, light).writeSVG(w)
	}
	return parse(frame, light).writePNG(w)
}

// picture is a frame as coloured rectangles, with glyphs over them.
type picture struct {
	size    image.Point
	ground  color.Color
	patches []patch
	glyphs  []glyph
}

type patch struct {
	image.Rectangle
	color color.Color
}

type glyph struct {
	corner image.Point
	text   string
	color  color.Color
	bold   bool
}

func parse(frame string, light bool) picture {
	var ink, ground color.Color = color.RGBA{0xdc, 0xdf, 0xe4, 0xff}, color.RGBA{0x14, 0x16, 0x1b, 0xff}
	if light {
		ink, ground = ground, color.White
	}
	lines, width := strings.Split(strings.TrimSuffix(frame, "\n"), "\n"), 1
	for _, line := range lines {
		width = max(width, ansi.StringWidth(line))
	}
	cells := cellbuf.NewBuffer(width, len(lines))
	cellbuf.SetContent(cells, strings.Join(lines, "\r\n"))
	p := picture{size: image.Pt(width*cellWidth+2*border, len(lines)*cellHeight+2*border), ground: ground}
	for y := range lines {
		for x := range width {
			if cell := cells.Cell(x, y); cell != nil && cell.Width > 0 {
				p.add(image.Pt(border+x*cellWidth, border+y*cellHeight), cell, ink)
			}
		}
	}
	return p
}

func (p *picture) add(corner image.Point, cell *cellbuf.Cell, ink color.Color) {
	front, back := cmp.Or[color.Color](cell.Style.Fg, ink), cmp.Or[color.Color](cell.Style.Bg, p.ground)
	if cell.Style.Attrs&cellbuf.ReverseAttr != 0 {
		front, back = back, front
	}
	fill := func(r image.Rectangle, c color.Color) { p.patches = append(p.patches, patch{r.Add(corner), c}) }
	whole := image.Rect(0, 0, cell.Width*cellWidth, cellHeight)
	if back != p.ground {
		fill(whole, back)
	}
	// Shades, blocks and Braille are shapes, as fonts lack them or leave gaps between them.
	switch r := cell.Rune; {
	case r == ' ' || r == 0:
	case r >= '░' && r <= '▓':
		fill(whole, mix(back, front, uint32(r-'░'+1)))
	case r == '█':
		fill(whole, front)
	case r >= '⠀' && r <= '⣿':
		for bit, at := range []image.Point{{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {1, 2}, {0, 3}, {1, 3}} {
			if r>>bit&1 == 1 {
				fill(image.Rect(0, 0, 4, 4).Add(image.Pt(1+at.X*cellWidth/2, 1+at.Y*cellHeight/4)), front)
			}
		}
	default:
		p.glyphs = append(p.glyphs, glyph{corner, cell.String(), front, cell.Style.Attrs&cellbuf.BoldAttr != 0})
	}
}

// mix returns a colour so many quarters of the way from one to another.
func mix(from, to color.Color, quarters uint32) color.Color {
	r, g, b, _ := from.RGBA()
	toR, toG, toB, _ := to.RGBA()
	part := func(a, b uint32) uint8 { return uint8((a*(4-quarters) + b*quarters) / 4 >> 8) }
	return color.RGBA{part(r, toR), part(g, toG), part(b, toB), 0xff}
}
