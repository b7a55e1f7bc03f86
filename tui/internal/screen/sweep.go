package screen

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/sweep"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/export"
	"github.com/geotune/geotune/tui/internal/view"
	"github.com/geotune/geotune/tui/internal/widget"
)

// showSweep goes to the sweep, or else offers to start one.
func (m *model) showSweep() {
	if m.Sweep != nil && m.Mode != view.Sweep {
		m.Mode = view.Sweep
	} else if m.has(data) {
		m.askSweep()
	}
}

// askSweep offers a grid around the selected run's parameters.
func (m *model) askSweep() {
	r := m.Selected()
	spec := r.Spec()
	if !r.Can.Sweep {
		m.say(view.Caution, "Run %d is only watched, so geotune cannot start it with other values. Give its command with --program.", r.ID)
		return
	}
	if len(spec.Params) == 0 {
		m.say(view.Caution, "%s has no parameters to sweep. Select another run with tab.", spec.Title)
		return
	}
	request, axes := sweep.Request{Halving: true, Shard: sweep.Whole}, map[string]sweep.Axis{}
	form := &widget.Form{Title: fmt.Sprintf("sweep around run %d, %s", r.ID, spec.Title), Verb: "start"}
	suggested := sweep.SuggestGrid(spec, r.Params, m.Snapshot().Info.Samples)
	for i, p := range spec.Params {
		if p.Name == spec.Rate {
			form.At = i
		}
		help := "One value, a list such as 1,2,5, or a log range such as 0.01..1:7. " + p.Help
		form.Fields = append(form.Fields, widget.Text(p.Label, suggested[p.Name], help, func(text string) (err error) {
			axes[p.Name], err = sweep.ParseAxis(p.Name+"="+text, spec.Param)
			return err
		}))
	}
	form.Fields = append(form.Fields,
		widget.Text("seeds", strconv.Itoa(m.seeds()), "Each setting is tried on this many seeds, and ranked by its mean passes.", func(text string) (err error) {
			request.Seeds, err = parseCount(text, 1, trace.MaxSeeds)
			return err
		}),
		widget.Switch("halving", &request.Halving, "Stop the worse half of the settings, again and again. Without it, each runs to its end."))
	form.Accept = func() error {
		plan := session.Plan{Params: optim.Params{}, Methods: []trace.Recipe{{Method: r.Method}}}
		if r.Can.Process() {
			plan.Methods, plan.Programs, request.Programs = nil, []string{r.Origin.Program}, []sweep.Method{sweep.ProgramMethod(r)}
		}
		request.Grid = nil
		for _, p := range spec.Params {
			if axis := axes[p.Name]; len(axis.Values) > 1 {
				request.Grid = append(request.Grid, axis)
			} else {
				plan.Params[p.Name] = axis.Values[0]
			}
		}
		return m.startSweep(request, plan)
	}
	m.Form = form
}

func (m *model) startSweep(request sweep.Request, plan session.Plan) error {
	if len(request.Grid) == 0 {
		return errors.New("give some parameter more than one value")
	}
	config, exp := m.Snapshot().Config, m.stage.exp
	plan.Passes, plan.Tol = new(cmp.Or(config.Passes, exp.Passes)), &config.Tol
	setup, err := request.Setup(exp, plan)
	if err != nil {
		return err
	}
	if m.sweeper != nil {
		m.remember("the new sweep", m.sweepAsItIs())
	}
	m.setSweeper(newSweeper(sweep.New(setup), m.Panel, ""))
	m.Mode = view.Sweep
	m.computeSweep()
	return nil
}

func (m *model) sweepAsItIs() revert {
	old := m.sweeper
	return func() revert {
		inverse := m.sweepAsItIs()
		m.setSweeper(old)
		m.Mode = view.Sweep
		return inverse
	}
}

