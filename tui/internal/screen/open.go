package screen

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/sweep"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/presets"
	"github.com/geotune/geotune/tui/internal/view"
)

// savedReadMsg is a saved session or sweep that has been read, or why it was not.
type savedReadMsg struct {
	path   string
	panels []study.Snapshot
	sweep  *sweep.Sweep
	err    error
}

// loader turns what the user has chosen into jobs. It is also the view that waits for the first of them.
type loader struct {
	ui      *ui
	work    *workspace
	history *history
	// chosenHere says that the data were chosen on the screen, so that giving up on them does not quit.
	chosenHere bool
	resumed    *sweeper // the request's sweep
}

func (l *loader) body() view.Body  { return view.Loading{} }
func (l *loader) bar() []string    { return []string{"esc cancel", "q quit"} }
func (l *loader) click(*view.Zone) {}

func (l *loader) keys() []binding {
	return []binding{on("esc", func() { l.abandon(nil) }), quitKey(l.ui)}
}

func (l *loader) update(msg tea.Msg) {
	switch msg := msg.(type) {
	case stageLoadedMsg:
		l.arrive(msg.stage)
	case savedReadMsg:
		l.openRead(msg)
	case closedMsg:
		if l.resumed != nil {
			*l.work.req.Sweep = *l.resumed.latest.Load()
		}
	}
}

// open begins with what the command line asked for.
func (l *loader) open() {
	req := &l.work.req
	switch source := req.Source; {
	case len(req.Compare) > 0:
		l.work.Panels = slices.Clone(req.Compare)
		l.work.selectPanel(0)
		l.ui.views.show(comparisonName)
		if req.Look.Axes.Grid {
			l.ui.views.show(gridName)
		}
		l.ui.views.tell(introduceMsg{})
	case req.Sweep != nil:
		l.resumeSweep(req.Sweep, req.SweepPath)
		l.resumed = l.work.stage.sweeper
	case len(req.Resume) > 0:
		l.resume(req.Resume)
	case source.NamesProblem() || source.Outside != "":
		l.start(l.jobsFor(source))
	default:
		l.ui.send(pickMsg{})
	}
}

// launch runs a source that was chosen on the screen. If it was previewed, the user has seen its notes.
func (l *loader) launch(source experiment.Source, previewed bool) {
	l.chosenHere = true
	jobs := l.jobsFor(source)
	jobs[0].previewed = previewed
	l.start(jobs)
}

// jobsFor returns the job of a source, or of each panel of the figure that it names.
func (l *loader) jobsFor(source experiment.Source) []job {
	names := []string{source.Preset}
	plan := l.work.req.Plan
	if figure, ok := presets.FindFigure(source.Preset); ok {
		names = figure.Panels
		plan.Speed = cmp.Or(plan.Speed, new(float64))
	}
	var jobs []job
	for i, name := range names {
		source := source
		source.Preset = name
		load := func(ctx context.Context, progress experiment.Progress) (*experiment.Experiment, error) {
			return experiment.Load(ctx, source, plan.Threads, progress)
		}
		j := planned(source.Title(), load, plan)
		j.panel = i
		j.source = source
		jobs = append(jobs, j)
	}
	return jobs
}

// start puts some jobs in place of whatever is running.
func (l *loader) start(jobs []job) {
	jobs[0].replaces = true
	l.work.leave()
	if len(l.work.Panels) > 0 {
		jobs[0].undo = l.studyAsItIs()
	}
	l.ui.views.show(loadingName)
	l.work.queue = jobs
	l.work.next()
}

// resume carries on each unfinished panel, or else opens the one that was selected, or the last.
func (l *loader) resume(saved []study.Snapshot) {
	var jobs []job
	viewed := viewedPanel(saved)
	open := func(i int) {
		panel := saved[i]
		if speed := l.work.req.Plan.Speed; speed != nil {
			panel.Config.Speed = *speed
		}
		panel.Config.Twins = panel.Config.Twins || viewed < 0 // no screen has turned them off
		j := l.work.resumed(i, panel)
		j.saved = saved
		jobs = append(jobs, j)
	}
	for i, panel := range saved {
		if hasUnfinished(panel) {
			open(i)
		}
	}
	if len(jobs) == 0 {
		open((viewed + len(saved)) % len(saved))
	}
	l.start(jobs)
}

// resumeSweep opens a saved sweep, beside its methods at their defaults.
func (l *loader) resumeSweep(s *sweep.Sweep, path string) {
	asked := l.work.req.Plan
	plan := session.Plan{Passes: &s.Passes, Tol: &s.Tol, Speed: asked.Speed, Threads: asked.Threads, Twins: true}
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
	l.start([]job{j})
}

// openSaved carries on a saved session or sweep, which it reads in the background.
func (l *loader) openSaved(path string) {
	l.ui.pin(view.Notice{Text: "Reading " + path + "…"})
	l.ui.tasks.start(func() {
		read := savedReadMsg{path: path}
		if sweep.IsFile(path) {
			read.sweep, read.err = sweep.Load(path)
		} else {
			read.panels, read.err = study.Load(path)
		}
		l.ui.tasks.post(read)
	})
}

func (l *loader) openRead(read savedReadMsg) {
	l.ui.pin(view.Notice{})
	l.ui.views.tell(dropPreviewMsg{})
	if !l.work.ok(read.err) {
		return
	}
	if l.ui.asking() {
		l.ui.closeDialog()
	}
	l.chosenHere = true
	if read.sweep != nil {
		l.resumeSweep(read.sweep, read.path)
	} else {
		l.resume(read.panels)
	}
}
