package screen

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/view"
)

// The least time between the frames of a moving plot.
const (
	frameGap          = 50 * time.Millisecond
	fullSpeedFrameGap = 100 * time.Millisecond
)

// job says how to bring one panel to life.
type job struct {
	title  string
	source experiment.Source // if the user chose one
	panel  int
	load   Loader
	start  func(context.Context, *experiment.Experiment) (*session.Session, error)
	// replaces says that the job opens a new set of panels, which begins as saved.
	replaces bool
	saved    []study.Snapshot
	// revisit says that the panel is on the screen, and only lacks its data.
	revisit bool
	// sweeper is a sweep that comes with the panel, and undo brings back what the job replaces.
	sweeper *sweeper
	undo    revert
	// previewed says that the user has seen the data's notes.
	previewed bool
}

func planned(title string, load Loader, plan session.Plan) job {
	return job{title: title, load: load, start: plan.Start}
}

// stage is a job with its data in memory. There is one at a time.
type stage struct {
	job
	ctx      context.Context
	cancel   context.CancelFunc
	users    sync.WaitGroup // of exp, beside the session
	progress atomic.Pointer[view.Progress]
	closing  sync.Once

	// The loading goroutine owns these until it closes loaded.
	loaded  chan struct{}
	exp     *experiment.Experiment
	session *session.Session
	err     error

	// The model owns these.
	live, left bool
	unfinished bool    // as last seen
	pace       float64 // to go back to from full speed
}

func (s *stage) prepare(ctx context.Context, previous *stage) {
	defer close(s.loaded)
	defer func() {
		if p := recover(); p != nil {
			s.err = internalError(p)
		}
	}()
	if previous != nil {
		previous.close()
	}
	s.exp, s.err = s.load(ctx, func(stage string, fraction float64) {
		s.progress.Store(&view.Progress{Stage: stage, Fraction: fraction})
	})
	if s.err == nil {
		s.session, s.err = s.start(ctx, s.exp)
	}
}

func (s *stage) close() {
	s.closing.Do(func() {
		s.cancel()
		<-s.loaded
		s.users.Wait()
		if s.session != nil {
			s.session.Close()
		}
		if s.exp != nil {
			_ = s.exp.Close() // the data was only read
		}
	})
}

// live returns the session that is running, or nil.
func (m *model) live() *session.Session {
	if m.stage == nil || !m.stage.live {
		return nil
	}
	return m.stage.session
}

// withData runs work in the background, on the data in hand, which stay until it
// returns. Its context ends when they are to go, or by the function returned.
func (m *model) withData(work func(context.Context, *experiment.Experiment)) context.CancelFunc {
	s := m.stage
	ctx, cancel := context.WithCancel(s.ctx)
	s.users.Add(1)
	m.background(func() {
		defer s.users.Done()
		defer cancel()
		work(ctx, s.exp)
	})
	return cancel
}

// start puts some jobs in place of whatever is running.
func (m *model) start(jobs []job) {
	jobs[0].replaces = true
	m.leave()
	if len(m.Panels) > 0 {
		jobs[0].undo = m.studyAsItIs()
	}
	jobs[0].previewed = m.Preview != nil
	m.closePreview()
	m.cover(view.Loading)
	m.queue = jobs
	m.next()
}

// next releases the data in hand, and then loads the next job's.
func (m *model) next() {
	m.leave()
	ctx, cancel := context.WithCancel(m.ctx)
	s := &stage{job: m.queue[0], ctx: ctx, cancel: cancel, loaded: make(chan struct{})}
	go s.prepare(ctx, m.stage)
	m.stage, m.queue = s, m.queue[1:]
	m.Load = &view.Progress{Title: s.title, Stage: "starting", Fraction: -1}
	m.background(func() {
		ticker := time.NewTicker(80 * time.Millisecond)
		defer ticker.Stop()
		for {
			select {
			case <-s.loaded:
				m.post(func() { m.arrive(s) })
				return
			case <-ticker.C:
				m.post(func() { m.showProgress(s) })
			case <-ctx.Done():
				return
			}
		}
	})
}

// leave keeps the last picture of the stage, and stops it.
func (m *model) leave() {
	s := m.stage
	if s == nil || s.left {
		return
	}
	if s.live {
		_, _ = s.session.EndRace(false) // there is seldom one to end
		m.releaseDraft()
		if m.sweeper != nil {
			m.releaseClock(m.sweeper)
		}
		m.Panels[s.panel] = s.session.Snapshot()
		m.autosave()
	}
	s.live, s.left, m.Load = false, true, nil
	s.cancel()
}

func (m *model) showProgress(s *stage) {
	if p := s.progress.Load(); p != nil && !s.left {
		m.Load.Stage, m.Load.Fraction = p.Stage, p.Fraction
	}
	if !s.left {
		m.Load.Ticks++
	}
}

// watch asks for a frame when the session changes, but no more often than the
// eye needs. At full speed every frame is taken from the runs, so there are fewer.
func (m *model) watch(s *stage) {
	for range s.session.Updates() {
		gap := frameGap
		if s.session.Snapshot().Config.Speed == 0 {
			gap = fullSpeedFrameGap
		}
		if !m.post(func() { m.refresh(); m.autosave() }) || !m.wait(gap) {
			return
		}
	}
}

// refresh brings the state up to date with the session.
func (m *model) refresh() {
	if live := m.live(); live != nil {
		panel := live.Snapshot()
		was, _ := m.Panels[m.stage.panel].Run(m.Run)
		if is, _ := panel.Run(m.Run); !was.Finished() && is.Finished() && m.Notice.Tone == view.Plain && m.Mode == view.Live && m.fading {
			m.pin(view.Notice{}) // how the run ended is the newer news
		}
		m.Panels[m.stage.panel] = panel
		unfinished := slices.ContainsFunc(panel.Runs, func(r trace.Run) bool { return !r.Finished() })
		if len(m.queue) == 0 && m.stage.unfinished && !unfinished && panel.Race == nil {
			m.announceEnd(panel)
		}
		m.stage.unfinished = unfinished
	}
	m.Steerable, m.Pending = m.live() != nil && m.stage.panel == m.Panel, nil
	if m.Load != nil && m.stage.panel >= len(m.Panels) {
		m.Pending = append(m.Pending, m.stage.title)
	}
	for _, j := range m.queue {
		if j.panel >= len(m.Panels) {
			m.Pending = append(m.Pending, j.title)
		}
	}
	if len(m.Panels) > 0 {
		m.Run = m.Selected().ID
	}
}

// nextPanel moves a figure on once its panel has run. That ends the session, so
// it is only for between commands, which count on the one that they began with.
func (m *model) nextPanel() {
	if m.live() == nil || len(m.queue) == 0 || m.Prompt != nil || m.Menu != nil || m.Form != nil {
		return
	}
	if !m.stage.unfinished && m.Panels[m.stage.panel].Race == nil {
		m.next()
		m.refresh()
	}
}

// announceEnd says what can be done now, unless something else needs saying.
func (m *model) announceEnd(panel study.Snapshot) {
	failed := slices.ContainsFunc(panel.Runs, func(r trace.Run) bool { return r.ID == m.Run && r.Status != optim.Converged })
	if m.Mode.IsCockpit() && m.Notice.Text == "" && !failed && panel.OverlapNote() == "" && m.Selected().Twin == nil {
		m.say(view.Success, "Every run has finished. Press c to compare them, or change a parameter to see what would have happened.")
	}
}
