package screenshot

import (
	"cmp"
	"image"
	"image/draw"
	"image/png"
	"io"

	"codeberg.org/go-fonts/dejavu/dejavusansmono"
	"codeberg.org/go-fonts/dejavu/dejavusansmonobold"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

func face(ttf []byte) (font.Face, error) {
	parsed, err := opentype.Parse(ttf)
	if err != nil {
		return nil, err
	}
	return opentype.NewFace(parsed, &opentype.FaceOptions{Size: fontSize, DPI: 72})
}

func (p picture) writePNG(w io.Writer) error {
	regular, err := face(dejavusansmono.TTF)
	bold, boldErr := face(dejavusansmonobold.TTF)
	if err := cmp.Or(err, boldErr); err != nil {
		return err
	}
	pixels := image.NewRGBA(image.Rectangle{Max: p.size})
	for _, patch := range append([]patch{{pixels.Bounds(), p.ground}}, p.patches...) {
		draw.Draw(pixels, patch.Rectangle, image.NewUniform(patch.color), image.Point{}, draw.Src)
	}
	for _, g := range p.glyphs {
		pen := font.Drawer{Dst: pixels, Src: image.NewUniform(g.color), Face: regular, Dot: fixed.P(g.corner.X, g.corner.Y+baseline)}
		if g.bold {
			pen.Face = bold
		}
		pen.DrawString(g.text)
	}
	return png.Encode(w, pixels)
}
