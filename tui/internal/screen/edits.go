package screen

import (
	"fmt"
	"slices"
	"time"

	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/view"
)

// editParameter changes a parameter so that it can be undone, together with the
// rest of a burst of nudges. It returns the ID of the run that it changed.
func (m *model) editParameter(r trace.Run, p optim.Param, value float64) (id int, ok bool) {
	what := func(id int) string { return fmt.Sprintf("the change of %s in run %d", p.Label, id) }
	var ids []int
	if !r.Finished() { // else a fork takes the change
		ids = []int{r.ID}
	}
	burst := ids != nil && lastEdit(m.undos) == what(r.ID) && time.Since(m.undos[len(m.undos)-1].at) < draftTime
	if !m.editRuns("", ids, func() (err error) { id, err = m.change(r, p.Name, value); return err }) {
		return 0, false
	}
	if burst {
		m.undos = m.undos[:len(m.undos)-1]
	}
	last := &m.undos[len(m.undos)-1]
	if last.what, last.at = what(id), time.Now(); !burst && id == r.ID && !r.Can.Clone {
		last.revert = m.setting(id, p.Name, r.Params[p.Name])
	}
	return id, true
}

// setting returns what gives a parameter a value from now on. It serves for
// someone's program, which could go back only by starting again.
func (m *model) setting(id int, name string, value float64) revert {
	return func() revert {
		r, found := m.Snapshot().Run(id)
		if !m.has(data) {
			return nil
		}
		if found && !r.Finished() {
			if _, err := m.live().Set(id, name, value); !m.ok(err) {
				return nil
			}
		}
		return m.setting(id, name, r.Params[name])
	}
}

// sparingPrograms acts at once, unless that would end a program that is
// running: undoing would have to run it all again, so then it asks.
func (m *model) sparingPrograms(ids []int, act func()) {
	for _, id := range ids {
		if r, _ := m.Snapshot().Run(id); r.Can.Process() && !r.Finished() && r.Now.Step > 0 {
			m.confirm(fmt.Sprintf("This ends the program of run %d, and undoing would start it over. Go on?", id), func() {
				if m.has(data) {
					act()
				}
			})
			return
		}
	}
	act()
}

func (m *model) deleteRun() {
	id, label := m.Run, view.Labels(m.Snapshot())[m.Run]
	m.sparingPrograms([]int{id}, func() {
		if ids := slices.Sorted(slices.Values(runIDs(m.Snapshot()))); len(ids) > 1 {
			m.keepWiped([]int{id})
			m.selectRun(m.Panel, ids[(slices.Index(ids, id)+len(ids)-1)%len(ids)])
		}
		if m.editRuns(fmt.Sprint("the deletion of run ", id), nil, func() error { return m.live().Delete(id) }) {
			m.say(view.Caution, "Deleted run %d, %s. Press u to undo.", id, label)
		}
	})
}

func (m *model) restart(all bool) {
	ids, which := []int{m.Run}, fmt.Sprint("run ", m.Run)
	if all {
		ids, which = runIDs(m.Snapshot()), "every run"
	}
	m.sparingPrograms(ids, func() {
		m.keepWiped(ids)
		if m.editRuns("the restart of "+which, ids, func() error { return m.live().Restart(ids...) }) {
			m.resetPlot()
			m.say(view.Caution, "Restarted %s, with the parameters that it has now. Press u to undo.", which)
		}
	})
}
