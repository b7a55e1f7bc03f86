package figure

import (
	"image/color"
	"sync"

	"codeberg.org/go-fonts/dejavu/dejavusansmono"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// Font is a figure's typeface.
type Font int

// The fonts are Liberation's, under the SIL Open Font License, which allows embedding.
const (
	Sans  Font = iota // with the widths of Helvetica
	Serif             // with the widths of Times
	// documents is only for measuring: it leaves room for Computer Modern, the widest of the usual fonts.
	documents
)

// FontNames are the fonts' names for users, in order.
var FontNames = []string{"sans", "serif"}

func (f Font) style(size vg.Length, c color.Color) text.Style {
	variant := font.Variant("Sans")
	switch {
	case f == Serif:
		variant = "Serif"
	case f == documents && size >= 8 && size <= 9:
		size *= 1.06
	case f == documents: // its small and bold letters are wider still
		size *= 1.18
	}
	return text.Style{
		Color: c, Font: font.Font{Typeface: "Liberation", Variant: variant, Size: size},
		Handler: typesetter{text.Plain{Fonts: font.DefaultCache}},
	}
}

// cell is the style of a table's cells and of a legend.
func (f Font) cell() text.Style { return f.style(8, ink) }

func (f Font) note() text.Style { return f.style(7, muted) }

// symbols has the signs that Liberation lacks, such as ∇. Screenshots carry it already.
var symbols = sync.OnceValues(func() (*opentype.Font, error) { return opentype.Parse(dejavusansmono.TTF) })

// faceFor returns the face itself, unless only the symbols have the character.
func faceFor(face font.Face, r rune) font.Face {
	if hasGlyph(face, r) {
		return face
	}
	source, err := symbols()
	spare := font.Face{Font: font.Font{Typeface: "DejaVu", Variant: "Mono", Size: face.Font.Size}, Face: source}
	if err != nil || !hasGlyph(spare, r) {
		return face
	}
	return spare
}

// hasGlyph is false beyond U+FFFF, which fpdf cannot write.
func hasGlyph(face font.Face, r rune) bool {
	glyph, err := face.Face.GlyphIndex(nil, r)
	return err == nil && glyph != 0 && r <= 0xffff
}
