// Package chart plots runs on a canvas: asciigraph's lines on a log axis with
// true decade labels, with change marks and a cursor.
package chart

import (
	"cmp"
	"image"
	"math"
	"slices"
	"strconv"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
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
	X    plot.XAxis
	Y    plot.YAxis
	LogX bool
	Tol  float64
	// Window is the span zoomed in on, if any.
	Window Span
	// Race, if not zero, is the whole x axis: the stretch that some forks run.
	Race Span
	// Crowded draws every curve thin but the selected one, and captions no changes.
	Crowded bool
	// Until has, by ID, the passes at which to end curves that go further.
	Until map[int]float64
	// Growing leaves room for unfinished runs to move into.
	Growing bool
	// Only, if not zero, is the ID of the one run to draw, on the axes of all.
	Only int
	// Selected is the ID of the run to draw on top, and to read at the cursor.
	Selected int
	Cursor   *float64

	decades *Span // of y, if found already
}

// Shared returns the chart with its y range found, so that drawing it once for
// each run does not read every trace each time.
func (ch Chart) Shared() Chart {
	low, high := ch.exponents(cmp.Or(ch.Window, ch.whole()))
	ch.decades = &Span{low, high}
	return ch
}

// Drawn says where a chart put things, for the mouse and for zooming.
type Drawn struct {
	Area  image.Rectangle // the columns of Scale
	Scale Scale
	Whole Span
}

// drawing is a chart being drawn.
type drawing struct {
	*Chart
	area   canvas.Canvas
	scale  Scale
	ladder ladder
	curves []curve
}

// Draw fills the canvas, if it is large enough. The two last rows are the x axis.
func (ch Chart) Draw(c canvas.Canvas) Drawn {
	if c.W < MinWidth || c.H < MinHeight {
		return Drawn{}
	}
	whole := ch.whole()
	p := drawing{Chart: &ch, area: c.Sub(gutter, 0, c.W, c.H-2), scale: Scale{cmp.Or(ch.Window, whole), ch.LogX, c.W - gutter - margin}}
	if ch.decades == nil {
		ch = ch.Shared()
	}
	p.ladder = newLadder(ch.decades.From, ch.decades.To, p.area.H)
	edges := make([]float64, p.scale.Columns+1)
	for i := range edges {
		edges[i] = p.scale.At(float64(i) - 0.5)
	}
	for i := range ch.Runs {
		if r := &ch.Runs[i]; ch.Only == r.ID || ch.Only == 0 && !r.Hidden {
			p.curves = append(p.curves, ch.resample(r, p.scale, edges))
		}
	}
	if at := slices.IndexFunc(p.curves, func(cv curve) bool { return cv.run.ID == ch.Selected }); at >= 0 {
		selected := p.curves[at]
		p.curves = append(slices.Delete(p.curves, at, at+1), selected)
	}

	for i := range p.curves {
		p.curves[i].climb(p.ladder)
		p.spikes(&p.curves[i])
	}
	p.lines(c)
	axis := c.Sub(0, p.area.H, c.W, 2)
	p.axis(axis)
	p.annotate(axis.Sub(gutter, 0, c.W, 1))
	p.guides()
	return Drawn{p.area.Sub(0, 0, p.scale.Columns, p.area.H).Bounds(), p.scale, whole}
}

// y returns the line of the area on which an exponent is drawn.
func (p *drawing) y(exponent float64) int { return p.area.H - 1 - p.ladder.clamp(exponent) }

func (p *drawing) style(r *trace.Run) canvas.Style {
	return canvas.Style{Ink: canvas.Series(r.Style), Bold: r.ID == p.Selected}
}

