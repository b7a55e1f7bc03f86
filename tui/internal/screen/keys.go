package screen

import (
	"slices"

	"github.com/geotune/geotune/tui/internal/view"
)

// comparisonKeys gives the arrows other work where there is no parameter panel.
var comparisonKeys = map[string]string{
	"left": "[", "right": "]", "h": "[", "l": "]", "up": "shift+tab", "down": "tab", "k": "shift+tab", "j": "tab", "enter": "c",
}

// dispatch runs a key's binding.
func (m *model) dispatch(key string) {
	if other, ok := comparisonKeys[key]; ok && m.Mode == view.Compare {
		key = other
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

func (m *model) perform(b binding, key int) {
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
		m.say(view.Caution, "A race is on. Press enter to take its leader, or esc to call it off.")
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
