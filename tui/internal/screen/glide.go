package screen

import (
	"time"

	"github.com/geotune/geotune/internal/study"
)

// glide keeps a paced plot moving. A full gradient is one step that takes a run
// a whole pass ahead of the clock, where it waits; drawn at once, that would
// leave the plot still for half the time. So the step is drawn at the pace.
type glide struct {
	shown   map[int]float64 // passes, by run
	at      time.Time
	ticking bool
}

// advance returns how far to draw each run that is not yet drawn in full.
func (g *glide) advance(panel study.Snapshot, now time.Time) map[int]float64 {
	const longStep = 0.5 // passes
	gained := panel.Config.Speed * now.Sub(g.at).Seconds()
	shown, partial := map[int]float64{}, map[int]float64{}
	for _, r := range panel.Runs {
		shown[r.ID] = r.Now.Passes
		moving := panel.Config.Speed > 0 && !panel.Config.Paused && !r.Finished() && !r.Held
		if !moving || len(r.Trace) < 2 || r.Trace[len(r.Trace)-1].Step != r.Now.Step {
			continue
		}
		from := max(r.Trace[len(r.Trace)-2].Passes, r.ForkedAt)
		if len(r.Changes) > 0 {
			from = max(from, r.Changes[len(r.Changes)-1].Passes)
		}
		passes := from
		if before, seen := g.shown[r.ID]; seen && before >= from {
			passes = before + gained
		}
		if r.Now.Passes-from >= longStep && passes < r.Now.Passes {
			shown[r.ID], partial[r.ID] = passes, passes
		}
	}
	g.shown, g.at = shown, now
	return partial
}

// glideMsg asks for the next frame of a glide.
type glideMsg struct{}

// animate moves the glide on, and asks for the next frame while it lasts.
func (w *workspace) animate() {
	w.Gliding = nil
	if !w.Steerable {
		return
	}
	w.Gliding = w.glide.advance(w.Snapshot(), time.Now())
	if len(w.Gliding) > 0 && !w.glide.ticking {
		w.glide.ticking = true
		w.ui.tasks.later(frameGap, glideMsg{})
	}
}
