package figure

import (
	"fmt"
	"image/color"
	"strconv"
	"strings"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// raise opens and closes a superscript. Being a control character, it cannot
// come from a user's text, which has all been through safetext.Line.
const raise = "\x01"

const superscriptScale = 0.72

var (
	ink   = color.Gray{Y: 0x1a}
	muted = color.Gray{Y: 0x66}
	faint = color.Gray{Y: 0xe6}
)

func textStyle(size vg.Length, c color.Color) text.Style {
	return text.Style{
		Color: c, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: typesetter{text.Plain{Fonts: font.DefaultCache}},
	}
}

func bold(s text.Style) text.Style {
	s.Font.Weight = xfont.WeightBold
	return s
}

func aligned(s text.Style, x text.XAlignment, y text.YAlignment) text.Style {
	s.XAlign, s.YAlign = x, y
	return s
}

// typesetter sets one line of text, with superscripts.
type typesetter struct{ text.Plain }

// pieces calls visit on each stretch of the line that has one size.
func (t typesetter) pieces(line string, f font.Font, visit func(face font.Face, piece string, rise vg.Length)) {
	for i, piece := range strings.Split(line, raise) {
		raised := vg.Length(i % 2)
		if piece != "" {
			visit(t.Fonts.Lookup(f, f.Size*(1-raised*(1-superscriptScale))), piece, raised*0.4*f.Size)
		}
	}
}

func (t typesetter) Box(line string, f font.Font) (width, height, depth vg.Length) {
	t.pieces(line, f, func(face font.Face, piece string, _ vg.Length) { width += face.Width(spellMissing(face, piece)) })
	extents := t.Extents(f)
	return width, extents.Ascent, extents.Descent
}

// Draw aligns vertically by the baseline and the height of a capital.
func (t typesetter) Draw(c vg.Canvas, line string, s text.Style, at vg.Point) {
	if s.Rotation != 0 {
		c.Push()
		defer c.Pop()
		c.Translate(at)
		c.Rotate(s.Rotation)
		at = vg.Point{}
	}
	c.SetColor(s.Color)
	width, _, _ := t.Box(line, s.Font)
	at = at.Add(vg.Point{X: vg.Length(s.XAlign) * width, Y: vg.Length(s.YAlign) * 0.7 * s.Font.Size})
	t.pieces(line, s.Font, func(face font.Face, piece string, rise vg.Length) {
		spelled := spellMissing(face, piece)
		// XML cannot hold these two.
		if !hasOwnFonts(c) || strings.ContainsAny(piece, "\ufffe\uffff") {
			piece = spelled
		}
		// SVG would swallow a leading space.
		word := strings.TrimLeft(piece, " ")
		c.FillString(face, at.Add(vg.Point{X: face.Width(piece[:len(piece)-len(word)]), Y: rise}), word)
		at.X += face.Width(spelled)
	})
}

// hasOwnFonts reports whether the viewer will find glyphs that our font lacks.
func hasOwnFonts(c vg.Canvas) bool {
	switch c := c.(type) {
	case draw.Canvas:
		return hasOwnFonts(c.Canvas)
	case *draw.Canvas:
		return hasOwnFonts(c.Canvas)
	case *vgsvg.Canvas:
		return true
	}
	return false
}

// spellMissing writes what the font lacks as escapes, so that two names never
// become the same row of empty boxes.
func spellMissing(face font.Face, s string) string {
	var b strings.Builder
	for _, r := range s {
		if glyph, err := face.Face.GlyphIndex(nil, r); err == nil && glyph != 0 && r <= 0xffff {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return b.String()
}

// fit shortens a line to a width.
func fit(s text.Style, line string, width vg.Length) string {
	if s.Width(line) <= width {
		return line
	}
	runes := []rune(line)
	runes = runes[:min(len(runes), int(width))] // no glyph is narrower than a point
	for len(runes) > 0 && s.Width(string(runes)+"…") > width {
		runes = runes[:len(runes)-1]
	}
	return string(runes) + "…"
}

// wrap breaks text at spaces into at most three lines of a width.
func wrap(s text.Style, words string, width vg.Length) []string {
	lines := []string{""}
	for _, word := range strings.Fields(words) {
		last := &lines[len(lines)-1]
		switch {
		case *last == "":
			*last = word
		case len(lines) == 3 || s.Width(*last+" "+word) <= width:
			*last += " " + word
		default:
			lines = append(lines, word)
		}
	}
	for i, line := range lines {
		lines[i] = fit(s, line, width)
	}
	return lines
}

func powerOfTen(exponent int) string {
	return "10" + raise + strings.Replace(strconv.Itoa(exponent), "-", "−", 1) + raise
}

// scientific sets a number to two digits, as a multiple of a power of ten.
func scientific(v float64) string {
	mantissa, exponent, _ := strings.Cut(fmt.Sprintf("%.1e", v), "e")
	power, err := strconv.Atoi(exponent)
	switch {
	case err != nil || v == 0:
		return fmt.Sprint(v)
	case mantissa == "1.0":
		return powerOfTen(power)
	}
	return strings.TrimSuffix(mantissa, ".0") + "×" + powerOfTen(power)
}
