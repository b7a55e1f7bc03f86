package screen

import (
	"context"
	"slices"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/sweep"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/presets"
	"github.com/geotune/geotune/tui/internal/view"
)

// open begins with what the command line asked for.
func (m *model) open() {
	switch source := m.req.Source; {
	case len(m.req.Compare) > 0:
		m.Panels, m.Mode = slices.Clone(m.req.Compare), view.Compare
		m.selectPanel(0)
		m.introduceComparison()
	case m.req.Sweep != nil:
		m.resumeSweep(m.req.Sweep, m.req.SweepPath)
		m.resumedSweep = m.stage.sweeper
	case len(m.req.Resume) > 0:
		m.resume(m.req.Resume)
	case source.Preset != "" || len(source.Files) > 0 || source.Outside != "":
		m.launch(source)
	default:
		m.openPicker()
	}
}

// launch runs a source, or each panel of the figure that it names.
func (m *model) launch(source experiment.Source) {
	names, plan := []string{source.Preset}, m.req.Plan
	if figure, ok := presets.FindFigure(source.Preset); ok {
		if names = figure.Panels; plan.Speed == nil {
			plan.Speed = new(float64)
		}
	}
	var jobs []job
	for i, name := range names {
		source := source
		source.Preset = name
		j := planned(source.Title(), func(ctx context.Context, progress experiment.Progress) (*experiment.Experiment, error) {
			return experiment.Load(ctx, source, plan.Threads, progress)
		}, plan)
		j.panel, j.source = i, source
		jobs = append(jobs, j)
	}
	m.start(jobs)
}

// resume carries on each unfinished panel, or else opens the one that was selected, or the last.
func (m *model) resume(saved []study.Snapshot) {
	var jobs []job
	viewed := slices.IndexFunc(saved, func(s study.Snapshot) bool { return s.View != nil })
	open := func(i int) {
		panel := saved[i]
		if m.req.Plan.Speed != nil {
			panel.Config.Speed = *m.req.Plan.Speed
		}
		panel.Config.Twins = panel.Config.Twins || viewed < 0 // no screen has turned them off
		j := m.resumed(i, panel)
		j.saved = saved
		jobs = append(jobs, j)
	}
	for i, panel := range saved {
		if slices.ContainsFunc(panel.Runs, func(r trace.Run) bool { return !r.Finished() }) {
			open(i)
		}
	}
	if len(jobs) == 0 {
		open((viewed + len(saved)) % len(saved))
	}
	m.start(jobs)
}

// resumed returns the job that carries on a panel.
func (m *model) resumed(index int, panel study.Snapshot) job {
	panel.Config.Threads = m.req.Plan.Threads
	return job{
		title: panel.Info.Title, panel: index,
		load: func(ctx context.Context, progress experiment.Progress) (*experiment.Experiment, error) {
			if panel.Info.IsCustom() && m.custom != nil {
				return m.custom(ctx, progress)
			}
			return session.Reload(ctx, panel, panel.Config.Threads, progress)
		},
		start: func(ctx context.Context, exp *experiment.Experiment) (*session.Session, error) {
			return session.Resume(ctx, exp, panel), nil
		},
	}
}

// revisit swaps the data in hand for the selected panel's.
func (m *model) revisit() {
	j := m.resumed(m.Panel, m.Snapshot())
	j.revisit = true
	m.queue = []job{j}
	m.next()
	m.pin(view.Notice{Text: "Loading the data of " + j.title + " again, so that it can be steered…"})
}

// openSaved carries on a saved session or sweep, which it reads in the background.
func (m *model) openSaved(path string) {
	m.pin(view.Notice{Text: "Reading " + path + "…"})
	m.background(func() {
		if sweep.IsFile(path) {
			s, err := sweep.Load(path)
			m.post(func() { m.ifRead(err, func() { m.resumeSweep(s, path) }) })
		} else {
			saved, err := study.Load(path)
			m.post(func() { m.ifRead(err, func() { m.resume(saved) }) })
		}
	})
}

func (m *model) ifRead(err error, open func()) {
	if m.pin(view.Notice{}); m.Mode == view.Preview {
		m.closePreview()
		m.openPicker()
	}
	if m.ok(err) {
		m.Prompt, m.Menu, m.Form, m.fromPicker = nil, nil, nil, true
		open()
	}
}
