// Package canvas is a grid of terminal cells. Whatever is drawn on it is clipped
// and made harmless, so a frame cannot overflow its window or carry an escape.
package canvas

import (
	"image"
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"
)

// A cell holds a rune, or the index of a longer cluster as −1−index, or covered
// if it is the right half of a wide one.
type cell struct {
	glyph rune
	style Style
}

const covered = 0

type grid struct {
	cells    []cell
	stride   int
	clusters []string
	ascii    bool
}

// Canvas is a rectangle of a grid, with its own origin.
type Canvas struct {
	W, H   int
	origin image.Point
	grid   *grid
}

// New returns a blank canvas. If ascii is set, all that is drawn is spelled in ASCII.
func New(width, height int, ascii bool) Canvas {
	width, height = max(width, 0), max(height, 0)
	c := Canvas{W: width, H: height, grid: &grid{cells: make([]cell, width*height), stride: width, ascii: ascii}}
	for i := range c.grid.cells {
		c.grid.cells[i].glyph = ' '
	}
	return c
}

// ASCII reports whether the canvas holds only ASCII.
func (c Canvas) ASCII() bool { return c.grid.ascii }

// Bounds is the canvas's place in the whole grid.
func (c Canvas) Bounds() image.Rectangle {
	return image.Rectangle{Min: c.origin, Max: c.origin.Add(image.Pt(c.W, c.H))}
}

// Sub returns the part of a rectangle that lies within the canvas.
func (c Canvas) Sub(x, y, width, height int) Canvas {
	r := image.Rect(x, y, x+max(width, 0), y+max(height, 0)).Intersect(image.Rect(0, 0, c.W, c.H))
	return Canvas{W: r.Dx(), H: r.Dy(), origin: c.origin.Add(r.Min), grid: c.grid}
}

// Row returns one line.
func (c Canvas) Row(y int) Canvas { return c.Sub(0, y, c.W, 1) }

func (c Canvas) index(x, y int) (int, bool) {
	return (c.origin.Y+y)*c.grid.stride + c.origin.X + x, x >= 0 && y >= 0 && x < c.W && y < c.H
}

// Set draws one narrow glyph.
func (c Canvas) Set(x, y int, glyph rune, style Style) {
	if c.grid.ascii && glyph >= utf8.RuneSelf {
		glyph = rune(spellRune(glyph)[0])
	}
	c.put(x, y, glyph, style)
}

func (c Canvas) put(x, y int, glyph rune, style Style) {
	i, inside := c.index(x, y)
	if !inside {
		return
	}
	// Half of a wide glyph cannot stand alone.
	cells := c.grid.cells
	if cells[i].glyph == covered {
		cells[i-1].glyph = ' '
	}
	if i+1 < len(cells) && cells[i+1].glyph == covered {
		cells[i+1].glyph = ' '
	}
	cells[i] = cell{glyph, style}
}

// Blank reports whether a run of cells lies within the canvas and is empty.
func (c Canvas) Blank(x, y, width int) bool {
	for ; width > 0; x, width = x+1, width-1 {
		if i, inside := c.index(x, y); !inside || c.grid.cells[i].glyph != ' ' {
			return false
		}
	}
	return true
}

// Fill covers the canvas with a glyph.
func (c Canvas) Fill(glyph rune, style Style) {
	for y := range c.H {
		for x := range c.W {
			c.Set(x, y, glyph, style)
		}
	}
}

// Dim fades what is drawn, to set off a dialog.
func (c Canvas) Dim() {
	for y := range c.H {
		for x := range c.W {
			i, _ := c.index(x, y)
			c.grid.cells[i].style = Style{Ink: Faint}
		}
	}
}

// Text draws a line, ending it with an ellipsis if it does not fit, and returns
// the column after it.
func (c Canvas) Text(x, y int, text string, style Style) int {
	text = c.Fit(text, c.W-x)
	for text != "" {
		if text[0] < utf8.RuneSelf && (len(text) == 1 || text[1] < utf8.RuneSelf) {
			c.put(x, y, rune(text[0]), style)
			x, text = x+1, text[1:]
			continue
		}
		cluster, width := ansi.FirstGraphemeCluster(text, ansi.GraphemeWidth)
		text = text[len(cluster):]
		glyph, size := utf8.DecodeRuneInString(cluster)
		if size < len(cluster) {
			c.grid.clusters = append(c.grid.clusters, cluster)
			glyph = -rune(len(c.grid.clusters))
		}
		if width == 1 || width == 2 && x >= 0 && x+1 < c.W {
			c.put(x+width-1, y, ' ', style)
			c.put(x, y, glyph, style)
			if i, inside := c.index(x+1, y); inside && width == 2 {
				c.grid.cells[i].glyph = covered
			}
		}
		x += width
	}
	return x
}

// Right draws a line that ends before a column, and returns where it begins.
func (c Canvas) Right(end, y int, text string, style Style) int {
	x := max(0, end-c.Width(text))
	c.Sub(0, 0, end, c.H).Text(x, y, text, style)
	return x
}

// Centre draws a line in the middle of a row.
func (c Canvas) Centre(y int, text string, style Style) {
	c.Text(max(0, (c.W-c.Width(text))/2), y, text, style)
}

// Paragraph draws wrapped text from a row on, and returns the row after it.
func (c Canvas) Paragraph(y int, text string, style Style) int {
	lines := c.Wrap(text, c.W)
	for i, line := range lines {
		if y == c.H-1 && i < len(lines)-1 {
			line += " " + lines[i+1] // which is then cut with an ellipsis
		}
		c.Text(0, y, line, style)
		y++
	}
	return y
}

// Box clears the canvas, frames it, and returns the inside, less a margin.
func (c Canvas) Box(title string, style Style) Canvas {
	border, frame := lipgloss.RoundedBorder(), Style{Ink: Faint}
	if c.ASCII() {
		border = lipgloss.ASCIIBorder()
	}
	c.Fill(' ', Style{})
	span := max(0, c.W-2)
	c.Text(0, 0, border.TopLeft+strings.Repeat(border.Top, span)+border.TopRight, frame)
	c.Text(0, c.H-1, border.BottomLeft+strings.Repeat(border.Bottom, span)+border.BottomRight, frame)
	for y := 1; y < c.H-1; y++ {
		c.Text(0, y, border.Left, frame)
		c.Text(c.W-1, y, border.Right, frame)
	}
	if title != "" {
		c.Text(1, 0, " "+c.Fit(title, c.W-4)+" ", style)
	}
	return c.Sub(2, 1, c.W-4, c.H-2)
}

// Render returns the canvas as lines, without trailing blanks.
func (c Canvas) Render(theme *Theme) string {
	var out strings.Builder
	out.Grow(2 * c.W * c.H)
	for y := range c.H {
		if y > 0 {
			out.WriteByte('\n')
		}
		start, _ := c.index(0, y)
		row := c.grid.cells[start : start+c.W]
		for len(row) > 0 && row[len(row)-1].invisible() {
			row = row[:len(row)-1]
		}
		var current Style
		var codes escapes
		for _, at := range row {
			if at.style != current && (!at.invisible() || current.hasGround()) {
				out.WriteString(codes.end)
				current, codes = at.style, theme.escapes(at.style)
				out.WriteString(codes.begin)
			}
			if at.glyph < 0 {
				out.WriteString(c.grid.clusters[-1-at.glyph])
			} else if at.glyph != covered {
				out.WriteRune(at.glyph)
			}
		}
		out.WriteString(codes.end)
	}
	return out.String()
}

func (c cell) invisible() bool { return c.glyph == ' ' && !c.style.hasGround() }
