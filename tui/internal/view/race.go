package view

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/chart"
)

// variation says how an entrant differs from the first, which changes nothing.
func variation(panel study.Snapshot, r trace.Run) string {
	first, _ := panel.Run(panel.Race.Entrants[0])
	return cmp.Or(r.Differences(&first.Record), "unchanged")
}

// outOfRace reports whether a run has left the plot, and its colour, to a race's entrants.
func (f *frame) outOfRace(panel, id int) bool {
	race := f.Panels[panel].Race
	return panel == f.Panel && race != nil && len(race.Entrants) > 0 && !slices.Contains(race.Entrants, id)
}

// closeOnRace gives the plot to a race's entrants, with the leader on top.
func closeOnRace(ch *chart.Chart, race *study.Race) {
	ch.Runs = slices.DeleteFunc(slices.Clone(ch.Runs), func(r trace.Run) bool { return !slices.Contains(race.Entrants, r.ID) })
	ch.Selected, ch.Crowded = race.Best, true
	if ch.X != plot.Passes || ch.LogX {
		return
	}
	ch.Race = plot.Span{From: race.From, To: race.To}
	for _, r := range ch.Runs {
		ch.Race.To = max(ch.Race.To, r.Now.Passes) // a full gradient can cross the finish
	}
}

// race draws the entrants of a "tune from here", the leader first.
func (f *frame) race(box canvas.Canvas) {
	panel := f.Snapshot()
	race := panel.Race
	c := box.Box(fmt.Sprint("tuning run ", race.Parent), accent)
	var entrants []trace.Run
	digits := 1
	for _, id := range race.Entrants {
		if r, ok := panel.Run(id); ok {
			entrants, digits = append(entrants, r), max(digits, len(strconv.Itoa(id)))
		}
	}
	slices.SortStableFunc(entrants, trace.Compare)
	for y, r := range entrants {
		style := runStyle(r)
		style.Bold = r.ID == race.Best
		c.Right(digits, y, strconv.Itoa(r.ID), style)
		result, resultStyle := errorOf(r, r.Now), normal
		if r.Status == optim.Converged {
			result, resultStyle = "✓ "+passes(r.Now.Passes), good
		} else if r.Finished() {
			result, resultStyle = status(r, panel, true)
		}
		row := c.Sub(0, y, c.Right(c.W, y, result, resultStyle)-1, 1)
		if x := row.Text(digits+1, 0, variation(panel, r), style); style.Bold {
			row.Set(x+1, 0, '★', good)
		}
	}
	box.Centre(box.H-1, fmt.Sprintf(" cost %.0f passes ", race.Cost), warning)
}

func raceMessage(panel study.Snapshot) (string, canvas.Style) {
	race := panel.Race
	best, found := panel.Run(race.Best)
	switch {
	case !race.Done:
		return fmt.Sprintf("Racing %d forks with nearby parameters from pass %.1f to %.1f.", len(race.Entrants), race.From, race.To), normal
	case !found:
		return "Every fork blew up. Press esc, lower the step, and tune again.", bad
	case best.ID == race.Entrants[0]:
		return fmt.Sprintf("Nothing nearby beat the present values, at a cost of %.0f passes. Press esc to carry on.", race.Cost), good
	}
	unchanged, _ := panel.Run(race.Entrants[0])
	lead := fmt.Sprintf("error %s against %s", errorOf(best, best.Now), errorOf(unchanged, unchanged.Now))
	if best.Finished() {
		lead = fmt.Sprintf("%s at pass %.1f", best.Status, best.Now.Passes)
	}
	return fmt.Sprintf("%s wins: %s, for %.0f passes of tuning. Press enter to take it.", variation(panel, best), lead, race.Cost), good
}
