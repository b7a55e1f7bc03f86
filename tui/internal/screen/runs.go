package screen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/view"
	"github.com/geotune/geotune/tui/internal/widget"
)

// selectRun keeps the selected parameter if the method is the same, and
// otherwise goes to the one most worth tuning.
func (m *model) selectRun(panel, id int) {
	before, had := m.Snapshot().Run(m.Run)
	if panel != m.Panel {
		m.resetPlot()
	}
	m.Panel, m.Run = panel, id
	m.refresh()
	if r := m.Selected(); !had || r.Method != before.Method {
		spec := r.Spec()
		m.Param = max(0, slices.IndexFunc(spec.Params, func(p optim.Param) bool { return p.Name == spec.Rate }))
	}
}

func (m *model) selectPanel(panel int) {
	m.selectRun(panel, m.Panels[panel].Runs[view.Listed(m.Panels[panel])[0]].ID)
}

func (m *model) movePanel(way int) {
	if len(m.Panels) == 1 {
		m.say(view.Plain, "There is only one panel.")
		return
	}
	m.selectPanel((m.Panel + way + len(m.Panels)) % len(m.Panels))
	m.nameSelection()
}

// moveRun goes through the runs of every panel.
func (m *model) moveRun(way int) {
	var all [][2]int
	for panel, snapshot := range m.Panels {
		for _, i := range view.Listed(snapshot) {
			all = append(all, [2]int{panel, snapshot.Runs[i].ID})
		}
	}
	next := all[(max(0, slices.Index(all, [2]int{m.Panel, m.Run}))+way+len(all))%len(all)]
	m.selectRun(next[0], next[1])
	m.nameSelection()
}

func (m *model) jumpToRun(id int) {
	if _, listed := view.Labels(m.Snapshot())[id]; listed {
		m.selectRun(m.Panel, id)
		m.nameSelection()
	} else {
		m.say(view.Plain, "There is no run %d.", id)
	}
}

// nameSelection tells what the clean view does not show.
func (m *model) nameSelection() {
	if m.Mode == view.Compare && m.Cursor == nil {
		m.say(view.Plain, "Selected: run %d, %s, on %s.", m.Run, view.Labels(m.Snapshot())[m.Run], m.Snapshot().Info.Title)
	}
}

// follow selects a run, in a view that can steer it.
func (m *model) follow(id int) {
	m.refresh()
	m.selectRun(m.Panel, id)
	if !m.Mode.IsCockpit() {
		m.Mode = view.Live
	}
}

// addRun makes an edit that can be undone, and follows the run that it returns.
func (m *model) addRun(what string, add func() (int, error)) bool {
	id := 0
	added := m.editRuns(what, nil, func() (err error) { id, err = add(); return err })
	if added {
		m.follow(id)
	}
	return added
}

func (m *model) fork() {
	r := m.Selected()
	forkAt := func(point session.ForkPoint) bool {
		return m.addRun(fmt.Sprint("the fork of run ", r.ID), func() (int, error) { return m.live().Fork(r.ID, point) })
	}
	switch {
	case m.Cursor != nil:
		forkAt(session.ForkPoint{Passes: m.cursorPasses(), Hold: true})
		m.Cursor = nil
	case r.Status == optim.Diverged:
		m.rewind()
	case r.Finished():
		if forkAt(session.ForkPoint{Hold: true}) {
			m.say(view.Caution, "Run %d is held at the start: change a parameter, then press space. To fork at a later pass, place the cursor first.", m.Run)
		}
	case forkAt(session.ForkPoint{Passes: session.Now, Hold: r.Held}) && !r.Held:
		m.say(view.Plain, "Run %d is a fork of run %d. They stay together until you change a parameter.", m.Run, r.ID)
	}
}

func (m *model) rewind() {
	m.addRun(fmt.Sprint("the rewind of run ", m.Run), func() (int, error) { return m.live().Rewind(m.Run) })
}

