package view

import (
	"fmt"
	"math"
	"slices"

	"github.com/geotune/geotune/internal/advice"
	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/chart"
)

// Live is the plot and the parameters, then the runs, then a message.
type Live struct {
	// Diagnostics puts the step lengths and the run's numbers in the plot's place.
	Diagnostics bool
}

func (l Live) draw(f *frame, c canvas.Canvas) {
	f.diagnosed = l.Diagnostics
	panel, compact := f.Snapshot(), c.H < 19
	f.header(c.Row(0))

	message, style := f.message(c)
	messageRows := c.H - f.footer(c.Sub(1, 0, c.W-2, c.H), message, style).H
	tableRows := min(len(Listed(panel))-len(f.leftOut(f.Panel)), max(3, c.H/4))
	if !compact {
		tableRows++
	}
	gap := min(c.H/34, 1)
	top := 1 + gap
	height := c.H - top - gap - tableRows - messageRows
	sideWidth := min(max(c.W*3/10+2, 22), 34+c.W/50)
	if OnlyLogs(panel) && c.W >= 150 { // for a row to each metric
		sideWidth = min(c.W/3, 60)
	}

	main, side := c.Sub(0, top, c.W-sideWidth, height), c.Sub(c.W-sideWidth, top, sideWidth, height)
	main = f.outputPane(main)
	if l.Diagnostics {
		f.diagnostics(main)
	} else {
		f.plot(main, f.Axes.Y)
	}
	if panel.Race != nil {
		f.race(side)
	} else {
		f.parameters(side)
	}
	f.table(c.Sub(0, top+height+gap, c.W-1, tableRows), !compact)
}

func (f *frame) header(c canvas.Canvas) {
	panel := f.Snapshot()
	pace := " · " + Pace(panel.Config.Speed)
	state, style := "● running", good
	if OnlyLogs(panel) {
		state = "● watching"
		pace = ""
	}
	if last := LastGrowth(panel); !last.IsZero() {
		pace = " · grew " + f.ago(last)
	}
	switch {
	case !f.Steerable && f.Load != nil:
		state, pace, style = "loading", "", warning
		if f.Load.Fraction >= 0 {
			pace = " " + percent(min(f.Load.Fraction, 1))
		}
	case !f.Steerable:
		state, pace, style = "view only", "", muted
	case !slices.ContainsFunc(panel.Runs, func(r trace.Run) bool { return !r.Finished() }):
		state, style = "finished", bold
	case panel.Config.Paused && f.Sweeping:
		state, style = " paused for the sweep ", halted
	case panel.Config.Paused:
		state, style = " paused ", halted
	case panel.Race != nil:
		state, style = "tuning", accent
	case panel.Idle && (!OnlyLogs(panel) || f.Selected().Held):
		state, style = "held", warning
	}
	title := panel.Info.Title
	if count := len(f.Panels) + len(f.Pending); count > 1 {
		title = fmt.Sprintf("%d/%d %s", f.Panel+1, count, title)
	}
	start := banner(c.Sub(0, 0, c.Right(c.W-1, 0, pace, muted)+1, 1), title, summary(panel), state, style)
	f.zone(c.Sub(start, 0, c.W, 1), Zone{Target: OnKey, Key: "space"})
}

// chart returns the plot of a panel, with the selection if that is in it.
func (f *frame) chart(panel int, measure plot.YAxis) chart.Chart {
	filtered := f.Filtered(panel)
	ch := chart.Chart{Runs: filtered.Runs, Tol: filtered.Config.Tol, Axes: f.axesOf(measure), Bright: f.leaders[panel]}
	ch.Twins = ch.Twins || !f.clean
	ch.Focus = f.Focus
	if panel == f.Panel {
		ch.Window, ch.Cursor = f.Window, f.Cursor
		ch.Growing = f.Steerable && (!f.clean || !f.Snapshot().Idle)
		if !f.clean || f.Cursor != nil || f.Focus {
			ch.Selected = f.Run
		}
		if f.Steerable {
			ch.Until = f.Gliding
		}
		if race := f.Snapshot().Race; race != nil && len(race.Entrants) > 0 {
			closeOnRace(&ch, race)
		}
	}
	return ch
}

func (f *frame) draw(c canvas.Canvas, panel int, ch chart.Chart) {
	if drawn := ch.Draw(c); !drawn.Area.Empty() {
		f.Plots = append(f.Plots, Plot{drawn, panel})
	}
}

// plot draws the selected panel under a line that names the measure and reads the cursor.
func (f *frame) plot(c canvas.Canvas, measure plot.YAxis) {
	title := c.Sub(1, 0, c.W-2, 1)
	x := title.Text(0, 0, f.measureName(f.Panel, measure), bold) + 2
	end := title.W
	if f.Window != (plot.Span{}) {
		end = title.Right(end, 0, "zoomed", warning) - 1
	}
	title = title.Sub(0, 0, end, 1)
	if f.Cursor != nil {
		title.Text(x, 0, f.readout(measure, title.W-x), canvas.Style{Ink: canvas.Accent})
	} else if f.Snapshot().Race != nil {
		title.Text(x, 0, "of the forks in the race", muted)
	} else if measure == plot.Error && !OnlyLogs(f.Snapshot()) {
		title.Text(x, 0, f.Snapshot().Info.ErrorFormula(), muted)
	}
	f.draw(c.Sub(0, 1, c.W, c.H-1), f.Panel, f.chart(f.Panel, measure))
	if measure == plot.Error && f.Cursor == nil && !f.Axes.Epochs && hasStairs(f.Selected()) {
		explainStairs(c.Sub(0, 0, c.W-2, 2))
	}
}

