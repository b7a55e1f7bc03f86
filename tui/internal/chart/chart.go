// Package chart plots runs on a canvas: asciigraph's lines on a log axis with
// true decade labels, with bands, change marks and a cursor.
package chart

import (
	"cmp"
	"image"
	"math"
	"strconv"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/tui/internal/canvas"
)

const (
	gutter = 8 // the y labels and the axis
	margin = 2 // for a run's number, after the last column
)

// MinWidth and MinHeight are the least size in which a chart is drawn.
const (
	MinWidth  = 24
	MinHeight = 5
)

var (
	faint = canvas.Style{Ink: canvas.Faint}
	muted = canvas.Style{Ink: canvas.Muted}
)

// Chart says what to plot. Hidden runs are left out.
type Chart struct {
	Runs []trace.Run
	plot.Axes
	Tol float64
	// Window is the span zoomed in on, if any.
	Window plot.Span
	// Race, if not zero, is the whole x axis: the stretch that some forks run.
	Race plot.Span
	// Crowded draws every curve thin but the selected one, and captions no changes.
	Crowded bool
	// Focus dims every run but the selected one.
	Focus bool
	// Bright, if not empty, has the IDs of the runs to draw in full, with the selected one. The rest are faint dots.
	Bright map[int]bool
	// Compact is for a cell of a grid: it has few points and labels, and one row for the x axis.
	Compact bool
	// Until has, by ID, the passes at which to end curves that go further.
	Until map[int]float64
	// Growing leaves room for unfinished runs to move into.
	Growing bool
	// Only, if not zero, is the ID of the one run to draw, on the axes of all.
	Only int
	// Selected is the ID of the run to draw on top, and to read at the cursor.
	Selected int
	Cursor   *float64

	shared *layout
}

// layout is what all drawings of one chart have in common.
type layout struct {
	lines  plot.Plot
	whole  plot.Span
	ruler  ruler
	fitted bool
}

// Shared returns the chart with its lines and ranges found, so that drawing it
// once for each run does not read every trace each time.
func (ch Chart) Shared() Chart {
	ch.Coarse = ch.Coarse || ch.Compact
	l := &layout{lines: plot.New(ch.Runs, ch.Axes)}
	l.whole = ch.whole(l.lines)
	l.fitted = ch.Compact || l.lines.Fitted()
	switch least, most := ch.values(l.lines, cmp.Or(ch.Window, l.whole)); {
	case l.fitted:
		l.ruler = fittedRuler(least, most, l.lines.YScale != plot.Linear)
	case l.lines.YScale == plot.Linear:
		l.ruler = linearRuler(least, most)
	default:
		l.ruler = logRuler(least, most)
	}
	ch.shared = l
	return ch
}

// Drawn says where a chart put things, for the mouse and for zooming.
type Drawn struct {
	Area  image.Rectangle // the columns of Scale
	Scale Scale
	Whole plot.Span
}

// drawing is a chart being drawn.
type drawing struct {
	*Chart
	area     canvas.Canvas
	scale    Scale
	ladder   ladder
	curves   []curve
	overlaid bool
	captions []image.Rectangle // with the blanks around them, which bands leave alone
}

// Draw fills the canvas, if it is large enough. The last rows are the x axis.
func (ch Chart) Draw(c canvas.Canvas) Drawn {
	if c.W < MinWidth || c.H < MinHeight {
		return Drawn{}
	}
	if ch.shared == nil {
		ch = ch.Shared()
	}
	whole, lines := ch.shared.whole, ch.shared.lines
	if ch.Only != 0 {
		lines = lines.Only(ch.Only)
	}
	axisRows, spare := 2, margin
	if ch.Compact {
		axisRows = 1
		spare = 0
	}
	p := drawing{
		Chart: &ch, area: c.Sub(gutter, 0, c.W, c.H-axisRows), overlaid: len(ch.Overlaid()) > 0,
		scale: Scale{cmp.Or(ch.Window, whole), ch.LogX, c.W - gutter - spare},
	}
	if ch.shared.fitted {
		p.ladder = fittedLadder(ch.shared.ruler, p.area.H, ch.Compact)
	} else {
		p.ladder = newLadder(ch.shared.ruler, p.area.H)
	}
	var selected []curve // on top
	var behind []*plot.Series
	edges := p.edges(1)
	for i := range lines.Series {
		s := &lines.Series[i]
		if p.behind(s) {
			if s.Role != plot.Raw || !p.outshone(s) && !p.dimmed(s) {
				behind = append(behind, s)
			}
			continue
		}
		cv := p.resample(s, edges)
		if cv.climb(p.ladder); cv.ID == ch.Selected && (cv.Role == plot.Own || ch.Focus) {
			selected = append(selected, cv)
		} else {
			p.curves = append(p.curves, cv)
		}
	}
	p.curves = append(p.curves, selected...)

	if ch.Braille && !c.ASCII() {
		p.lines(c, nil)
		p.braille()
	} else {
		for i := range p.curves {
			p.spikes(&p.curves[i])
		}
		p.lines(c, p.curves)
	}
	axis := c.Sub(0, p.area.H, c.W, 2)
	if ch.Compact {
		p.compactAxis(axis)
	} else {
		p.axis(axis)
	}
	p.key()
	p.annotate(axis.Sub(gutter, 0, c.W, 1))
	p.guides()
	p.bands()
	p.backdrop(behind, edges)
	return Drawn{p.area.Sub(0, 0, p.scale.Columns, p.area.H).Bounds(), p.scale, whole}
}

