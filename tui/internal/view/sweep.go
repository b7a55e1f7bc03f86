package view

import (
	"fmt"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/figure"
	"github.com/geotune/geotune/internal/sweep"
	"github.com/geotune/geotune/tui/internal/canvas"
)

// SweepState is a sweep, and the selected cell of one of its maps.
type SweepState struct {
	sweep.Display
	Map, X, Y int
	// Chosen says that the user has moved the selection. Until then it follows the leader.
	Chosen              bool
	Computing, Finished bool
	Progress            Progress
}

// Show brings the results up to date.
func (s *SweepState) Show(d sweep.Display) {
	s.Display = d
	for i, m := range d.Maps {
		for y, row := range m.Settings {
			if x := slices.IndexFunc(row, func(cell sweep.Setting) bool { return cell.Rank == 1 }); x >= 0 && !s.Chosen {
				s.Map, s.X, s.Y = i, x, y
			}
		}
	}
}

// Select goes to a cell, or the nearest that there is.
func (s *SweepState) Select(index, x, y int) {
	m := s.Maps[index]
	s.Map, s.X, s.Y, s.Chosen = index, min(max(x, 0), len(m.X.Values)-1), min(max(y, 0), len(m.Y.Values)-1), true
}

// Selected returns the setting in the selected cell.
func (s *SweepState) Selected() sweep.Setting { return s.Maps[s.Map].Settings[s.Y][s.X] }

// draw shows the heat map, with the leaders beside it or under it as there is room.
func (s *SweepState) draw(f *frame, c canvas.Canvas) {
	const leadersWidth = 56
	state, style := "finished", bold
	if s.Computing {
		state, style = "● "+s.Progress.Stage, good
	} else if !s.Finished {
		state, style = " stopped ", halted
	}
	banner(c.Row(0), "sweep of "+s.Title, "", state, style)
	c = f.footer(c.Sub(1, 1, c.W-2, c.H), s.Verdict, normal)
	c.Text(0, 0, s.Summary, muted)
	c = c.Sub(0, 1+min(c.H/16, 1), c.W, c.H)

	if c.W >= 2*leadersWidth+10 {
		s.leaders(c.Sub(c.W-leadersWidth, 0, leadersWidth, c.H-1))
		s.heatMap(f, c.Sub(0, 0, c.W-leadersWidth-3, c.H), true)
	} else if y := s.heatMap(f, c, false) + 1; c.H-y > 1 {
		s.leaders(c.Sub(0, y, min(c.W, leadersWidth+20), c.H))
	}
}

// heatMap draws as many cells as fit around the selected one, and returns the row after its legend.
func (s *SweepState) heatMap(f *frame, c canvas.Canvas, tall bool) int {
	const leastWidth, mostWidth, legendRows = 9, 14, 2
	m := s.Maps[s.Map]
	margin, width := c.Width(m.Y.Label), leastWidth
	for _, tick := range m.Y.Ticks {
		margin = max(margin, c.Width(tick))
	}
	for _, tick := range m.X.Ticks {
		width = max(width, c.Width(tick)+2)
	}
	margin = min(margin+1, c.W/4)
	roomX, roomY := c.W-margin-c.Width(m.X.Label)-1, c.H-3-legendRows
	width = max(width, min(roomX/len(m.X.Values), mostWidth))
	height := 1
	if tall && roomY >= 3*len(m.Y.Values) {
		height = 3 + 2*min(roomY/(5*len(m.Y.Values)), 1)
	}
	columns, rows := min(len(m.X.Values), max(roomX/width, 1)), min(len(m.Y.Values), max(roomY/height, 1))
	firstX, firstY := firstShown(s.X, len(m.X.Values), columns), firstShown(s.Y, len(m.Y.Values), rows)

	title := m.Title
	if len(s.Maps) > 1 {
		title += fmt.Sprintf(" (map %d of %d: tab)", s.Map+1, len(s.Maps))
	}
	c.Right(margin-1, 0, m.Y.Label, accent)
	if end := c.Text(margin, 0, title, bold); columns < len(m.X.Values) || rows < len(m.Y.Values) {
		c.Text(end+2, 0, fmt.Sprintf("%d×%d of %d×%d cells; the arrows scroll", columns, rows, len(m.X.Values), len(m.Y.Values)), warning)
	}
	scale, bottom := m.Scale(), 1+rows*height
	for y := firstY; y < firstY+rows; y++ {
		top := bottom - (y-firstY+1)*height
		c.Right(margin-1, top+height/2, m.Y.Ticks[y], tickStyle(y == s.Y))
		for x := firstX; x < firstX+columns; x++ {
			cell := c.Sub(margin+(x-firstX)*width, top, width, height)
			f.heatCell(cell, m.Cells[y][x], scale, x == s.X && y == s.Y)
			f.zone(cell, Zone{Target: OnCell, Index: y*len(m.X.Values) + x})
		}
	}
	for x := firstX; x < firstX+columns; x++ {
		c.Sub(margin+(x-firstX)*width, bottom, width, 1).Centre(0, m.X.Ticks[x], tickStyle(x == s.X))
	}
	c.Text(margin+columns*width+1, bottom, m.X.Label, accent)

	selected := s.Selected()
	c.Text(c.Text(0, bottom+1, "▸ "+selected.Label+": ", accent), bottom+1, selected.Result, bold)
	legend := strings.Join(m.Legend(), " · ")
	if !s.Finished {
		legend = strings.Join(m.LegendSoFar(), " · ")
	}
	return bottom + 2 + min(legendRows, c.Sub(0, bottom+2, c.W, legendRows).Paragraph(0, legend, muted))
}

func tickStyle(selected bool) canvas.Style {
	if selected {
		return accent
	}
	return muted
}

// heatCell marks the selection with arrows, which need no colour.
func (f *frame) heatCell(c canvas.Canvas, cell figure.HeatCell, scale figure.HeatScale, selected bool) {
	text, style := cell.Text(), muted
	switch heat, coloured := scale.Heat(cell); {
	case cell.Kind == figure.Untried:
		text, style = "·", faint
	case cell.Kind == figure.Diverged:
		style = bad
	case coloured:
		style = canvas.Style{Ink: canvas.Heat(heat), Bold: cell.Best}
		c.Fill(' ', style)
	}
	if selected {
		style.Bold = true
		marks := style
		if !style.Ink.IsFill() {
			marks = accent
		}
		c.Set(0, c.H/2, '▸', marks)
		c.Set(c.W-1, c.H/2, '◂', marks)
	}
	c.Centre(c.H/2, text, style)
}

func (s *SweepState) leaders(c canvas.Canvas) {
	leaders, width := s.Leaders, 0
	leaders = leaders[:min(len(leaders), max(c.H-1, 0))]
	for _, leader := range leaders {
		width = max(width, c.Width(leader.Label))
	}
	width = min(width, c.W-18)
	c.Text(3, 0, "best first", muted)
	for i, leader := range leaders {
		style := normal
		if leader.Rank == s.Selected().Rank {
			style = accent
		}
		c.Right(2, i+1, fmt.Sprint(leader.Rank), muted)
		c.Sub(3, i+1, width, 1).Text(0, 0, leader.Label, style)
		c.Text(width+5, i+1, leader.Result, style)
	}
}
