package screen

import (
	"strconv"

	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/tui/internal/view"
)

func (e *editor) askSeeds() {
	work := e.work
	suggestion := "5"
	if work.seeds() > 1 {
		suggestion = strconv.Itoa(work.seeds())
	}
	const help = "Every run is repeated on this many seeds, and shown as their median and range."
	e.ui.ask("Seeds:", suggestion, help, func(text string) error {
		count, err := parseCount(text, 1, trace.MaxSeeds)
		if err != nil || count == work.seeds() {
			return err
		}
		ids := runIDs(work.Snapshot())
		if count < work.seeds() {
			work.keepWiped(ids)
		}
		if e.editRuns("the change of seeds", ids, func() error { return work.live().SetSeeds(count) }) && count > 1 {
			e.ui.say(view.Plain, "Each curve is now the median of %d seeds, and its band their range. "+
				"A change or a fork applies to them all.", count)
		}
		return nil
	})
}

func (e *editor) toggleTwins() {
	on := !e.work.Snapshot().Config.Twins
	var finished []int // a run that goes on gets its twin computed again
	for _, r := range e.work.Snapshot().Runs {
		if r.Twin != nil && r.Finished() {
			finished = append(finished, r.ID)
		}
	}
	switch {
	case !e.editRuns("turning twins "+onOff(on), finished, func() error { return e.work.live().SetTwins(on) }):
	case on:
		e.ui.say(view.Plain, "Twins are on: a change leaves a dim twin running without it.")
	default:
		e.ui.say(view.Plain, "Twins are off. Press w to turn them on again.")
	}
}
