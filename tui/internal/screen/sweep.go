package screen

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/internal/autosave"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/figure"
	"github.com/geotune/geotune/internal/sweep"
	"github.com/geotune/geotune/tui/internal/view"
)

// sweepView is the heat map of the workspace's sweep.
type sweepView struct {
	ui        *ui
	work      *workspace
	editor    *editor
	files     *files
	autosaved []*sweeper
	figure    figure.Options // as last exported
}

func (v *sweepView) body() view.Body { return &v.work.sweeper.SweepState }

func (v *sweepView) keys() []binding {
	s := v.work.sweeper
	return []binding{
		ways("left right h l", func(way int) { s.Select(s.Map, s.X+way, s.Y) }),
		ways("up down k j", func(way int) { s.Select(s.Map, s.X, s.Y-way) }),
		on("tab", func() { s.Select((s.Map+1)%len(s.Maps), 0, 0) }),
		on("* home", func() {
			s.Chosen = false
			s.Show(s.Display)
		}),
		on("enter", v.openSetting),
		on("space", v.toggle),
		on("s", v.askSave),
		on("e", v.askExport),
		on("esc", func() { v.ui.views.show(liveName) }),
	}
}

func (v *sweepView) bar() []string {
	entries := withPalette(
		"enter open as a run", "esc runs", "s save", "e export", "←→↑↓ cell", "* best", "W new sweep")
	switch s := v.work.sweeper; {
	case s.Computing:
		return slices.Insert(entries, 1, "space stop")
	case !s.Finished:
		return slices.Insert(entries, 0, "space carry on")
	}
	return entries
}

// click selects a cell, and a second click opens it.
func (v *sweepView) click(zone *view.Zone) {
	if zone == nil {
		return
	}
	s := v.work.sweeper
	columns := len(s.Maps[s.Map].X.Values)
	if zone.Index == s.Y*columns+s.X {
		v.openSetting()
	}
	s.Select(s.Map, zone.Index%columns, zone.Index/columns)
}

func (v *sweepView) update(msg tea.Msg) {
	switch msg := msg.(type) {
	case sweepOpenedMsg:
		v.ui.views.show(sweepName)
		if !v.work.sweeper.Finished {
			v.compute()
		}
	case sweepProgressMsg:
		msg.sweeper.Progress = msg.progress
		msg.sweeper.Show(msg.display)
	case sweepEndedMsg:
		v.end(msg)
	case closedMsg:
		for _, s := range v.autosaved {
			v.ui.farewell = append(v.ui.farewell, s.farewell())
		}
	}
}

// refusal is empty if there is a sweep, or the selected run could have one.
func (v *sweepView) refusal() string {
	if v.work.sweeper != nil {
		return ""
	}
	return v.cannotStart()
}

func (v *sweepView) cannotStart() string { return v.work.selectedCannot("swept", canSweep)() }

// show goes to the sweep, or else offers to start one.
func (v *sweepView) show() {
	if v.work.sweeper != nil && !v.ui.views.shows(sweepName) {
		v.ui.views.show(sweepName)
	} else if v.work.has(data) {
		v.askGrid()
	}
}

// compute carries on the sweep with the data in hand.
func (v *sweepView) compute() {
	work := v.work
	s := work.sweeper
	if !s.autosaved && work.stage.exp.Info.Resumable() {
		if path, err := autosave.NewSweep(); v.ui.ok(err) {
			s.path = path
			s.autosaved = true
			v.autosaved = append(v.autosaved, s)
		}
	}
	if panel := work.Snapshot(); !panel.Config.Paused && !panel.Idle && work.ok(work.live().Pause(true)) {
		s.paused = work.stage
	}
	s.Computing = true
	s.Progress = view.Progress{Stage: "starting"}
	path := ""
	if s.autosaved {
		path = s.path
	}
	threads := work.req.Plan.Threads
	s.stop = work.withData(func(ctx context.Context, exp *experiment.Experiment) {
		s.compute(ctx, exp, threads, path, v.ui.tasks)
	})
}

func (v *sweepView) end(ended sweepEndedMsg) {
	s := ended.sweeper
	s.Computing = false
	s.Finished = s.latest.Load().Finished()
	s.Show(ended.display)
	v.work.ok(s.releaseClock())
	v.work.autosave()
	switch {
	case s != v.work.sweeper || !v.work.ok(ended.err):
	case s.saveError() != nil:
		v.ui.ok(fmt.Errorf("the sweep is not autosaved (%w): press s on it to save by hand", s.saveError()))
	case s.Finished && !v.ui.views.shows(sweepName) && v.ui.views.has(showsStudy):
		v.ui.say(view.Success, "The sweep has finished. Press W to see it.")
	}
}

// openSetting makes the selected cell a run, unless it is one already.
func (v *sweepView) openSetting() {
	work := v.work
	s := work.sweeper
	work.visitPanel(s.panel)
	setting := s.Selected()
	recipe := setting.Recipe
	for _, r := range work.Snapshot().Runs {
		unchanged := len(r.Recipe().Changes)+len(recipe.Changes) == 0
		if r.Method == recipe.Method && maps.Equal(r.Initial, recipe.Params) && unchanged {
			work.follow(r.ID)
			v.ui.say(view.Plain, "That setting is run %d already. Press W to go back to the sweep.", r.ID)
			work.ok(s.releaseClock())
			return
		}
	}
	add := func() (int, error) { return work.live().Add(recipe) }
	if work.has(data) && v.editor.addRun("opening "+setting.Label, add) {
		work.ok(s.releaseClock())
		next := "W for the sweep"
		if work.seeds() == 1 {
			next = "S to try it on several seeds, or " + next
		}
		v.ui.say(view.Plain, "Run %d is %s, from the start. Press %s.", work.Run, setting.Label, next)
	}
}

func (v *sweepView) toggle() {
	switch s := v.work.sweeper; {
	case s.Computing:
		s.stop()
	case s.Finished:
		v.ui.say(view.Plain, "This sweep has finished. Press W for a new one.")
	default:
		v.work.visitPanel(s.panel)
		if v.work.has(data) {
			v.compute()
		}
	}
}

// hasSweep reports whether there is a sweep, and otherwise says how to start one.
func (v *sweepView) hasSweep() bool {
	if v.work.sweeper == nil {
		v.ui.say(view.Caution, "There is no sweep yet. Press W to start one.")
	}
	return v.work.sweeper != nil
}

func (v *sweepView) askSave() {
	if !v.hasSweep() {
		return
	}
	const help = "geotune --resume and compare read this file."
	v.files.ask("Save the sweep as:", v.files.stem()+"-sweep.json", help, func(string) (writer, error) {
		return filling(v.work.sweeper.latest.Load().Encode), nil
	})
}

func (v *sweepView) askExport() {
	if !v.hasSweep() {
		return
	}
	name := v.files.stem() + "-sweep.pdf"
	form := figureForm("export the sweep", &name, &v.figure)
	form.Accept = func() error {
		s := v.work.sweeper.latest.Load()
		look := sweep.View{Figure: v.figure, Width: v.ui.width, ASCII: v.work.ASCII}
		return v.files.write(name, filling(func(w io.Writer) error { return s.Export(w, name, look) }))
	}
	v.ui.openForm(form)
}
