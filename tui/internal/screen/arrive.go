package screen

import (
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/tui/internal/view"
)

// arrive puts a stage that has finished loading on the screen.
func (m *model) arrive(s *stage) {
	if s.left {
		return
	}
	if s.err != nil && s.revisit {
		m.leave()
		m.ok(s.err)
		return
	}
	if s.err != nil {
		m.abandon(s.err)
		return
	}
	s.live, m.Load, m.glide.shown = true, nil, nil
	following := s.replaces || !s.revisit && m.Panel == s.panel-1 && !m.Covered()
	if s.replaces {
		m.closeSaver()
		m.setSweeper(s.sweeper)
		m.Panels, m.Mode, m.Param, m.Answer = slices.Clone(s.saved), view.Live, 0, nil
		if len(m.queue) > 0 || len(s.saved) > 1 {
			m.Mode = view.Compare
		}
	}
	snapshot := s.session.Snapshot()
	if s.panel == len(m.Panels) {
		m.Panels = append(m.Panels, snapshot)
	}
	m.Panels[s.panel] = snapshot
	if following {
		m.Panel, m.Run, m.Window, m.Cursor = s.panel, 0, plot.Span{}, nil
		m.selectRun(s.panel, snapshot.Runs[view.Listed(snapshot)[0]].ID)
	}
	if s.replaces {
		m.settleIn(s)
	}
	if !s.revisit {
		m.farewell = append(m.farewell, s.exp.Notes...)
	}
	if s.undo != nil {
		m.say(view.Plain, "This takes the place of what you had open. Press u to go back to that.")
	} else if notes := s.exp.Notes; len(notes) > 0 && !s.revisit && !s.previewed && m.Mode != view.Sweep {
		// The first note says what was read. Any more may matter, and wait for a key.
		if text := "Data (i shows this again): " + strings.Join(notes, " · "); len(notes) > 1 {
			m.pin(view.Notice{Text: text})
		} else {
			m.say(view.Plain, "%s", text)
		}
	} else if s.replaces && m.Mode == view.Compare {
		m.introduceComparison()
	} else if s.revisit && m.Notice.Tone != view.Success {
		m.say(view.Success, "%s has its data again, and can be steered.", s.title)
	}
	m.autosave()
	m.background(func() { m.watch(s) })
}

// settleIn finishes the arrival of a new set of panels.
func (m *model) settleIn(s *stage) {
	if s.undo != nil {
		m.remember("opening "+s.title, s.undo)
	}
	m.sources = append(m.sources, s.exp.Info.Source)
	m.recall(s.saved)
	if s.sweeper != nil {
		if m.Mode = view.Sweep; !s.sweeper.Finished {
			m.computeSweep()
		}
	}
}

// abandon ends a load that failed or, if err is nil, that the user gave up.
func (m *model) abandon(err error) {
	m.leave()
	m.queue = nil
	switch s := m.stage; {
	case !m.fromPicker && s.undo == nil:
		m.quit(err)
	case err != nil && s.previewed:
		m.refuse(s.source, err)
	default:
		m.openPicker()
		m.ok(err)
	}
}
