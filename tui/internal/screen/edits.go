package screen

import (
	"fmt"
	"slices"
	"time"

	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/view"
)

// editParameter changes a parameter so that it can be undone, together with the
// rest of a burst of nudges. It returns the ID of the run that it changed.
func (e *editor) editParameter(r trace.Run, p optim.Param, value float64) (id int, ok bool) {
	what := func(id int) string { return fmt.Sprintf("the change of %s in run %d", p.Label, id) }
	var ids []int
	if !r.Finished() { // else a fork takes the change
		ids = []int{r.ID}
	}
	h := e.history
	burst := ids != nil && lastEdit(h.undos) == what(r.ID) && time.Since(h.undos[len(h.undos)-1].at) < draftTime
	ok = e.editRuns("", ids, func() (err error) {
		id, err = e.change(r, p.Name, value)
		return err
	})
	if !ok {
		return 0, false
	}
	if burst {
		h.undos = h.undos[:len(h.undos)-1]
	}
	last := &h.undos[len(h.undos)-1]
	last.what = what(id)
	last.at = time.Now()
	if !burst && id == r.ID && !r.Can.Clone {
		last.revert = e.setting(id, p.Name, r.Params[p.Name])
	}
	return id, true
}

// change makes the fork of a finished run a draft: it is held until the nudges
// stop, so that they all land on one fork, at one pass.
func (e *editor) change(r trace.Run, name string, value float64) (id int, err error) {
	work := e.work
	live := work.live()
	if !r.Finished() {
		return live.Set(r.ID, name, value)
	}
	work.releaseDraft()
	if work.Cursor != nil {
		work.draft, err = live.Fork(r.ID, session.ForkPoint{Passes: work.cursorPasses(), Hold: true})
		if err != nil {
			return 0, err
		}
		work.Cursor = nil
		return live.Set(work.draft, name, value)
	}
	// The pause keeps the fork from taking a step before it is held.
	if err := live.Pause(true); err != nil {
		return 0, err
	}
	defer func() { _ = live.Pause(work.Snapshot().Config.Paused) }() // it fails only if Set has
	work.draft, err = live.Set(r.ID, name, value)
	if err != nil {
		return 0, err
	}
	return work.draft, live.Hold(work.draft, true)
}

// setting returns what gives a parameter a value from now on. It serves for
// a run that could go back only by starting again.
func (e *editor) setting(id int, name string, value float64) revert {
	return func() revert {
		r, found := e.work.Snapshot().Run(id)
		if !e.work.has(data) {
			return nil
		}
		if found && !r.Finished() {
			if _, err := e.work.live().Set(id, name, value); !e.work.ok(err) {
				return nil
			}
		}
		return e.setting(id, name, r.Params[name])
	}
}

// sparingPrograms acts at once, unless that would end a program that is
// running: undoing would have to run it all again, so then it asks.
func (e *editor) sparingPrograms(ids []int, act func()) {
	for _, id := range ids {
		if r, _ := e.work.Snapshot().Run(id); r.Can.Process() && !r.Finished() && r.Now.Step > 0 {
			question := fmt.Sprintf("This ends the program of run %d, and undoing would start it over. Go on?", id)
			e.ui.confirm(question, func() {
				if e.work.has(data) {
					act()
				}
			})
			return
		}
	}
	act()
}

func (e *editor) deleteRun() {
	work := e.work
	id := work.Run
	label := view.Labels(work.Snapshot())[id]
	e.sparingPrograms([]int{id}, func() {
		if ids := slices.Sorted(slices.Values(runIDs(work.Snapshot()))); len(ids) > 1 {
			work.keepWiped([]int{id})
			work.selectRun(work.Panel, ids[(slices.Index(ids, id)+len(ids)-1)%len(ids)])
		}
		if e.editRuns(fmt.Sprint("the deletion of run ", id), nil, func() error { return work.live().Delete(id) }) {
			e.ui.say(view.Caution, "Deleted run %d, %s. Press u to undo.", id, label)
		}
	})
}

func (e *editor) restart(all bool) {
	ids := []int{e.work.Run}
	which := fmt.Sprint("run ", e.work.Run)
	if all {
		ids = runIDs(e.work.Snapshot())
		which = "every run"
	}
	e.sparingPrograms(ids, func() {
		e.work.keepWiped(ids)
		if e.editRuns("the restart of "+which, ids, func() error { return e.work.live().Restart(ids...) }) {
			e.work.resetPlot()
			e.ui.say(view.Caution, "Restarted %s, with the parameters that it has now. Press u to undo.", which)
		}
	})
}
