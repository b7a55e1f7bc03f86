package view

import (
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/geotune/geotune/tui/internal/canvas"
)

// MaxCommand is the widest command that the smallest window shows whole.
const MaxCommand = 8 * (MinWidth - 6)

// outputPane draws the last lines that the selected program printed at the foot
// of a canvas, and returns what is above them.
func (f *frame) outputPane(c canvas.Canvas) canvas.Canvas {
	lines := f.Selected().Output
	if len(lines) == 0 || f.HideOutput {
		return c
	}
	rows := min(max(c.H/5, 1), 8)
	pane := c.Sub(1, c.H-rows-1, c.W-2, rows+1)
	pane.Row(0).Fill('─', faint)
	pane.Text(1, 0, " output ", muted)
	for y, line := range lines[max(0, len(lines)-rows):] {
		pane.Text(0, y+1, line, normal)
	}
	return c.Sub(0, 0, c.W, c.H-rows-1)
}

// savedCommand shows the command that the prompt asks about, with nothing left out.
func savedCommand(c canvas.Canvas, command string) {
	width := min(c.W-4, dialogWidth)
	lines := strings.Split(ansi.Hardwrap(command, width, true), "\n")
	_, inside := dialog(c, "a command from a saved file", width, len(lines))
	for y, line := range lines {
		inside.Text(0, y, line, bold)
	}
}