func (p *drawing) axis(c canvas.Canvas) {
	c.Sub(gutter, 0, p.scale.Columns, 1).Fill('─', faint)
	c.Set(gutter-1, 0, '└', faint)
	name := p.X.Label()
	if p.X == plot.Evaluations {
		name = "gradients"
	}
	// The name takes the gutter where it fits, and else the end of the row.
	free, end := 0, c.W
	if len(name) < gutter {
		free = c.Text(max(0, gutter-2-len(name)), 1, name, muted) + 1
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

// caption is text to put near a cell, wherever there is room.
type caption struct {
	x, y  int
	text  string
	style canvas.Style
}

// annotate marks forks, changes and the ends of curves, and then captions them.
func (p *drawing) annotate(axis canvas.Canvas) {
	var numbers, changes []caption
	for _, cv := range p.curves {
		changes = append(changes, p.markChanges(cv, axis)...)
	}
	for _, cv := range p.curves {
		if cv.endColumn >= 0 {
			y := p.y(cv.end)
			p.area.Set(cv.endColumn, y, p.head(cv), p.style(cv.run))
			numbers = append(numbers, caption{cv.endColumn, y, strconv.Itoa(cv.run.ID), p.style(cv.run)})
		}
	}
	// Numbers that fit right after their curves go first, so that no two run together.
	var displaced []caption
	for _, n := range slices.Backward(numbers) {
		if p.area.Blank(n.x+1, n.y, len(n.text)) {
			p.area.Text(n.x+1, n.y, n.text, n.style)
		} else {
			displaced = append(displaced, n)
		}
	}
	for _, number := range displaced {
		p.place(number)
	}
	if !p.Crowded {
		for _, change := range changes {
			p.place(change)
		}
	}
}

func (p *drawing) head(cv curve) rune {
	switch row := p.ladder.row(cv.end); {
	case cv.run.Status == optim.Diverged || cv.run.Status == optim.Failed:
		return '✗'
	case row >= float64(p.area.H):
		return '▲'
	case row < 0:
		return '▼'
	}
	return '●'
}

// markChanges returns captions for the marks that it draws, the latest first.
// Of quick nudges of one parameter, only the last is captioned.
func (p *drawing) markChanges(cv curve, axis canvas.Canvas) []caption {
	const crowded = 6
	r, style := cv.run, canvas.Style{Ink: canvas.Series(cv.run.Style)}
	locate := func(passes float64) (x, y int, ok bool) {
		near := max(search(r.Trace, plot.Passes, passes)-1, 0)
		rest := trace.Run{Trace: r.Trace[near:], Now: r.Now} // which spares At its scan
		if x, ok = p.scale.Column(p.X.At(rest, passes)); ok && cv.endColumn >= 0 {
			x = min(x, cv.endColumn)
		}
		if !ok || math.IsNaN(cv.edges[x]) {
			return 0, 0, false
		}
		return x, p.y(cv.edges[x]), true
	}
	shared := p.start(r) > 0
	if x, y, ok := locate(r.ForkedAt); ok && r.ForkedAt > 0 {
		p.area.Set(x, y, '○', style)
	}
	var captions []caption
	captioned := map[string]int{}
	for _, change := range slices.Backward(r.Changes) {
		x, y, ok := locate(change.Passes)
		if !ok || change.Passes == 0 && r.Parent != 0 || shared && change.Passes < r.ForkedAt {
			continue
		}
		p.area.Set(x, y, '◆', style)
		axis.Set(x, 0, '▲', style)
		if later, seen := captioned[change.Name]; !seen || later-x > crowded {
			captions = append(captions, caption{x, y, change.Label(r.Spec()), style})
		}
		captioned[change.Name] = x
	}
	return captions
}

// place writes a caption in the nearest free cells, with a blank on each side.
func (p *drawing) place(c caption) {
	width := p.area.Width(c.text)
	for _, dy := range []int{0, -1, 1, -2, 2} {
		for _, x := range []int{c.x + 2, c.x + 3, c.x + 4, c.x + 5, c.x + 1, c.x - width - 1} {
			if after := min(1, p.area.W-x-width); after >= 0 && p.area.Blank(x-1, c.y+dy, 1+width+after) {
				p.area.Text(x, c.y+dy, c.text, c.style)
				return
			}
		}
	}
}

// guides draws the cursor and the tolerance behind everything else.
func (p *drawing) guides() {
	if p.Cursor != nil {
		p.cursor(*p.Cursor)
	}
	row := p.ladder.row(exponent(p.Tol))
	if p.Y != plot.Error || p.Tol <= 0 || row < 0 || row >= float64(p.area.H) {
		return
	}
	y, label := p.y(exponent(p.Tol)), "tol "+strconv.FormatFloat(p.Tol, 'g', 3, 64)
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
		sample := &cv.run.Trace[Nearest(cv.run, p.X, p.Y, at)]
		column, inView := p.scale.Column(p.X.Of(*sample))
		if value := p.Y.Of(sample); inView && cv.run.ID == p.Selected && !math.IsNaN(value) {
			p.area.Set(column, p.y(exponent(value)), '●', canvas.Style{Ink: canvas.Series(cv.run.Style), Reverse: true})
		}
	}
}
