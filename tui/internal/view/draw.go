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
	if s.Covered() {
		f.Zones = nil
	}
	switch {
	case s.Menu != nil:
		body.Dim()
		f.menu(body)
	case s.Form != nil:
		body.Dim()
		f.form(body)
	case s.Page != nil:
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
