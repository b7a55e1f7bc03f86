package figure

import (
	"fmt"
	"image/color"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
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

func bold(s text.Style) text.Style {
	s.Font.Weight = xfont.WeightBold
	return s
}

func aligned(s text.Style, x text.XAlignment, y text.YAlignment) text.Style {
	s.XAlign, s.YAlign = x, y
	return s
}

// typesetter sets one line of text, with superscripts and subscripts.
type typesetter struct{ text.Plain }

// stepName matches the step sizes, whose numbers a terminal has on the line.
var stepName = regexp.MustCompile(`η[12]\b`)

var lowerNumber = strings.NewReplacer("1", "₁", "2", "₂")

func subscripted(line string) string { return stepName.ReplaceAllStringFunc(line, lowerNumber.Replace) }

// pieces calls visit on each stretch of the line that has one face and size.
func (t typesetter) pieces(line string, f font.Font, visit func(face font.Face, piece string, rise vg.Length)) {
	for i, rest := range strings.Split(subscripted(line), raise) {
		raised := vg.Length(i % 2)
		face := t.Fonts.Lookup(f, f.Size*(1-raised*(1-superscriptScale)))
		for rest != "" {
			first, _ := utf8.DecodeRuneInString(rest)
			own := faceFor(face, first)
			end := strings.IndexFunc(rest, func(r rune) bool { return faceFor(face, r) != own })
			if end < 0 {
				end = len(rest)
			}
			visit(own, rest[:end], raised*0.4*f.Size)
			rest = rest[end:]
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
	case *svgCanvas:
		return true
	}
	return false
}

// spellMissing writes what the font lacks as escapes, so that two names never
// become the same row of empty boxes.
func spellMissing(face font.Face, s string) string {
	var b strings.Builder
	for _, r := range s {
		if hasGlyph(face, r) {
			b.WriteRune(r)
		} else {
			b.WriteString(spell(r))
		}
	}
	return b.String()
}

func spell(r rune) string { return strings.Trim(strconv.QuoteRuneToASCII(r), "'") }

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
