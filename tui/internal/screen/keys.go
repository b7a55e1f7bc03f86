package screen

import (
	"image"
	"slices"

	"github.com/geotune/geotune/tui/internal/view"
)

// comparisonKeys gives the arrows other work where there is no parameter panel.
var comparisonKeys = map[string]string{
	"left": "[", "right": "]", "h": "[", "l": "]", "up": "shift+tab", "down": "tab", "k": "shift+tab", "j": "tab", "enter": "c",
}

// arrows are the ways that keys move on the screen.
var arrows = map[string]image.Point{
	"left": {X: -1}, "h": {X: -1}, "right": {X: 1}, "l": {X: 1}, "up": {Y: -1}, "k": {Y: -1}, "down": {Y: 1}, "j": {Y: 1},
}

const raceIsOn = "A race is on. Press enter to take its leader, or esc to call it off."

// dispatch runs a key's binding.
func (m *model) dispatch(key string) {
	if other, ok := comparisonKeys[key]; ok && m.Mode == view.Compare {
		key = other
	}
	if m.Mode == view.Sweep && m.sweepKey(key) || m.Mode == view.Answer && m.answerKey(key) {
		return
	}
	if key == "esc" && m.showRuns() {
		return
	}
	if m.Snapshot().Race != nil && m.Steerable && m.raceKey(key) {
		return
	}
	for _, g := range bindings() {
		for _, b := range g.bindings {
			if i := slices.Index(b.keys, key); i >= 0 {
				m.perform(b, i)
				return
			}
		}
	}
	m.say(view.Plain, "%s does nothing here. Press : to search the commands.", key)
}

// showRuns leaves a view that does not show the runs, and reports whether there was one.
func (m *model) showRuns() bool {
	away := m.Mode == view.Sweep || m.Mode == view.Answer
	if away {
		m.Mode = view.Live
	}
	return away
}

func (m *model) perform(b binding, key int) {
	if !b.inAnyView && m.showRuns() {
		m.redraw() // the cursor and the zoom need the plot's layout
		m.dirty = true
	}
	if m.has(b.need) {
		b.act(m, key)
	}
}

// has reports whether a need is met, and otherwise says what to do.
func (m *model) has(n need) bool {
	switch {
	case n == nothing, n == clock && m.live() != nil:
		return true
	case m.Steerable && m.Snapshot().Race != nil:
		m.say(view.Caution, raceIsOn)
	case m.Steerable:
		return true
	case m.stage == nil:
		m.say(view.Caution, "These curves come without their data. To steer them, run: geotune --resume FILE")
	case m.Load != nil:
		m.say(view.Caution, "The data of %s is still loading.", m.stage.title)
	case len(m.queue) > 0:
		m.say(view.Caution, "One data set is held at a time. This panel can be steered once the others have run.")
	default:
		m.revisit()
	}
	return false
}
