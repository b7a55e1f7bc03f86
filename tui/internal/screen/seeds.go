package screen

import (
	"fmt"
	"strconv"

	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/tui/internal/view"
)

// parseCount reads a whole number within bounds.
func parseCount(text string, least, most int) (int, error) {
	count, err := strconv.Atoi(text)
	if err != nil || count < least || count > most {
		return 0, fmt.Errorf("it must be a whole number from %d to %d", least, most)
	}
	return count, nil
}

func (m *model) seeds() int { return max(m.Snapshot().Config.Seeds, 1) }

func (m *model) askSeeds() {
	suggestion := "5"
	if m.seeds() > 1 {
		suggestion = strconv.Itoa(m.seeds())
	}
	m.ask("Seeds:", suggestion, "Every run is repeated on this many seeds, and shown as their median and range.", func(text string) error {
		count, err := parseCount(text, 1, trace.MaxSeeds)
		if err != nil || count == m.seeds() {
			return err
		}
		ids := runIDs(m.Snapshot())
		if count < m.seeds() {
			m.keepWiped(ids)
		}
		if m.editRuns("the change of seeds", ids, func() error { return m.live().SetSeeds(count) }) && count > 1 {
			m.say(view.Plain, "Each curve is now the median of %d seeds, and its band their range. A change or a fork applies to them all.", count)
		}
		return nil
	})
}

func (m *model) toggleTwins() {
	on := !m.Snapshot().Config.Twins
	var finished []int // a run that goes on gets its twin computed again
	for _, r := range m.Snapshot().Runs {
		if r.Twin != nil && r.Finished() {
			finished = append(finished, r.ID)
		}
	}
	switch {
	case !m.editRuns("turning twins "+onOff(on), finished, func() error { return m.live().SetTwins(on) }):
	case on:
		m.say(view.Plain, "Twins are on: a change leaves a dim twin running without it.")
	default:
		m.say(view.Plain, "Twins are off. Press w to turn them on again.")
	}
}

func runIDs(panel study.Snapshot) []int { return absent(panel, study.Snapshot{}) }
