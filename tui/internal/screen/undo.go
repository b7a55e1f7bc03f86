package screen

import (
	"slices"
	"time"

	"github.com/geotune/geotune/internal/session"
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

// history is the edits that can be undone and redone.
type history struct {
	ui           *ui
	undos, redos []edit
}

func (h *history) remember(what string, undo revert) {
	h.undos = append(h.undos[max(0, len(h.undos)+1-mostUndos):], edit{what, undo, time.Now()})
	h.redos = nil
}

func (h *history) undo() { h.reverse(&h.undos, &h.redos, "undo", "Undid %s. Press U to redo it.") }

func (h *history) redo() { h.reverse(&h.redos, &h.undos, "redo", "Redid %s.") }

func (h *history) reverse(from, to *[]edit, verb, done string) {
	if len(*from) == 0 {
		h.ui.say(view.Plain, "There is nothing to %s.", verb)
		return
	}
	last := (*from)[len(*from)-1]
	if inverse := last.revert(); inverse != nil {
		*from = (*from)[:len(*from)-1]
		*to = append(*to, edit{what: last.what, revert: inverse})
		h.ui.say(view.Success, done, last.what)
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
func (e *editor) editRuns(what string, ids []int, do func() error) bool {
	before := e.work.live().Snapshot()
	err := do()
	e.work.refresh()
	after := e.work.Snapshot()
	changed := slices.Concat(absent(before, after), absent(after, before))
	if err == nil || len(changed) > 0 {
		e.history.remember(what, e.runsAsIn(e.work.Panel, before, slices.Concat(ids, changed)))
	}
	return e.work.ok(err)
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

func runIDs(panel study.Snapshot) []int { return absent(panel, study.Snapshot{}) }

// runsAsIn returns what puts some runs of a panel back as they are in a
// picture, and removes those that it lacks.
func (e *editor) runsAsIn(panel int, then study.Snapshot, ids []int) revert {
	work := e.work
	covered := func(r trace.Run) bool { return slices.Contains(ids, r.ID) }
	return func() revert {
		work.refresh()
		now := work.Panels[panel]
		kept := slices.DeleteFunc(slices.Clone(then.Runs), func(r trace.Run) bool { return !covered(r) })
		switch own := work.stage != nil && work.stage.panel == panel; {
		case own && work.Load != nil:
			e.ui.say(view.Caution, "The data of %s is still loading.", work.stage.title)
			return nil
		case now.Race != nil:
			e.ui.say(view.Caution, raceIsOn)
			return nil
		case own && work.live() != nil:
			work.releaseDraft()
			work.keepWiped(ids)
			if !work.ok(restore(work.live(), now, then, kept, ids)) {
				return nil
			}
		default:
			work.Panels[panel].Runs = append(slices.DeleteFunc(slices.Clone(now.Runs), covered), kept...)
			work.Panels[panel].Config.Seeds = then.Config.Seeds
			work.Panels[panel].Config.Twins = then.Config.Twins
		}
		selected := work.Run
		if len(kept) == 1 {
			selected = kept[0].ID
		}
		work.selectRun(panel, selected)
		e.ui.views.require(plotsRuns)
		return e.runsAsIn(panel, now, ids)
	}
}

func restore(live *session.Session, now, then study.Snapshot, kept []trace.Run, ids []int) (err error) {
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
