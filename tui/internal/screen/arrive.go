package screen

import (
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/tui/internal/view"
)

// What the loader tells the other views.
type (
	studyReplacedMsg struct{} // other panels have taken the place of those that were open
	sweepOpenedMsg   struct{} // they came with a sweep
)

// arrive puts a stage that has finished loading on the screen.
func (l *loader) arrive(s *stage) {
	work := l.work
	switch {
	case s.left:
		return
	case s.err != nil && s.revisit:
		work.leave()
		l.ui.ok(s.err)
		return
	case s.err != nil:
		l.abandon(s.err)
		return
	}
	s.live = true
	work.Load = nil
	work.glide.shown = nil
	following := s.replaces || !s.revisit && work.Panel == s.panel-1 && l.ui.dialog == nil
	if s.replaces {
		l.replaceStudy(s.saved, s.sweeper)
		work.Param = 0
		l.ui.views.show(liveName)
		if len(work.queue) > 0 || len(s.saved) > 1 {
			l.ui.views.show(comparisonName)
		}
	}
	snapshot := s.session.Snapshot()
	if s.panel == len(work.Panels) {
		work.Panels = append(work.Panels, snapshot)
	}
	work.Panels[s.panel] = snapshot
	if following {
		work.Panel = s.panel
		work.Run = 0
		work.resetPlot()
		work.selectPanel(s.panel)
	}
	if s.replaces {
		l.settleIn(s)
	}
	if !s.revisit {
		l.ui.farewell = append(l.ui.farewell, remedy.Strings(s.exp.Notes)...)
	}
	l.announce(s)
	work.autosave()
	l.ui.tasks.start(func() { s.watch(l.ui.tasks) })
}

func (l *loader) replaceStudy(panels []study.Snapshot, sweeper *sweeper) {
	l.work.closeSaver()
	l.work.resumedFrom = panels
	l.work.setSweeper(sweeper)
	l.work.Panels = slices.Clone(panels)
	l.work.Filter = ""
	l.work.enlarged = false
	l.ui.send(studyReplacedMsg{})
}

// settleIn finishes the arrival of a new set of panels.
func (l *loader) settleIn(s *stage) {
	if s.undo != nil {
		l.history.remember("opening "+s.title, s.undo)
	}
	l.work.sources = append(l.work.sources, s.exp.Info.Source)
	l.work.recall(s.saved)
	if l.work.req.Look.Axes.Grid {
		l.ui.views.show(gridName)
	}
	if s.sweeper != nil {
		l.ui.send(sweepOpenedMsg{})
	}
}

// announce says what most needs saying of a stage that has arrived.
func (l *loader) announce(s *stage) {
	warnings := slices.DeleteFunc(slices.Clone(s.exp.Notes), func(n remedy.Note) bool { return !n.IsWarning() })
	switch notes := remedy.Strings(s.exp.Notes); {
	case s.undo != nil:
		l.ui.say(view.Plain, "This takes the place of what you had open. Press u to go back to that.")
	case len(warnings) > 0 && !s.revisit && l.ui.views.has(plotsRuns):
		lead := "Data (i shows all): "
		if len(s.exp.Info.Source.Remedies(remedy.Join(warnings, ""))) > 0 {
			lead = "Data (! tries a remedy, i shows all): "
		}
		l.ui.pin(view.Notice{Tone: view.Caution, Text: lead + remedy.Join(warnings, " · ").String()})
	case len(notes) > 0 && !s.revisit && !s.previewed && l.ui.views.has(plotsRuns):
		// The first note says what was read. Any more may matter, so the notice waits for a key.
		if len(notes) > 1 {
			l.ui.pin(view.Notice{Text: fmt.Sprintf("Data (i shows %d more): %s", len(notes)-1, notes[0])})
		} else {
			l.ui.say(view.Plain, "Data (i shows this again): %s", notes[0])
		}
	case s.replaces:
		l.ui.views.tell(introduceMsg{})
	case s.revisit && l.ui.notice.Tone != view.Success:
		l.ui.say(view.Success, "%s has its data again, and can be steered.", s.title)
	}
}

// abandon ends a load that failed or, if err is nil, that the user gave up.
func (l *loader) abandon(err error) {
	l.work.leave()
	l.work.queue = nil
	switch s := l.work.stage; {
	case !l.chosenHere && s.undo == nil:
		l.ui.send(quitMsg{err})
	case err != nil && s.previewed:
		l.ui.send(refusedMsg{s.source, err})
	default:
		l.ui.send(pickMsg{})
		l.ui.ok(err)
	}
}

// studyAsItIs returns what brings back all that is on the screen, after other data have taken its place.
func (l *loader) studyAsItIs() revert {
	work := l.work
	panels := work.saved()
	sweeper := work.sweeper
	loaded := work.stage != nil
	return func() revert {
		work.leave()
		inverse := l.studyAsItIs()
		work.queue = nil
		l.replaceStudy(panels, sweeper)
		work.recall(panels)
		if loaded {
			work.revisit()
		}
		return inverse
	}
}
