package screen

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/view"
	"github.com/geotune/geotune/tui/internal/widget"
)

// editor has the commands that add, change and remove runs, most of which can be undone.
type editor struct {
	ui      *ui
	work    *workspace
	history *history
}

func (e *editor) commands() []binding {
	work := e.work
	cannotRepeat := work.noneCan(
		"geotune does not start these runs, so it cannot repeat them. Give a command with --program.", canFork)
	return []binding{
		command("f", "fork, now or at the cursor", data, e.fork).unless(work.selectedCannot("forked", canFork)).
			about("Branch a copy of this run, so that only what you change differs."),
		command("b", "fork from the best point", data, e.forkFromBest).unless(work.selectedCannot("forked", canRewind)).
			about("Add a held fork at the least error, without the changes made since, to rewind a blow-up."),
		opposites("r R", "r R", "restart this run, all runs", data, func(way int) { e.restart(way > 0) }).
			titled("restart this run", "restart all runs").unless(cannotRepeat).
			about("Begin again, with the parameters as they are now."),
		command("g", "hold this run, or let it go", data, e.toggleHold).unlisted(),
		command("a", "add a run of any method", data, e.offerMethods).unless(e.cannotAdd).
			about("Start a new run of another optimizer on the same data."),
		command("v", "hide or show this run", nothing, e.toggleHidden),
		command("^", "raise this run over the others", nothing, e.raise).unlisted(),
		command("n", "rename this run", nothing, e.askName).unlisted().
			about("Give it a label of your own, in figures too."),
		command("D delete", "delete this run", data, e.deleteRun).
			about("Remove it from the session. This can be undone."),
		command("S", "run on several seeds", data, e.askSeeds).unless(cannotRepeat).
			about("Repeat every run with other mini-batches, for a median and a range.").
			showing(func() string { return "now " + strconv.Itoa(work.seeds()) }),
		command("w", "twins of changed runs", data, e.toggleTwins).unless(cannotRepeat).
			about("A mid-run change leaves a dim twin running without it, to show what the change did.").
			showing(func() string { return onOff(work.Snapshot().Config.Twins) }),
	}
}

// addRun makes an edit that can be undone, and follows the run that it returns.
func (e *editor) addRun(what string, add func() (int, error)) bool {
	id := 0
	added := e.editRuns(what, nil, func() (err error) {
		id, err = add()
		return err
	})
	if added {
		e.work.follow(id)
	}
	return added
}

func (e *editor) fork() {
	work := e.work
	r := work.Selected()
	forkAt := func(point session.ForkPoint) bool {
		what := fmt.Sprint("the fork of run ", r.ID)
		return e.addRun(what, func() (int, error) { return work.live().Fork(r.ID, point) })
	}
	switch {
	case work.Cursor != nil:
		forkAt(session.ForkPoint{Passes: work.cursorPasses(), Hold: true})
		work.Cursor = nil
	case r.Status == optim.Diverged:
		e.forkFromBest()
	case r.Finished():
		if forkAt(session.ForkPoint{Hold: true}) {
			e.ui.say(view.Caution, "Run %d is held at the start: change a parameter, then press space. "+
				"To fork at a later pass, place the cursor first.", work.Run)
		}
	case forkAt(session.ForkPoint{Passes: session.Now, Hold: r.Held}) && !r.Held:
		e.ui.say(view.Plain, "Run %d is a fork of run %d. They stay together until you change a parameter.",
			work.Run, r.ID)
	}
}

func (e *editor) forkFromBest() {
	id := e.work.Run
	e.addRun(fmt.Sprint("the fork of run ", id), func() (int, error) { return e.work.live().ForkFromBest(id) })
}

func (e *editor) toggleHold() {
	if r := e.work.Selected(); r.Finished() {
		e.ui.say(view.Plain, "Run %d has finished, so there is nothing to hold.", r.ID)
	} else {
		e.work.ok(e.work.live().Hold(r.ID, !r.Held))
	}
}

func (e *editor) cannotAdd() string {
	if len(e.work.Panels) > 0 && !e.work.Snapshot().Info.HasData() {
		return "geotune holds no data of this problem, so it cannot run a method on it."
	}
	return ""
}

func (e *editor) offerMethods() {
	menu := &widget.Menu{Title: "add a run", Verb: "add"}
	for _, spec := range e.work.live().Methods() {
		detail := "It has nothing to tune."
		if len(spec.Params) > 0 {
			var labels []string
			for _, p := range spec.Params {
				labels = append(labels, p.Label)
			}
			detail = "Parameters: " + strings.Join(labels, ", ") + "."
		}
		add := func() (int, error) { return e.work.live().Add(session.DefaultRecipe(e.work.stage.exp, spec.Name)) }
		menu.Items = append(menu.Items, widget.Item{
			Name: spec.Title, Text: spec.Help, Detail: spec.Help + " " + detail,
			Choose: func() { e.addRun("adding "+spec.Title, add) },
		})
	}
	e.ui.openMenu(menu)
}

// amendable returns the runs of a panel that has no session to edit them, and the selected one's place.
// They are a copy that the panel now holds, since earlier pictures share the old ones.
func (e *editor) amendable() (runs []trace.Run, at int) {
	runs = slices.Clone(e.work.Snapshot().Runs)
	e.work.Panels[e.work.Panel].Runs = runs
	return runs, slices.IndexFunc(runs, func(r trace.Run) bool { return r.ID == e.work.Run })
}

func (e *editor) toggleHidden() {
	hidden := !e.work.Selected().Hidden
	if e.work.Steerable {
		e.work.ok(e.work.live().Hide(e.work.Run, hidden))
	} else {
		runs, at := e.amendable()
		runs[at].Hidden = hidden
	}
	if hidden {
		e.ui.say(view.Plain, "Run %d is off the plot and out of exports. Press v to show it again.", e.work.Run)
	}
}

func (e *editor) raise() {
	if r := e.work.Selected(); e.work.Steerable {
		e.work.ok(e.work.live().Raise(r.ID))
	} else {
		runs, at := e.amendable()
		copy(runs[at:], runs[at+1:])
		runs[len(runs)-1] = r
	}
	e.ui.say(view.Plain, "Run %d stays over the others, in exports too.", e.work.Run)
}

func (e *editor) askName() {
	work := e.work
	const help = "An empty name brings back the automatic label."
	e.ui.ask(fmt.Sprintf("Name run %d:", work.Run), work.Selected().Name, help, func(name string) error {
		if undo := e.naming(work.Panel, work.Run, safetext.Line(name))(); undo != nil {
			e.history.remember(fmt.Sprint("the renaming of run ", work.Run), undo)
		}
		return nil
	})
}

// naming returns what gives a run a name.
func (e *editor) naming(panel, id int, name string) revert {
	return func() revert {
		e.work.selectRun(panel, id)
		inverse := e.naming(panel, id, e.work.Selected().Name)
		switch {
		case e.work.Run != id: // it has gone
		case !e.work.Steerable:
			runs, at := e.amendable()
			runs[at].Name = name
		case !e.work.ok(e.work.live().Rename(id, name)):
			return nil
		}
		return inverse
	}
}
