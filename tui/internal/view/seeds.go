package view

import (
	"fmt"
	"math"
	"slices"

	"github.com/geotune/geotune/internal/advice"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// addSpread adds a column for the seeds' range of passes, once one has
// converged or blown up. Until then the rates make better use of the room.
func (t *runTable) addSpread() {
	if slices.ContainsFunc(t.runs, func(r trace.Run) bool {
		s := r.Spread()
		return s.Seeds > 1 && s.Converged+s.BlownUp > 0
	}) {
		t.add("seeds' range", 0, spreadOf)
	}
}

// spreadOf gives the range only once every seed has ended, and always counts those that blew up.
func spreadOf(r trace.Run) entry {
	s := r.Spread()
	text := s.Range()
	switch {
	case s.Seeds < 2:
		return entry{"1 seed", muted}
	case s.BlownUp > 0 && (text == "" || !r.Finished()):
		return entry{fmt.Sprintf("%d/%d diverged", s.BlownUp, s.Seeds), bad}
	case s.BlownUp > 0:
		return entry{fmt.Sprintf("%s, %d diverged", text, s.BlownUp), bad}
	case text == "" || !r.Finished():
		return entry{fmt.Sprintf("%d/%d converged", s.Converged, s.Seeds), muted}
	case s.Converged < s.Seeds:
		return entry{fmt.Sprintf("%s, %d short", text, s.Seeds-s.Converged), warning}
	}
	return entry{text, normal}
}

// rateAt is the decades gained a pass, as of some pass.
func rateAt(r *trace.Run, passes float64) float64 { return advice.Rate(r.Through(passes)) }

// twinRate is the rate that a run would have had at some pass without its latest change.
func twinRate(r *trace.Run, passes float64) float64 {
	if r.Twin == nil || passes <= r.Twin.ForkedAt {
		return math.NaN()
	}
	return rateAt(r.Twin, passes)
}

// twinMessage says what a run's latest change did.
func twinMessage(r trace.Run) string {
	twin := r.Twin
	kept := r.Kept()
	outcome := func(r *trace.Run) string {
		if r.Status == optim.Converged {
			return fmt.Sprintf("%.1f passes", r.Now.Passes)
		}
		return fmt.Sprintf("%s at pass %.1f", r.Status, r.Now.Passes)
	}
	if r.Finished() && twin.Finished() {
		return fmt.Sprintf("With your change: %s. The dim twin, which kept %s: %s.", outcome(&r), kept, outcome(twin))
	}
	return fmt.Sprintf("The dim twin keeps %s from pass %.1f, to show what your change did. Press w to turn twins off.", kept, twin.ForkedAt)
}

// summary describes a panel's data, after the count of its seeds if it has several.
func summary(panel study.Snapshot) string {
	seeds := 0
	for i := range panel.Runs {
		seeds = max(seeds, len(panel.Runs[i].Seeds))
	}
	if seeds > 1 {
		return fmt.Sprintf("%d seeds · %s", seeds, panel.Info.Summary())
	}
	return panel.Info.Summary()
}
