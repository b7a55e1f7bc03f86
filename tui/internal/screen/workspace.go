package screen

import (
	"context"
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/internal/autosave"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/tui/internal/view"
)

const raceIsOn = "A race is on. Press enter to take its leader, or esc to call it off."

// What the workspace tells the view in front.
type (
	runEndedMsg     struct{} // the selected run has finished
	allRunsEndedMsg struct{}
)

// agedMsg redraws how long ago the logs grew.
type agedMsg struct{}

// workspace is what the views work on: the panels, the selection, and the one data set in memory.
type workspace struct {
	view.State
	ui     *ui
	req    launch.Request
	custom Loader // of a Go program's problem

	stage   *stage              // the latest to begin loading
	queue   []job               // the panels of a figure that are still to run
	sweeper *sweeper            // is saved and undone with the panels
	sources []experiment.Source // all that have been opened, whose files are never replaced
	draft   int                 // the fork that waits for a burst of nudges to end
	glide   glide
	ageing  bool // a timer will bring the ages of logs up to date
	// enlarged says that the plot was reached from the grid, to which esc goes back.
	enlarged bool

	saver       *autosave.Saver
	saveFailed  bool
	resumedFrom []study.Snapshot // the panels as they were opened, if they had been saved
}

func newWorkspace(u *ui, req launch.Request) *workspace {
	req.Plan.Twins = true
	return &workspace{ui: u, req: req, State: view.State{Axes: req.Look.Axes, ASCII: req.Look.ASCII}}
}

func (w *workspace) update(msg tea.Msg) {
	switch msg := msg.(type) {
	case stageProgressMsg:
		w.showProgress(msg.stage)
	case sessionMsg:
		w.refresh()
		w.autosave()
	case glideMsg:
		w.glide.ticking = false
	case agedMsg:
		w.ageing = false
	}
}

// keepTime asks for a frame every second or so while logs are watched, even if none grows.
func (w *workspace) keepTime() {
	w.Now = time.Now()
	if w.ageing || len(w.Panels) == 0 {
		return
	}
	if last := view.LastGrowth(w.Snapshot()); !last.IsZero() {
		gap := time.Second
		if w.Now.Sub(last) > time.Minute { // ages are then in minutes
			gap = 10 * time.Second
		}
		w.ageing = true
		w.ui.tasks.later(gap, agedMsg{})
	}
}

// live returns the session that is running, or nil.
func (w *workspace) live() *session.Session {
	if w.stage == nil || !w.stage.live {
		return nil
	}
	return w.stage.session
}

// has reports whether a need is met, and otherwise says what to do.
func (w *workspace) has(n need) bool {
	switch {
	case n == nothing, n == clock && w.live() != nil:
		return true
	case w.racing():
		w.ui.say(view.Caution, raceIsOn)
	case w.Steerable:
		return true
	case w.stage == nil:
		w.ui.say(view.Caution, "These curves come without their data. To steer them, run: geotune --resume FILE")
	case w.Load != nil:
		w.ui.say(view.Caution, "The data of %s is still loading.", w.stage.title)
	case len(w.queue) > 0:
		w.ui.say(view.Caution, "One data set is held at a time. This panel can be steered once the others have run.")
	default:
		w.revisit()
	}
	return false
}

func (w *workspace) racing() bool { return w.Steerable && w.Snapshot().Race != nil }

func (w *workspace) seeds() int { return max(w.Snapshot().Config.Seeds, 1) }

// withData runs work in the background, on the data in hand, which stay until it
// returns. Its context ends when they are to go, or by the function returned.
func (w *workspace) withData(work func(context.Context, *experiment.Experiment)) context.CancelFunc {
	s := w.stage
	ctx, cancel := context.WithCancel(s.ctx)
	s.users.Add(1)
	w.ui.tasks.start(func() {
		defer s.users.Done()
		defer cancel()
		work(ctx, s.exp)
	})
	return cancel
}

// next releases the data in hand, and then loads the next job's.
func (w *workspace) next() {
	w.leave()
	ctx, cancel := context.WithCancel(w.ui.tasks.ctx)
	s := &stage{job: w.queue[0], ctx: ctx, cancel: cancel, loaded: make(chan struct{})}
	go s.prepare(ctx, w.stage)
	w.stage = s
	w.queue = w.queue[1:]
	w.Load = &view.Progress{Title: s.title, Stage: "starting", Fraction: -1}
	w.ui.tasks.start(func() { s.report(w.ui.tasks) })
}

