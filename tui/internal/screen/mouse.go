package screen

import (
	"image"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/tui/internal/view"
)

// wheelKeys has the keys that the wheel presses: anywhere, and over a run.
var wheelKeys = map[tea.MouseButton]struct{ plain, onRun string }{
	tea.MouseButtonWheelUp:   {"up", "shift+tab"},
	tea.MouseButtonWheelDown: {"down", "tab"},
}

func (m *model) mouse(msg tea.MouseMsg) {
	at := image.Pt(msg.X, msg.Y)
	if msg.Action == tea.MouseActionMotion && m.plot.drag != nil {
		m.plot.dragTo(at.X)
		m.dirty = true
		return
	}
	m.plot.drag = nil
	if msg.Action != tea.MouseActionPress {
		return
	}
	m.dirty = true
	wheel, turned := wheelKeys[msg.Button]
	clicked := msg.Button == tea.MouseButtonLeft
	for _, zone := range slices.Backward(m.ui.layout.Zones) {
		switch {
		case !at.In(zone.Area):
		case clicked:
			m.click(zone)
			return
		case turned && zone.Target == view.OnRun:
			m.press(keyNamed(wheel.onRun))
			return
		}
	}
	for _, shown := range m.ui.layout.Plots {
		if at.In(shown.Area) && m.ui.dialog == nil {
			m.plot.mouse(shown, at.X, msg.Button)
			return
		}
	}
	if turned {
		m.press(keyNamed(wheel.plain))
	} else if clicked {
		m.ui.top().click(nil)
	}
}

func (m *model) click(zone view.Zone) {
	m.ui.pin(view.Notice{})
	switch zone.Target {
	case view.OnKey:
		m.press(keyNamed(zone.Key))
	case view.OnRun:
		m.work.selectRun(zone.Panel, zone.Index)
	default:
		m.ui.top().click(&zone)
	}
}