func (f *frame) measureName(panel int, measure plot.YAxis) string {
	axes := f.axesOf(measure)
	if axes.YScale != plot.AboveBest {
		axes.YScale = plot.Linear // which spares reading the values
	}
	return plot.New(f.Panels[panel].Runs, axes).YLabel()
}

// axesOf returns the axes of a plot of some measure. Only the one that the user chose has others overlaid.
func (f *frame) axesOf(measure plot.YAxis) plot.Axes {
	if measure == f.Axes.Y {
		return f.Axes
	}
	return f.Axes.Alone(measure)
}

// hasStairs reports whether a run began with steps that cost much and did not move it.
func hasStairs(r trace.Run) bool {
	const looked, longStep = 200, 0.5
	for i := 1; i < min(len(r.Trace), looked); i++ {
		if before, after := &r.Trace[i-1], &r.Trace[i]; after.Passes-before.Passes >= longStep && after.Error == before.Error {
			return !r.Can.ReportValues
		}
	}
	return false
}

// explainStairs takes the first row whose right end is empty.
func explainStairs(c canvas.Canvas) {
	for _, text := range []string{"each flat stretch is a full gradient: it costs a pass, and takes no step", "flat stretch: a full gradient"} {
		for y := range c.H {
			if width := c.Width(text) + 2; c.Blank(c.W-width, y, width) {
				c.Right(c.W, y, text, muted)
				return
			}
		}
	}
}

// readout gives the selected run's sample at the cursor, in full if there is room.
func (f *frame) readout(measure plot.YAxis, room int) string {
	r := plot.Shown([]trace.Run{f.Selected()}, f.axesOf(measure))[0]
	s := &r.Trace[plot.Nearest(&r, f.Axes.X, measure, *f.Cursor)]
	if r.IsLog() {
		return fmt.Sprintf("%s at %s %s", value(s.Error), xName([]trace.Run{r}), position(s.Passes))
	}
	text := fmt.Sprintf("%s at pass %.2f", number("%.3e", measure.Value(&r, s)), s.Passes)
	details := []string{fmt.Sprint("step ", s.Step), duration(s.Seconds)}
	if r.Can.CountPasses {
		details = slices.Insert(details, 1, fmt.Sprint(s.Evaluations, " gradients"))
	}
	for _, more := range details {
		if len(text)+len(more)+4 > room {
			break
		}
		text += " · " + more
	}
	return text
}

// message returns what most needs saying.
func (f *frame) message(c canvas.Canvas) (string, canvas.Style) {
	panel, r := f.Snapshot(), f.Selected()
	switch {
	case !r.IsLog():
	case r.Held && f.Steerable:
		return fmt.Sprintf("Run %d is held. Press space to follow its log.", r.ID), warning
	case r.Warning != "":
		return r.Warning, warning
	case len(r.Spec().Params) == 0:
		return f.axesMessage(c), muted
	}
	hint := advice.Diagnose(r, panel.Config.Tol).Hint
	tunable := r.Can.Fork && r.Spec().Rate != ""
	switch {
	case panel.Race != nil:
		return raceMessage(panel)
	case r.Held && f.Steerable:
		return fmt.Sprintf("Run %d is held at pass %.2f. Change a parameter, then press space to let it go.", r.ID, r.Now.Passes), warning
	case hint != "" && hint == r.Warning && r.Status != optim.Diverged:
		return hint, warning
	case hint != "" && f.Steerable && LostItsGains(r):
		return hint + " Press b to fork from its best point.", bad
	case hint != "" && f.Steerable && tunable && r.Status != optim.Failed && r.Now.Error > 1e-24:
		return hint + " Or press t to tune.", warning
	case hint != "":
		return hint, warning
	case r.Status == optim.Budget && tunable && panel.Config.Tol > 0 && f.Steerable:
		return fmt.Sprintf("It used its %g passes without reaching the tolerance. Press t to tune, or raise --passes.", r.Budget), warning
	case r.Twin != nil:
		return twinMessage(r), normal
	}
	if note := panel.OverlapNote(); note != "" {
		return note, warning
	}
	return f.ParameterHelp(), muted
}

// LostItsGains reports whether a run has lost much of what it had gained. On
// the sphere the error is at most 1, so a run can blow up and never diverge.
func LostItsGains(r trace.Run) bool {
	return r.Can.Rewind && (r.Status == optim.Diverged || r.Now.Error > max(1e4*math.Abs(r.LastGood().Error), 1e-24))
}

// ParameterHelp says what the selected parameter does.
func (s *State) ParameterHelp() string {
	if p, ok := s.Parameter(); ok {
		return p.Label + ": " + p.Help
	}
	return s.Selected().Spec().Help
}
