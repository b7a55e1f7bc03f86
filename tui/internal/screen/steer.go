package screen

import (
	"fmt"
	"time"

	"github.com/geotune/geotune/internal/advice"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/view"
)

// draftTime is the quiet that ends a burst of nudges.
const draftTime = 800 * time.Millisecond

// nudgesEndedMsg lets the draft go, unless there have been more nudges since.
type nudgesEndedMsg struct{ nudges int }

func (v *liveView) moveParameter(way int) {
	r := v.work.Selected()
	if count := len(r.Spec().Params); count > 0 {
		v.work.Param = (min(v.work.Param, count-1) + way + count) % count
	}
	// A hint may be standing where the help goes.
	if advice.Diagnose(r, v.work.Snapshot().Config.Tol).Hint != "" || r.Held {
		v.ui.say(view.Plain, "%s", v.work.ParameterHelp())
	}
}

// tunable returns the selected parameter, or says that there is none.
func (v *liveView) tunable() (optim.Param, bool) {
	p, ok := v.work.Parameter()
	if !ok {
		v.ui.say(view.Plain, "%s has no parameters. Press tab for another run.", v.work.Selected().Spec().Title)
	}
	return p, ok
}

func (v *liveView) nudge(way int) {
	p, ok := v.tunable()
	if !ok {
		return
	}
	old := v.work.Selected().Params[p.Name]
	value := p.Nudge(old, way > 0)
	if p.CountsSamples {
		value = min(value, float64(v.work.Snapshot().Info.Samples))
	}
	if value == old {
		side := "below"
		if way > 0 {
			side = "above"
		}
		v.ui.say(view.Plain, "%s cannot go %s %s.", p.Label, side, p.Format(old))
		return
	}
	v.set(p, value)
}

func (v *liveView) askValue() {
	p, ok := v.tunable()
	if !ok {
		return
	}
	v.ui.ask(p.Label+" =", p.Format(v.work.Selected().Params[p.Name]), "Type "+p.Range()+".", func(text string) error {
		value, err := p.Parse(text)
		if err == nil && value != v.work.Selected().Params[p.Name] {
			v.set(p, value)
		}
		return err
	})
}

// set changes a parameter of the selected run, or of a fork if that has finished.
func (v *liveView) set(p optim.Param, value float64) {
	r := v.work.Selected()
	id, ok := v.editor.editParameter(r, p, value)
	if !ok {
		return
	}
	v.work.Run = id
	v.work.refresh()
	changed := v.work.Selected()
	text := fmt.Sprintf("%s is %s from the next step on.", p.Label, p.Format(value))
	if id != r.ID || id == v.work.draft {
		text = fmt.Sprintf("Run %d has finished, so run %d tries %s=%s from pass %.2f.",
			changed.Parent, id, p.Label, p.Format(value), changed.Now.Passes)
	} else if changed.Held {
		text += " Press space to let the run go."
	}
	if remark := changed.Spec().Remark(p.Name, changed.Params); remark != "" {
		v.ui.say(view.Caution, "%s %s", text, remark)
	} else {
		v.ui.say(view.Plain, "%s", text)
	}
	if id == v.work.draft {
		v.nudges++
		v.ui.tasks.later(draftTime, nudgesEndedMsg{v.nudges})
	}
}

func (v *liveView) tune() {
	v.work.releaseDraft()
	if v.work.ok(v.work.live().Tune(v.work.Run)) {
		v.work.resetPlot()
		v.ui.views.show(liveName)
	}
}

// raceKeys end a race. They come before the commands that have the same keys.
func (v *liveView) raceKeys() []binding {
	done := func() bool { return v.work.racing() && v.work.Snapshot().Race.Done }
	return []binding{
		on("enter", func() { v.endRace(true) }).when(v.work.racing),
		on("esc", func() { v.endRace(false) }).when(v.work.racing),
		on("t", func() {
			if v.endRace(true) {
				v.ui.pin(view.Notice{})
				v.tune()
			}
		}).when(done),
	}
}

// endRace reports whether it could. Undoing it brings the forks back, as ordinary runs that are held.
func (v *liveView) endRace(keepWinner bool) bool {
	race := v.work.Snapshot().Race
	// A winner that changes nothing would only double its parent, unless that has finished.
	parent, _ := v.work.Snapshot().Run(race.Parent)
	take := keepWinner && race.Best != 0 && (race.Best != race.Entrants[0] || parent.Finished())
	if !v.editor.addRun("the end of the race", func() (int, error) { return v.work.live().EndRace(take) }) {
		return false
	}
	if take {
		v.ui.say(view.Success, "Run %d goes on with the winning values. Press t to tune it further.", v.work.Run)
	} else {
		v.ui.say(view.Plain, "The race is over, and run %d is as it was.", v.work.Run)
	}
	return true
}
