package screen

import (
	"image"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/tui/internal/view"
)

// drag is a button held down on a plot, as that was when it went down.
type drag struct {
	shown  view.Plot
	x      int
	zoomed bool
}

func (m *model) mouse(msg tea.MouseMsg) {
	at := image.Pt(msg.X, msg.Y)
	if msg.Action == tea.MouseActionMotion && m.drag != nil {
		m.dragTo(at.X)
		return
	}
	if m.drag = nil; msg.Action != tea.MouseActionPress {
		return
	}
	m.dirty = true
	for _, zone := range slices.Backward(m.layout.Zones) {
		if at.In(zone.Area) && m.mouseOnZone(zone, msg.Button) {
			return
		}
	}
	for _, shown := range m.layout.Plots {
		if at.In(shown.Area) && !m.Covered() {
			m.mouseOnPlot(shown, at.X, msg.Button)
			return
		}
	}
	switch {
	case m.Prompt != nil:
	case msg.Button == tea.MouseButtonWheelUp:
		m.press("up")
	case msg.Button == tea.MouseButtonWheelDown:
		m.press("down")
	case msg.Button == tea.MouseButtonLeft && (m.Menu != nil || m.Page != nil):
		m.press("esc")
	}
}

func (m *model) mouseOnZone(zone view.Zone, button tea.MouseButton) bool {
	if wheel := slices.Index([]tea.MouseButton{tea.MouseButtonWheelUp, tea.MouseButtonWheelDown}, button); wheel >= 0 && zone.Target == view.OnRun {
		m.press([]string{"shift+tab", "tab"}[wheel])
		return true
	}
	if button != tea.MouseButtonLeft {
		return false
	}
	m.pin(view.Notice{})
	switch zone.Target {
	case view.OnKey:
		m.press(zone.Key)
	case view.OnRun:
		m.selectRun(zone.Panel, zone.Index)
	case view.OnLower:
		m.press("left")
	case view.OnRaise:
		m.press("right")
	case view.OnParam: // a second click acts, here and on an item
		if m.Param == zone.Index {
			m.press("enter")
		}
		m.Param = zone.Index
	case view.OnItem:
		menu := m.Menu
		if menu == nil && m.Mode == view.Preview {
			menu = &m.Preview.Choices
		} else if menu == nil {
			menu = &m.Presets
		}
		if menu.At == zone.Index {
			m.press("enter")
		} else {
			menu.At = zone.Index
		}
	case view.OnCell:
		s := m.Sweep
		columns := len(s.Maps[s.Map].X.Values)
		if zone.Index == s.Y*columns+s.X {
			m.press("enter")
		}
		s.Select(s.Map, zone.Index%columns, zone.Index/columns)
	case view.OnField:
		if m.Form.At == zone.Index {
			m.press("right")
		}
		m.Form.At = zone.Index
	}
	return true
}

func (m *model) mouseOnPlot(shown view.Plot, x int, button tea.MouseButton) {
	const wheelZoom, wheelPan = 1.25, 3
	m.pin(view.Notice{})
	if shown.Panel != m.Panel {
		m.selectPanel(shown.Panel)
	}
	pointed := shown.Scale.At(float64(x - shown.Area.Min.X))
	switch button {
	case tea.MouseButtonLeft:
		m.drag = &drag{shown, x, m.Window != plot.Span{}}
		m.placeCursor(pointed)
	case tea.MouseButtonRight:
		m.Cursor, m.Window = nil, plot.Span{}
	case tea.MouseButtonWheelUp:
		m.Window = shown.Scale.Zoom(wheelZoom, pointed, shown.Whole)
	case tea.MouseButtonWheelDown:
		m.Window = shown.Scale.Zoom(1/wheelZoom, pointed, shown.Whole)
	case tea.MouseButtonWheelLeft:
		m.Window = shown.Scale.Pan(-wheelPan, shown.Whole)
	case tea.MouseButtonWheelRight:
		m.Window = shown.Scale.Pan(wheelPan, shown.Whole)
	}
}

// dragTo pans a zoomed plot. On a whole one there is nowhere to pan to, so it moves the cursor.
func (m *model) dragTo(x int) {
	shown := m.drag.shown
	if m.dirty = true; m.drag.zoomed {
		m.Window = shown.Scale.Pan(float64(m.drag.x-x), shown.Whole)
	} else {
		m.placeCursor(shown.Scale.At(float64(min(max(x, shown.Area.Min.X), shown.Area.Max.X-1) - shown.Area.Min.X)))
	}
}