func (m *model) offerMethods() {
	specs := m.live().Methods()
	m.Menu = &widget.Menu{Title: "add a run", Verb: "add"}
	for _, spec := range specs {
		detail := "It has nothing to tune."
		if len(spec.Params) > 0 {
			var labels []string
			for _, p := range spec.Params {
				labels = append(labels, p.Label)
			}
			detail = "Parameters: " + strings.Join(labels, ", ") + "."
		}
		m.Menu.Items = append(m.Menu.Items, widget.Item{
			Name: spec.Title, Text: spec.Help, Detail: spec.Help + " " + detail,
			Choose: func() {
				m.addRun("adding "+spec.Title, func() (int, error) { return m.live().Add(session.DefaultRecipe(m.stage.exp, spec.Name)) })
			},
		})
	}
}

// amend edits the selected run of a panel that has no session to do it.
func (m *model) amend(edit func(runs []trace.Run, at int) []trace.Run) {
	runs := slices.Clone(m.Snapshot().Runs)
	m.Panels[m.Panel].Runs = edit(runs, slices.IndexFunc(runs, func(r trace.Run) bool { return r.ID == m.Run }))
}

func (m *model) toggleHidden() {
	hidden := !m.Selected().Hidden
	if m.Steerable {
		m.ok(m.live().Hide(m.Run, hidden))
	} else {
		m.amend(func(runs []trace.Run, at int) []trace.Run { runs[at].Hidden = hidden; return runs })
	}
	if hidden {
		m.say(view.Plain, "Run %d is off the plot and out of exports. Press v to show it again.", m.Run)
	}
}

func (m *model) raise() {
	if r := m.Selected(); m.Steerable {
		m.ok(m.live().Raise(r.ID))
	} else {
		m.amend(func(runs []trace.Run, at int) []trace.Run { return append(slices.Delete(runs, at, at+1), r) })
	}
	m.say(view.Plain, "Run %d stays over the others, in exports too.", m.Run)
}

func (m *model) askName() {
	m.ask(fmt.Sprintf("Name run %d:", m.Run), m.Selected().Name, "An empty name brings back the automatic label.", func(name string) error {
		if undo := m.naming(m.Panel, m.Run, safetext.Line(name))(); undo != nil {
			m.remember(fmt.Sprint("the renaming of run ", m.Run), undo)
		}
		return nil
	})
}

// naming returns what gives a run a name.
func (m *model) naming(panel, id int, name string) revert {
	return func() revert {
		m.selectRun(panel, id)
		inverse := m.naming(panel, id, m.Selected().Name)
		switch {
		case m.Run != id: // it has gone
		case !m.Steerable:
			m.amend(func(runs []trace.Run, at int) []trace.Run { runs[at].Name = name; return runs })
		case !m.ok(m.live().Rename(id, name)):
			return nil
		}
		return inverse
	}
}

func (m *model) tune() {
	m.releaseDraft()
	if m.ok(m.live().Tune(m.Run)) {
		m.resetPlot()
		m.Mode = view.Live
	}
}

// raceKey handles the keys that end a race, and reports whether key was one.
func (m *model) raceKey(key string) bool {
	race := m.Snapshot().Race
	if key != "enter" && key != "esc" && (key != "t" || !race.Done) {
		return false
	}
	// A winner that changes nothing would only double its parent, unless that has finished.
	parent, _ := m.Snapshot().Run(race.Parent)
	take := key != "esc" && race.Best != 0 && (race.Best != race.Entrants[0] || parent.Finished())
	// Undoing it brings the forks back, as ordinary runs that are held.
	if !m.addRun("the end of the race", func() (int, error) { return m.live().EndRace(take) }) {
		return true
	}
	switch {
	case key == "t":
		m.tune()
	case take:
		m.say(view.Success, "Run %d goes on with the winning values. Press t to tune it further.", m.Run)
	default:
		m.say(view.Plain, "The race is over, and run %d is as it was.", m.Run)
	}
	return true
}