// resumeSweep opens a saved sweep, beside its methods at their defaults.
func (m *model) resumeSweep(s *sweep.Sweep, path string) {
	plan := session.Plan{Passes: &s.Passes, Tol: &s.Tol, Speed: m.req.Plan.Speed, Threads: m.req.Plan.Threads, Twins: true}
	for _, method := range s.Methods {
		if _, err := optim.Lookup(method.Name); err == nil && method.Declared == nil {
			plan.Methods = append(plan.Methods, trace.Recipe{Method: method.Name})
		}
	}
	if !s.Data.HasData() {
		plan.Programs = s.Programs() // the session refuses those that the user has not allowed
	}
	j := planned(s.Data.Title, func(ctx context.Context, progress experiment.Progress) (*experiment.Experiment, error) {
		exp, err := session.Reload(ctx, study.Snapshot{Info: s.Data}, plan.Threads, progress)
		if err != nil && ctx.Err() == nil {
			err = fmt.Errorf("%w ('geotune compare' shows a sweep without its data)", err)
		}
		return exp, err
	}, plan)
	if full, err := filepath.Abs(path); err == nil {
		path = full // the session's autosave names it
	}
	j.sweeper = newSweeper(s, 0, path)
	m.start([]job{j})
}

// sweepKey handles the keys that mean something else on the heat map, and reports whether key was one.
func (m *model) sweepKey(key string) bool {
	s := m.Sweep
	if way, found := arrows[key]; found {
		s.Select(s.Map, s.X+way.X, s.Y-way.Y)
		return true
	}
	switch key {
	case "tab":
		s.Select((s.Map+1)%len(s.Maps), 0, 0)
	case "*", "home":
		s.Chosen = false
		s.Show(s.Display)
	case "enter":
		m.openSetting()
	case "space":
		m.toggleSweep()
	case "s":
		m.askSaveSweep()
	case "e":
		m.askExportSweep()
	default:
		return false
	}
	return true
}

// openSetting makes the selected cell a run, unless it is one already.
func (m *model) openSetting() {
	if m.Panel != m.sweeper.panel {
		m.selectPanel(m.sweeper.panel)
	}
	setting := m.Sweep.Selected()
	recipe := setting.Recipe
	for _, r := range m.Snapshot().Runs {
		if r.Method == recipe.Method && maps.Equal(r.Initial, recipe.Params) && len(r.Recipe().Changes)+len(recipe.Changes) == 0 {
			m.follow(r.ID)
			m.say(view.Plain, "That setting is run %d already. Press W to go back to the sweep.", r.ID)
			m.releaseClock(m.sweeper)
			return
		}
	}
	if m.has(data) && m.addRun("opening "+setting.Label, func() (int, error) { return m.live().Add(recipe) }) {
		m.releaseClock(m.sweeper)
		next := "W for the sweep"
		if m.seeds() == 1 {
			next = "S to try it on several seeds, or " + next
		}
		m.say(view.Plain, "Run %d is %s, from the start. Press %s.", m.Run, setting.Label, next)
	}
}

func (m *model) toggleSweep() {
	switch s := m.sweeper; {
	case s.Computing:
		s.stop()
	case s.Finished:
		m.say(view.Plain, "This sweep has finished. Press W for a new one.")
	default:
		if m.Panel != s.panel {
			m.selectPanel(s.panel)
		}
		if m.has(data) {
			m.computeSweep()
		}
	}
}

// hasSweep reports whether there is a sweep, and otherwise says how to start one.
func (m *model) hasSweep() bool {
	if m.Sweep == nil {
		m.say(view.Caution, "There is no sweep yet. Press W to start one.")
	}
	return m.Sweep != nil
}

func (m *model) askSaveSweep() {
	if m.hasSweep() {
		m.askFile("Save the sweep as:", m.stem()+"-sweep.json", "geotune --resume and compare read this file.", func(string) (writer, error) {
			return filling(m.sweeper.latest.Load().Encode), nil
		})
	}
}

func (m *model) askExportSweep() {
	if !m.hasSweep() {
		return
	}
	help := "The heat map and the leaderboard, or every trial as CSV: " + strings.Join(export.Extensions, " ")
	m.askFile("Export the sweep as:", m.stem()+"-sweep.pdf", help, func(path string) (writer, error) {
		s, look := m.sweeper.latest.Load(), sweep.View{Width: m.width, ASCII: m.ASCII}
		return filling(func(w io.Writer) error { return s.Export(w, path, look) }), export.Check(path)
	})
}
