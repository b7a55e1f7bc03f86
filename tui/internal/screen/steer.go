package screen

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/geotune/geotune/internal/advice"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/view"
)

// draftTime is the quiet that ends a burst of nudges.
const draftTime = 800 * time.Millisecond

func (m *model) moveParameter(way int) {
	if count := len(m.Selected().Spec().Params); count > 0 {
		m.Param = (min(m.Param, count-1) + way + count) % count
	}
	// A hint may be standing where the help goes.
	if r := m.Selected(); advice.Diagnose(r, m.Snapshot().Config.Tol).Hint != "" || r.Held {
		m.say(view.Plain, "%s", m.ParameterHelp())
	}
}

// tunable returns the selected parameter, or says that there is none.
func (m *model) tunable() (optim.Param, bool) {
	p, ok := m.Parameter()
	if !ok {
		m.say(view.Plain, "%s has no parameters. Press tab for another run.", m.Selected().Spec().Title)
	}
	return p, ok
}

func (m *model) nudge(way int) {
	p, ok := m.tunable()
	if !ok {
		return
	}
	old := m.Selected().Params[p.Name]
	value := p.Nudge(old, way > 0)
	if p.CountsSamples {
		value = min(value, float64(m.Snapshot().Info.Samples))
	}
	if value == old {
		side := "below"
		if way > 0 {
			side = "above"
		}
		m.say(view.Plain, "%s cannot go %s %s.", p.Label, side, p.Format(old))
		return
	}
	m.set(p, value)
}

func (m *model) askValue() {
	p, ok := m.tunable()
	if !ok {
		return
	}
	m.ask(p.Label+" =", p.Format(m.Selected().Params[p.Name]), "Type "+p.Range()+".", func(text string) error {
		value, err := p.Parse(text)
		if err == nil && value != m.Selected().Params[p.Name] {
			m.set(p, value)
		}
		return err
	})
}

// set changes a parameter of the selected run, or of a fork if that has finished.
func (m *model) set(p optim.Param, value float64) {
	r := m.Selected()
	id, ok := m.editParameter(r, p, value)
	if !ok {
		return
	}
	m.Run = id
	m.refresh()
	changed := m.Selected()
	text := fmt.Sprintf("%s is %s from the next step on.", p.Label, p.Format(value))
	if id != r.ID || id == m.draft {
		text = fmt.Sprintf("Run %d has finished, so run %d tries %s=%s from pass %.2f.", changed.Parent, id, p.Label, p.Format(value), changed.Now.Passes)
	} else if changed.Held {
		text += " Press space to let the run go."
	}
	if remark := changed.Spec().Remark(p.Name, changed.Params); remark != "" {
		m.say(view.Caution, "%s %s", text, remark)
	} else {
		m.say(view.Plain, "%s", text)
	}
	if id == m.draft {
		m.drafts++
		nudges := m.drafts
		m.later(draftTime, func() {
			if m.drafts == nudges {
				m.releaseDraft()
			}
		})
	}
}

// change makes the fork of a finished run a draft: it is held until the nudges
// stop, so that they all land on one fork, at one pass.
func (m *model) change(r trace.Run, name string, value float64) (id int, err error) {
	live := m.live()
	if !r.Finished() {
		return live.Set(r.ID, name, value)
	}
	m.releaseDraft()
	if m.Cursor != nil {
		if m.draft, err = live.Fork(r.ID, session.ForkPoint{Passes: m.cursorPasses(), Hold: true}); err != nil {
			return 0, err
		}
		m.Cursor = nil
		return live.Set(m.draft, name, value)
	}
	// The pause keeps the fork from taking a step before it is held.
	if err := live.Pause(true); err != nil {
		return 0, err
	}
	defer func() { _ = live.Pause(m.Snapshot().Config.Paused) }() // it fails only if Set has
	if m.draft, err = live.Set(r.ID, name, value); err != nil {
		return 0, err
	}
	return m.draft, live.Hold(m.draft, true)
}

func (m *model) releaseDraft() {
	if m.draft != 0 && m.live() != nil {
		_ = m.live().Hold(m.draft, false) // it may have been deleted
	}
	m.draft = 0
}

func (m *model) pause() {
	panel := m.Panels[m.stage.panel]
	switch {
	case m.Steerable && m.Selected().Held && panel.Race == nil:
		m.toggleHold()
		m.ok(m.live().Pause(false))
	case panel.Idle && !panel.Config.Paused && panel.Race == nil:
		m.say(view.Plain, "Nothing is running. Change a parameter to try a fork, or press r to restart.")
	default:
		m.ok(m.live().Pause(!panel.Config.Paused))
	}
}

func (m *model) toggleHold() {
	if r := m.Selected(); r.Finished() {
		m.say(view.Plain, "Run %d has finished, so there is nothing to hold.", r.ID)
	} else {
		m.ok(m.live().Hold(r.ID, !r.Held))
	}
}

func (m *model) step() { m.ok(m.live().Step()) }

// speeds are the paces that the keys offer. Above the last comes full speed.
var speeds = []float64{0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50}

func (m *model) changeSpeed(way int) {
	speed := m.Panels[m.stage.panel].Config.Speed
	at, exact := slices.BinarySearch(speeds, speed)
	switch {
	case speed == 0:
		at = len(speeds) + way
	case exact || way < 0:
		at += way
	}
	if at >= len(speeds) {
		m.setSpeed(0)
	} else {
		m.setSpeed(speeds[max(at, 0)])
	}
}

func (m *model) toggleFullSpeed() {
	if speed := m.Panels[m.stage.panel].Config.Speed; speed != 0 {
		m.setSpeed(0)
		m.stage.pace = speed
	} else {
		m.setSpeed(cmp.Or(m.stage.pace, m.stage.exp.Speed))
	}
}

func (m *model) setSpeed(speed float64) {
	if m.ok(m.live().SetSpeed(speed)) && m.Mode == view.Compare {
		m.say(view.Plain, "The pace is %s.", view.Pace(speed))
	}
}
