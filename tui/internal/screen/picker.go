package screen

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/autosave"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/presets"
	"github.com/geotune/geotune/tui/internal/view"
	"github.com/geotune/geotune/tui/internal/widget"
)

// open begins with what the command line asked for.
func (m *model) open() {
	switch source := m.req.Source; {
	case len(m.req.Compare) > 0:
		m.Panels, m.Mode = slices.Clone(m.req.Compare), view.Compare
		m.selectPanel(0)
		m.introduceComparison()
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
		j.panel = i
		jobs = append(jobs, j)
	}
	m.start(jobs)
}

// resume carries on each unfinished panel, or else opens the last.
func (m *model) resume(saved []trace.Snapshot) {
	var jobs []job
	for i, panel := range saved {
		unfinished := slices.ContainsFunc(panel.Runs, func(r trace.Run) bool { return !r.Finished() })
		if !unfinished && (i < len(saved)-1 || len(jobs) > 0) {
			continue
		}
		if m.req.Plan.Speed != nil {
			panel.Config.Speed = *m.req.Plan.Speed
		}
		j := m.resumed(i, panel)
		j.saved = saved
		jobs = append(jobs, j)
	}
	m.start(jobs)
}

// resumed returns the job that carries on a panel.
func (m *model) resumed(index int, panel trace.Snapshot) job {
	panel.Config.Threads = m.req.Plan.Threads
	return job{
		title: panel.Info.Title, panel: index,
		load: func(ctx context.Context, progress experiment.Progress) (*experiment.Experiment, error) {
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

func (m *model) openPicker() {
	if m.behind = m.Mode; m.Mode == view.Loading {
		m.behind = view.Live
	}
	m.Mode, m.Presets.Items = view.Picker, nil
	last := ""
	offer := func(group string, item widget.Item, choice func()) {
		if group != last {
			item.Heading, last = group, group
		}
		item.Choose = choice
		m.Presets.Items = append(m.Presets.Items, item)
	}
	launcher := func(name string) func() {
		source := m.req.Source
		if len(source.Files) > 0 {
			source = experiment.Source{Seed: source.Seed}
		}
		source.Preset = name
		return func() { m.launch(source) }
	}
	for _, p := range presets.All() {
		group := "The paper's experiments, at full size"
		if strings.HasSuffix(p.Name, "-quick") {
			group = "Start here"
		}
		offer(group, widget.Item{Name: p.Name, Text: p.Summary, Detail: describe(p)}, launcher(p.Name))
	}
	for _, f := range presets.Figures() {
		detail := "Runs " + strings.Join(f.Panels, ", ") + " at full speed, one after another, and compares them."
		offer("The paper's figures", widget.Item{Name: f.Name, Text: f.Summary, Detail: detail}, launcher(f.Name))
	}
	if item, saved := latestAutosave(); saved != nil && m.live() == nil {
		offer("Where you left off", item, func() { m.resume(saved) })
	}
	m.Presets.At = min(m.Presets.At, len(m.Presets.Items)-1)
}

func (m *model) pick() {
	m.fromPicker = true
	m.Presets.Items[m.Presets.At].Choose()
}

func describe(p presets.Preset) string {
	var methods []string
	for _, run := range p.Runs {
		methods = append(methods, trace.Run{Method: run.Method}.Spec().Title)
	}
	return fmt.Sprintf("%s, until the error is %g. The data takes %.0f MB.",
		strings.Join(methods, " against "), p.Tol, max(1, problem.Bytes(p)/1e6))
}

// latestAutosave returns nil if there is none that can be read.
func latestAutosave() (widget.Item, []trace.Snapshot) {
	path, err := autosave.Latest()
	if err != nil {
		return widget.Item{}, nil
	}
	info, statErr := os.Stat(path)
	saved, err := trace.Load(path)
	if statErr != nil || err != nil {
		return widget.Item{}, nil
	}
	var titles []string
	for _, panel := range saved {
		titles = append(titles, panel.Info.Title)
	}
	return widget.Item{
		Name: "resume", Text: strings.Join(titles, ", ") + ", autosaved " + info.ModTime().Format("2 Jan 15:04"),
		Detail: "Carries on from " + path,
	}, saved
}
