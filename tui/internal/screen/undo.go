package screen

import (
	"slices"
	"time"

	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/tui/internal/view"
)

// mostUndos bounds the curves that are kept only for undoing.
const mostUndos = 100

// revert puts something back, and returns what would undo that. If it cannot,
// it says why and returns nil.
type revert func() revert

// edit is something that the user did.
type edit struct {
	what   string // as in "the restart of run 2"
	revert revert
	at     time.Time
}

func (m *model) remember(what string, undo revert) {
	m.undos, m.redos = append(m.undos[max(0, len(m.undos)+1-mostUndos):], edit{what, undo, time.Now()}), nil
}

func (m *model) undo() { m.reverse(&m.undos, &m.redos, "undo", "Undid %s. Press U to redo it.") }

func (m *model) redo() { m.reverse(&m.redos, &m.undos, "redo", "Redid %s.") }

func (m *model) reverse(from, to *[]edit, verb, done string) {
	if len(*from) == 0 {
		m.say(view.Plain, "There is nothing to %s.", verb)
		return
	}
	last := (*from)[len(*from)-1]
	if inverse := last.revert(); inverse != nil {
		*from, *to = (*from)[:len(*from)-1], append(*to, edit{what: last.what, revert: inverse})
		m.say(view.Success, done, last.what)
	}
}

func lastEdit(edits []edit) string {
	if len(edits) == 0 {
		return ""
	}
	return edits[len(edits)-1].what
}

// editRuns makes an edit of the selected panel's session that can be undone.
// It covers the runs with these IDs, and any that the edit adds or removes.
func (m *model) editRuns(what string, ids []int, do func() error) bool {
	before := m.live().Snapshot()
	err := do()
	m.refresh()
	changed := slices.Concat(absent(before, m.Snapshot()), absent(m.Snapshot(), before))
	if err == nil || len(changed) > 0 {
		m.remember(what, m.runsAsIn(m.Panel, before, slices.Concat(ids, changed)))
	}
	return m.ok(err)
}

// absent returns the IDs of the runs that one picture has and another lacks.
func absent(has, lacks study.Snapshot) (ids []int) {
	for _, r := range has.Runs {
		if _, found := lacks.Run(r.ID); !found {
			ids = append(ids, r.ID)
		}
	}
	return ids
}

// runsAsIn returns what puts some runs of a panel back as they are in a
// picture, and removes those that it lacks.
func (m *model) runsAsIn(panel int, then study.Snapshot, ids []int) revert {
	return func() revert {
		m.refresh()
		now := m.Panels[panel]
		kept := slices.DeleteFunc(slices.Clone(then.Runs), func(r trace.Run) bool { return !slices.Contains(ids, r.ID) })
		switch own := m.stage != nil && m.stage.panel == panel; {
		case own && m.Load != nil:
			m.say(view.Caution, "The data of %s is still loading.", m.stage.title)
			return nil
		case now.Race != nil:
			m.say(view.Caution, raceIsOn)
			return nil
		case own && m.live() != nil:
			m.releaseDraft()
			m.keepWiped(ids)
			if !m.ok(m.restore(now, then, kept, ids)) {
				return nil
			}
		default:
			others := slices.DeleteFunc(slices.Clone(now.Runs), func(r trace.Run) bool { return slices.Contains(ids, r.ID) })
			m.Panels[panel].Runs = append(others, kept...)
			m.Panels[panel].Config.Seeds, m.Panels[panel].Config.Twins = then.Config.Seeds, then.Config.Twins
		}
		selected := m.Run
		if len(kept) == 1 {
			selected = kept[0].ID
		}
		m.selectRun(panel, selected)
		m.showRuns()
		return m.runsAsIn(panel, now, ids)
	}
}

func (m *model) restore(now, then study.Snapshot, kept []trace.Run, ids []int) (err error) {
	live := m.live()
	if seeds := max(then.Config.Seeds, 1); seeds != max(now.Config.Seeds, 1) {
		err = live.SetSeeds(seeds)
	}
	if err == nil && then.Config.Twins != now.Config.Twins {
		err = live.SetTwins(then.Config.Twins)
	}
	if err == nil {
		err = live.Restore(kept...)
	}
	for _, id := range absent(now, then) {
		if err == nil && slices.Contains(ids, id) {
			err = live.Delete(id)
		}
	}
	return err
}

// keepWiped has the autosave keep the session as it is, before some runs of it are lost.
func (m *model) keepWiped(ids []int) {
	passes := 0.0
	for _, id := range ids {
		r, _ := m.Panels[m.stage.panel].Run(id)
		passes += r.Now.Passes * float64(len(r.EachSeed()))
	}
	if m.saver != nil && passes >= 1 {
		m.saver.KeepWiped(m.saved(), passes)
	}
}

// studyAsItIs returns what brings back all that is on the screen, after other data have taken its place.
func (m *model) studyAsItIs() revert {
	panels, sweeper, loaded := m.saved(), m.sweeper, m.stage != nil
	return func() revert {
		m.leave()
		inverse := m.studyAsItIs()
		m.closeSaver()
		m.Panels, m.queue, m.Answer = slices.Clone(panels), nil, nil
		m.setSweeper(sweeper)
		if m.recall(panels); loaded {
			m.revisit()
		}
		return inverse
	}
}
