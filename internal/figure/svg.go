package figure

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"codeberg.org/go-pdf/fpdf"
	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// svgCanvas embeds only the glyphs that it uses. vgsvg would embed whole fonts, at half a megabyte each.
type svgCanvas struct {
	*vgsvg.Canvas
	fonts []usedFont
}

type usedFont struct {
	font.Face
	runes map[rune]bool
}

// substitutes have Liberation's widths, for the editors that ignore embedded fonts.
var substitutes = map[string]string{
	"Liberation Sans":  ",Arial,Helvetica,sans-serif",
	"Liberation Serif": ",Times New Roman,Times,serif",
}

func (c *svgCanvas) FillString(face font.Face, at vg.Point, text string) {
	i := slices.IndexFunc(c.fonts, func(f usedFont) bool { return f.Face.Face == face.Face })
	if i < 0 {
		i = len(c.fonts)
		c.fonts = append(c.fonts, usedFont{face, map[rune]bool{' ': true}})
	}
	for _, r := range text {
		if hasGlyph(face, r) {
			c.fonts[i].runes[r] = true
		}
	}
	c.Canvas.FillString(face, at, text)
}

func (c *svgCanvas) WriteTo(w io.Writer) (int64, error) {
	var drawing strings.Builder
	if _, err := c.Canvas.WriteTo(&drawing); err != nil {
		return 0, err
	}
	svg, _, _ := strings.Cut(drawing.String(), "</svg>")
	for family, others := range substitutes {
		family = "\n\tstyle=\"font-family:" + family
		svg = strings.ReplaceAll(svg, family, family+others)
	}
	for _, f := range c.fonts {
		rule, err := f.rule()
		if err != nil {
			return 0, err
		}
		svg += "<style>" + rule + "</style>\n"
	}
	n, err := io.WriteString(w, svg+"</svg>\n")
	return int64(n), err
}

// rule returns the CSS that embeds the font.
func (f usedFont) rule() (string, error) {
	var source bytes.Buffer
	if _, err := f.Face.Face.WriteSourceTo(nil, &source); err != nil {
		return "", err
	}
	family, err := f.Face.Face.Name(nil, sfnt.NameIDFamily)
	weight := "normal"
	if f.Font.Weight == xfont.WeightBold {
		weight = "bold"
	}
	subset := fpdf.UTF8CutFont(source.Bytes(), string(slices.Sorted(maps.Keys(f.runes))))
	const rule = `@font-face{font-family:"%s";font-weight:%s;src:url(data:font/ttf;base64,%s)}`
	return fmt.Sprintf(rule, family, weight, base64.StdEncoding.EncodeToString(subset)), err
}
