package screenshot

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"image/color"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"
)

func hex(c color.Color) string {
	r, g, b, _ := c.RGBA()
	return fmt.Sprintf("#%02x%02x%02x", r>>8, g>>8, b>>8)
}

// writeSVG gives every glyph its own x, so that columns line up in whatever font the viewer has.
func (p picture) writeSVG(w io.Writer) error {
	out := bufio.NewWriter(w) // it keeps its first error for Flush
	fmt.Fprintf(out, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %d %d"`+
		` font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="%g" shape-rendering="crispEdges">`+"\n",
		p.size.X/2, p.size.Y/2, p.size.X, p.size.Y, fontSize)
	fmt.Fprintf(out, `<rect width="100%%" height="100%%" fill="%s"/>`+"\n", hex(p.ground))
	for _, r := range p.patches {
		fmt.Fprintf(out, `<rect x="%d" y="%d" width="%d" height="%d" fill="%s"/>`+"\n", r.Min.X, r.Min.Y, r.Dx(), r.Dy(), hex(r.color))
	}
	for rest := p.glyphs; len(rest) > 0; {
		first, weight := rest[0], "normal"
		xs, text := []string{strconv.Itoa(first.corner.X)}, first.text
		for ; len(xs) < len(rest) && follows(rest[len(xs)-1], rest[len(xs)]); xs = append(xs, strconv.Itoa(rest[len(xs)].corner.X)) {
			text += rest[len(xs)].text
		}
		if rest = rest[len(xs):]; first.bold {
			weight = "bold"
		}
		fmt.Fprintf(out, `<text x="%s" y="%d" fill="%s" font-weight="%s">`, strings.Join(xs, " "), first.corner.Y+baseline, hex(first.color), weight)
		_ = xml.EscapeText(out, []byte(text))
		fmt.Fprintln(out, "</text>")
	}
	fmt.Fprintln(out, "</svg>")
	return out.Flush()
}

// follows reports whether a glyph can go on the word that another ends.
func follows(last, next glyph) bool {
	return next.corner.Y == last.corner.Y && next.corner.X == last.corner.X+cellWidth &&
		next.color == last.color && next.bold == last.bold && utf8.RuneCountInString(last.text) == 1
}