// y returns the line of the area on which a level is drawn.
func (p *drawing) y(level float64) int { return p.area.H - 1 - p.ladder.clamp(level) }

func (p *drawing) dimmed(s *plot.Series) bool {
	return p.Focus && p.Selected != 0 && s.ID != p.Selected
}

func (p *drawing) style(s *plot.Series) canvas.Style {
	switch {
	case p.dimmed(s):
		return faint
	case s.Role == plot.Twin:
		return muted
	}
	return canvas.Style{Ink: canvas.Series(s.Style), Bold: s.ID == p.Selected && s.Role == plot.Own}
}

func (p *drawing) axis(c canvas.Canvas) {
	c.Sub(gutter, 0, p.scale.Columns, 1).Fill('─', faint)
	c.Set(gutter-1, 0, '└', faint)
	name := c.Fit(p.shared.lines.XLabel(), c.W/3)
	if p.X == plot.Evaluations {
		name = "gradients"
	}
	// The name takes the gutter where it fits, and else the end of the row.
	free, end := 0, c.W
	if width := c.Width(name); width < gutter {
		free = c.Text(max(0, gutter-2-width), 1, name, muted) + 1
	} else {
		end = c.Right(c.W-1, 1, name, muted) - 1
	}
	for _, tick := range p.scale.ticks() {
		column, inView := p.scale.Column(tick)
		if !inView {
			continue
		}
		c.Set(gutter+column, 0, '┬', faint)
		label := tickLabel(tick)
		if x := max(gutter+column-len(label)/2, gutter); x >= free && x+len(label) <= end {
			free = c.Text(x, 1, label, muted) + 1
		}
	}
}

// compactAxis writes the ends of the span on the axis itself.
func (p *drawing) compactAxis(c canvas.Canvas) {
	c.Set(gutter-1, 0, '└', faint)
	line := c.Sub(gutter, 0, p.scale.Columns, 1)
	line.Fill('─', faint)
	label := func(x float64) string {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
		return tickLabel(rounded)
	}
	end := line.Right(line.W, 0, " "+label(p.scale.To), muted)
	if from := label(p.scale.From) + " "; len(from) < end {
		line.Text(0, 0, from, muted)
	}
}

// guides draws the cursor and the tolerance behind everything else.
func (p *drawing) guides() {
	if p.Cursor != nil {
		p.cursor(*p.Cursor)
	}
	if note := p.ladder.note(); note != "" {
		p.area.Right(p.area.W, 0, note, muted)
	}
	row := p.ladder.row(p.ladder.level(p.Tol))
	if !p.shared.lines.ShowsTolerance(p.Tol) || row < 0 || row >= float64(p.area.H) {
		return
	}
	y, label := p.y(p.ladder.level(p.Tol)), "tol "+strconv.FormatFloat(p.Tol, 'g', 3, 64)
	x, dot := 0, '·'
	if p.area.ASCII() {
		dot = '.'
	}
	if p.area.Blank(0, y, len(label)+2) {
		x = p.area.Text(1, y, label, faint) + 1
	}
	for ; x < p.scale.Columns; x++ {
		if x%2 == 1 && p.area.Blank(x-1, y, 3) {
			p.area.Set(x, y, dot, faint)
		}
	}
}

func (p *drawing) cursor(at float64) {
	x, inView := p.scale.Column(at)
	if !inView {
		return
	}
	for y := range p.area.H {
		if p.area.Blank(x, y, 1) {
			p.area.Set(x, y, '┊', canvas.Style{Ink: canvas.Accent})
		}
	}
	for _, cv := range p.curves {
		if cv.ID != p.Selected || cv.Role != plot.Own {
			continue
		}
		sample := cv.Nearest(at)
		column, inView := p.scale.Column(p.X.Of(*sample))
		if value := cv.Of(sample); inView && !math.IsNaN(value) {
			p.area.Set(column, p.y(p.ladder.level(value)), '●', canvas.Style{Ink: canvas.Series(cv.Style), Reverse: true})
		}
	}
}
