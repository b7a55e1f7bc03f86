package view

import (
	"fmt"
	"slices"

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
	bad     = canvas.Style{Ink: canvas.Bad}
)

func (t Tone) style() canvas.Style { return [...]canvas.Style{normal, good, warning, bad}[t] }

// frame is a picture being drawn.
type frame struct {
	*State
	Layout
}

// Draw returns the screen at a size.
func Draw(s *State, width, height int, theme *canvas.Theme) (string, Layout) {
	c, f := canvas.New(width, height, s.ASCII), &frame{State: s}
	if width < MinWidth || height < MinHeight {
		tooSmall(c)
		return c.Render(theme), f.Layout
	}
	body := c.Sub(0, 0, c.W, c.H-1)
	switch s.Mode {
	case Picker:
		f.picker(body)
	case Loading:
		f.loading(body)
	case Compare:
		f.compare(body)
	default:
		f.live(body)
	}
	if s.Menu != nil || s.Page != nil || s.Prompt != nil {
		f.Zones = nil
	}
	if s.Menu != nil {
		body.Dim()
		f.menu(body)
	} else if s.Page != nil {
		body.Dim()
		f.page(body)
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

// keyBar shows as many keys as fit, always keeping the last two.
func (f *frame) keyBar(c canvas.Canvas) {
	keys := slices.Clone(f.Keys)
	width := func() (total int) {
		for _, k := range keys {
			total += c.Width(k.Name+k.Label) + 3
		}
		return total
	}
	for len(keys) > 2 && width() > c.W+1 {
		keys = slices.Delete(keys, len(keys)-3, len(keys)-2)
	}
	x := 1
	for _, k := range keys {
		end := c.Text(c.Text(x, 0, k.Name, accent)+1, 0, k.Label, muted)
		f.zone(c.Sub(x, 0, end-x, 1), Zone{Target: OnKey, Key: k.Press})
		x = end + 2
	}
}

// prompt draws the open question, and its help below.
func (f *frame) prompt(c canvas.Canvas) {
	p := f.Prompt
	if !p.Typed {
		c.Paragraph(0, p.Question, canvas.Style{Ink: canvas.Warning, Bold: true})
		return
	}
	x := c.Text(0, 0, p.Question, accent) + 1
	first := 0 // a long answer scrolls, to keep the caret in view
	for first < p.Caret && x+c.Width(string(p.Text[first:p.Caret])) > c.W-2 {
		first++
	}
	x = c.Text(x, 0, string(p.Text[first:p.Caret]), canvas.Style{Reverse: p.Fresh})
	if rest := p.Text[p.Caret:]; len(rest) > 0 {
		x = c.Text(x, 0, string(rest[0]), canvas.Style{Reverse: true})
		c.Text(x, 0, string(rest[1:]), normal)
	} else {
		c.Text(x, 0, "_", accent)
	}
	style := p.Help.Tone.style()
	if p.Help.Tone == Plain {
		style = muted
	}
	c.Paragraph(1, p.Help.Text, style)
}

// firstShown returns where a list of count rows begins, so that one is in view.
func firstShown(at, count, room int) int { return max(0, min(at-room/2, count-room)) }
