package figure

import (
	"cmp"
	"fmt"
	"image/color"
	"io"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/geotune/geotune/internal/safetext"
)

// texPicture is a tikzpicture being written. Its origin is the top left corner, and it is laid out as the images are.
type texPicture struct {
	options Options
	body    strings.Builder
	colours []color.NRGBA // opaque
	lines   []string      // the definitions of the line styles, each named by its place
	points  int           // the most that one curve may have
}

var texHeading = documents.style(10.5, ink)

// texSlack is the width left free beside each plot, as a document's font may be wider than ours.
const texSlack vg.Length = 4

// forTeX returns the options for a .tex, which has a legend in place of the ranking, and fits a page.
func (o Options) forTeX(several bool) Options {
	o.NoTable = true
	o.Font = documents
	if o.Width == 0 && several {
		o.Width = PageWidth
	}
	o.Width = cmp.Or(o.Width, ColumnWidth)
	return o
}

func (t *texPicture) printf(format string, args ...any) { fmt.Fprintf(&t.body, format+"\n", args...) }

// length writes one of our lengths at the scale of the page.
func (t *texPicture) length(l vg.Length) string {
	return strconv.FormatFloat(l.Points()*t.options.scale(), 'f', 1, 64) + "pt"
}

func (t *texPicture) at(p vg.Point) string { return "(" + t.length(p.X) + "," + t.length(p.Y) + ")" }

// numbered returns an item's place in a list, from 1, adding it if it is new.
func numbered[T comparable](list *[]T, item T) string {
	if !slices.Contains(*list, item) {
		*list = append(*list, item)
	}
	return strconv.Itoa(slices.Index(*list, item) + 1)
}

// colour returns the name of a colour, whatever its opacity.
func (t *texPicture) colour(c color.Color) string {
	straight, _ := color.NRGBAModel.Convert(c).(color.NRGBA)
	straight.A = 0xff
	number := numbered(&t.colours, straight)
	if i := slices.Index(okabeIto, color.RGBA(straight)); i >= 0 {
		return "geotune" + okabeItoNames[i]
	}
	return "geotune" + number
}

// lineStyle returns the name of a line's style.
func (t *texPicture) lineStyle(s draw.LineStyle) string {
	keys := "color=" + t.colour(s.Color) + ", line width=" + t.length(s.Width)
	var pattern []string
	for pair := range slices.Chunk(s.Dashes, 2) {
		pattern = append(pattern, "on", t.length(pair[0]), "off", t.length(pair[1]))
	}
	if pattern != nil {
		keys += ", dash pattern=" + strings.Join(pattern, " ")
	}
	if _, _, _, alpha := s.Color.RGBA(); alpha < 0xffff {
		keys += fmt.Sprintf(", opacity=%.2f", float64(alpha)/0xffff)
	}
	return "line " + numbered(&t.lines, keys)
}

// caption hangs a line of text from a corner, in a style of [texStyles].
func (t *texPicture) caption(style string, corner vg.Point, line string) {
	if line != "" {
		t.printf(`\node[%s] at %s {%s};`, style, t.at(corner), texText(line))
	}
}

func (t *texPicture) heading(c draw.Canvas, title, subtitle string) {
	t.caption("heading", vg.Point{X: c.Min.X, Y: c.Max.Y - 8}, fit(texHeading, title, c.Size().X))
	t.caption("remark", vg.Point{X: c.Min.X, Y: c.Max.Y - 19}, fit(documents.note(), subtitle, c.Size().X))
}

// font returns the command for one of LaTeX's sizes, or for that size scaled if the user chose another.
func (t *texPicture) font(name string, size float64) string {
	if t.options.scale() == 1 {
		return name
	}
	size *= t.options.scale()
	return fmt.Sprintf(`\fontsize{%.3g}{%.3g}\selectfont`, size, 1.2*size)
}

const texPreface = `% A figure from geotune. \input this file, with this in the preamble:
%   \usepackage{pgfplots} \pgfplotsset{compat=1.16}
% It takes the document's fonts. Names and labels are escaped: edit them here to add mathematics.
\begin{tikzpicture}
\pgfplotsset{compat=1.16}
`

// texStyles takes the fonts of ticks, labels, remarks and headings.
const texStyles = `\pgfplotsset{panel/.style={
  scale only axis, anchor=south west, axis lines*=left, clip=false, scaled ticks=false,
  tick align=outside, major tick length=3pt, minor tick length=1.5pt, tick style={black}, grid style={black!10},
  tick label style={font=%[1]s, inner sep=1.5pt}, label style={font=%[2]s, inner sep=2.5pt},
  legend cell align=left, legend style={font=%[1]s, draw=none, inner sep=1pt, row sep=-2pt, cells={align=left}},
  every axis plot/.append style={line join=round}}}
\tikzset{
  words/.style={anchor=base west, inner sep=0pt, font=%[1]s},
  remark/.style={words, font=%[3]s, text=black!60},
  heading/.style={words, font=%[4]s\bfseries},
  callout/.style={inner sep=1pt, font=%[3]s},
  band/.style={draw=none, fill opacity=%[5]g},
  tolerance/.style={black!60, dash pattern=on 2pt off 2pt},
`

func (t *texPicture) writeTo(w io.Writer) error {
	var b strings.Builder
	b.WriteString(texPreface)
	for _, c := range t.colours {
		fmt.Fprintf(&b, "\\definecolor{%s}{HTML}{%02X%02X%02X}\n", t.colour(c), c.R, c.G, c.B)
	}
	fmt.Fprintf(&b, texStyles, t.font(`\footnotesize`, 8), t.font(`\small`, 9), t.font(`\scriptsize`, 7),
		t.font(`\normalsize`, 10), bandOpacity)
	for i, keys := range t.lines {
		fmt.Fprintf(&b, "  line %d/.style={%s},\n", i+1, keys)
	}
	b.WriteString("}\n")
	if o := t.options; o.Title != "" {
		width := vg.Length(o.Width/o.scale()) - 2*texSlack
		fmt.Fprintf(&b, "\\node[heading, anchor=south west, align=flush center, text width=%s] at %s {%s};\n",
			t.length(width), t.at(vg.Point{X: texSlack, Y: 2}), texText(fit(texHeading, safetext.Line(o.Title), 3*width)))
	}
	_, err := io.WriteString(w, b.String()+t.body.String()+"\\end{tikzpicture}%\n")
	return err
}
