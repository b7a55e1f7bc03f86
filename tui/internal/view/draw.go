package view

import (
	"fmt"
	"slices"
	"strings"

	"github.com/geotune/geotune/tui/internal/canvas"
)

// MinWidth and MinHeight are the smallest window that the screen can use.
const (
	MinWidth  = 60
	MinHeight = 16
)

var (
	normal  = canvas.Style{}
	bold    = canvas.Style{Bold: true}
	muted   = canvas.Style{Ink: canvas.Muted}
	faint   = canvas.Style{Ink: canvas.Faint}
	accent  = canvas.Style{Ink: canvas.Accent, Bold: true}
	chosen  = canvas.Style{Ink: canvas.Accent, Bold: true, Reverse: true}
	good    = canvas.Style{Ink: canvas.Good}
	warning = canvas.Style{Ink: canvas.Warning}
	halted  = canvas.Style{Ink: canvas.Warning, Bold: true, Reverse: true}
	bad     = canvas.Style{Ink: canvas.Bad}
)

func (t Tone) style() canvas.Style { return [...]canvas.Style{normal, good, warning, bad}[t] }

// frame is a picture being drawn.
type frame struct {
	Scene
	Layout
	colour  bool
	leaders []map[int]bool // of each panel; see [frame.spotlight]

	// The body sets these, for the parts that several bodies draw.
	clean     bool // no twins, and no selection unless the user is looking at it
	diagnosed bool // the run's numbers are in the main pane
}

// Draw returns the screen at a size.
func Draw(s Scene, width, height int, theme *canvas.Theme) (string, Layout) {
	c := canvas.New(width, height, s.ASCII)
	f := &frame{Scene: s, colour: theme.HasColour()}
	if width < MinWidth || height < MinHeight {
		tooSmall(c)
		return c.Render(theme), f.Layout
	}
	f.spotlight()
	body := c.Sub(0, 0, c.W, c.H-1)
	s.Body.draw(f, body)
	if s.Dialog != nil {
		f.Zones = nil
		s.Dialog.drawOver(f, body)
	}
	f.keyBar(c.Row(c.H - 1))
	return c.Render(theme), f.Layout
}

func tooSmall(c canvas.Canvas) {
	text := fmt.Sprintf("geotune needs %d×%d.\nThis window is %d×%d.\nEnlarge it, or press q.", MinWidth, MinHeight, c.W, c.H)
	lines := c.Wrap(text, c.W)
	for i, line := range lines {
		c.Centre(max(0, c.H-len(lines))/2+i, line, normal)
	}
}

func (f *frame) zone(c canvas.Canvas, z Zone) {
	z.Area = c.Bounds()
	f.Zones = append(f.Zones, z)
}

// keyBar shows as many keys as fit, always keeping the last three.
func (f *frame) keyBar(c canvas.Canvas) {
	keys := slices.Clone(f.Keys)
	width := func() (total int) {
		for _, k := range keys {
			total += c.Width(k.Name+k.Label) + 3
		}
		return total
	}
	for len(keys) > 3 && width() > c.W+1 {
		keys = slices.Delete(keys, len(keys)-4, len(keys)-3)
	}
	x := 1
	for _, k := range keys {
		end := c.Text(c.Text(x, 0, k.Name, accent)+1, 0, k.Label, muted)
		f.zone(c.Sub(x, 0, end-x, 1), Zone{Target: OnKey, Key: k.Press})
		x = end + 2
	}
}

// banner draws the top line, and returns the column at which its state begins.
func banner(c canvas.Canvas, title, summary, state string, style canvas.Style) int {
	start := c.Right(c.W-1, 0, state, style)
	left := c.Sub(0, 0, start-2, 1)
	summarise(left, left.Text(left.Text(0, 0, " geotune ", chosen)+1, 0, title, bold), summary)
	return start
}

// summarise goes on from a title with as many whole facts of a summary as fit.
func summarise(c canvas.Canvas, x int, summary string) {
	for fact := range strings.SplitSeq(summary, " · ") {
		if fact == "" || x+c.Width(" · "+fact) > c.W {
			return
		}
		x = c.Text(x, 0, " · "+fact, muted)
	}
}

// footer draws the prompt, or else the notice, or else a message, in the last
// rows, and returns what is above them.
func (f *frame) footer(c canvas.Canvas, message string, style canvas.Style) canvas.Canvas {
	if f.Notice.Text != "" {
		message, style = f.Notice.Text, f.Notice.Tone.style()
	}
	if prompt, open := f.Dialog.(*Prompt); open {
		prompt.question(c.Sub(0, c.H-2, c.W, 2))
		return c.Sub(0, 0, c.W, c.H-2)
	}
	lines := len(c.Wrap(message, c.W))
	rows := max(min(lines, c.H/5), 2)
	c.Sub(0, c.H-rows, c.W, rows).Paragraph(max(0, rows-lines), message, style)
	return c.Sub(0, 0, c.W, c.H-rows)
}