// leave keeps the last picture of the stage, and stops it.
func (w *workspace) leave() {
	s := w.stage
	if s == nil || s.left {
		return
	}
	if s.live {
		_, _ = s.session.EndRace(false) // there is seldom one to end
		w.releaseDraft()
		if w.sweeper != nil {
			w.ok(w.sweeper.releaseClock())
		}
		w.Panels[s.panel] = s.session.Snapshot()
		w.autosave()
	}
	s.live = false
	s.left = true
	w.Load = nil
	s.cancel()
}

// close ends the autosave, and releases the data.
func (w *workspace) close() {
	w.closeSaver()
	if w.stage == nil {
		return
	}
	// A read from a pipe cannot be interrupted, and must not keep the user waiting.
	select {
	case <-w.stage.loaded:
		w.stage.close()
	case <-time.After(2 * time.Second):
	}
}

func (w *workspace) releaseDraft() {
	if w.draft != 0 && w.live() != nil {
		_ = w.live().Hold(w.draft, false) // it may have been deleted
	}
	w.draft = 0
}

// setSweeper stops the sweep in hand, and takes another or none.
func (w *workspace) setSweeper(s *sweeper) {
	if w.sweeper != nil {
		w.sweeper.stop()
	}
	w.sweeper = s
}

func (w *workspace) showProgress(s *stage) {
	if s.left {
		return
	}
	if p := s.progress.Load(); p != nil {
		w.Load.Stage = p.Stage
		w.Load.Fraction = p.Fraction
	}
	w.Load.Ticks++
}

// refresh brings the state up to date with the session.
func (w *workspace) refresh() {
	if live := w.live(); live != nil {
		w.takeSnapshot(live.Snapshot())
	}
	w.Steerable = w.live() != nil && w.stage.panel == w.Panel
	w.Axes.Grid = w.ui.views.study == gridName // so that an export is of what is on the screen
	w.Sweeping = w.sweeper != nil && w.sweeper.Computing
	w.Pending = nil
	if w.Load != nil && w.stage.panel >= len(w.Panels) {
		w.Pending = append(w.Pending, w.stage.title)
	}
	for _, j := range w.queue {
		if j.panel >= len(w.Panels) {
			w.Pending = append(w.Pending, j.title)
		}
	}
	if len(w.Panels) > 0 {
		w.Run = w.Selected().ID
	}
}

func (w *workspace) takeSnapshot(panel study.Snapshot) {
	was, _ := w.Panels[w.stage.panel].Run(w.Run)
	is, _ := panel.Run(w.Run)
	w.Panels[w.stage.panel] = panel
	if !was.Finished() && is.Finished() {
		w.ui.views.tell(runEndedMsg{})
	}
	unfinished := hasUnfinished(panel)
	if len(w.queue) == 0 && w.stage.unfinished && !unfinished && panel.Race == nil {
		w.ui.views.tell(allRunsEndedMsg{})
	}
	w.stage.unfinished = unfinished
}

func hasUnfinished(panel study.Snapshot) bool {
	return slices.ContainsFunc(panel.Runs, func(r trace.Run) bool { return !r.Finished() })
}

// nextPanel moves a figure on once its panel has run. That ends the session, so
// it is only for between commands, which count on the one that they began with.
func (w *workspace) nextPanel() {
	if w.live() == nil || len(w.queue) == 0 || w.ui.asking() {
		return
	}
	if !w.stage.unfinished && w.Panels[w.stage.panel].Race == nil {
		w.next()
		w.refresh()
	}
}

// resumed returns the job that carries on a panel.
func (w *workspace) resumed(index int, panel study.Snapshot) job {
	panel.Config.Threads = w.req.Plan.Threads
	return job{
		title: panel.Info.Title, panel: index,
		load: func(ctx context.Context, progress experiment.Progress) (*experiment.Experiment, error) {
			if panel.Info.IsCustom() && w.custom != nil {
				return w.custom(ctx, progress)
			}
			return session.Reload(ctx, panel, panel.Config.Threads, progress)
		},
		start: func(ctx context.Context, exp *experiment.Experiment) (*session.Session, error) {
			return session.Resume(ctx, exp, panel), nil
		},
	}
}

// revisit swaps the data in hand for the selected panel's.
func (w *workspace) revisit() {
	j := w.resumed(w.Panel, w.Snapshot())
	j.revisit = true
	w.queue = []job{j}
	w.next()
	w.ui.pin(view.Notice{Text: "Loading the data of " + j.title + " again, so that it can be steered…"})
}
