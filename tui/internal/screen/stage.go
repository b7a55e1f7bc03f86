package screen

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/geotune/geotune/internal/autosave"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/chart"
	"github.com/geotune/geotune/tui/internal/view"
)

// The least time between the frames of a moving plot.
const (
	frameGap          = 50 * time.Millisecond
	fullSpeedFrameGap = 100 * time.Millisecond
)

// job says how to bring one panel to life.
type job struct {
	title string
	panel int
	load  Loader
	start func(context.Context, *experiment.Experiment) (*session.Session, error)
	// replaces says that the job opens a new set of panels, which begins as saved.
	replaces bool
	saved    []trace.Snapshot
	// revisit says that the panel is on the screen, and only lacks its data.
	revisit bool
}

func planned(title string, load Loader, plan session.Plan) job {
	return job{title: title, load: load, start: plan.Start}
}

// stage is a job with its data in memory. There is one at a time.
type stage struct {
	job
	cancel   context.CancelFunc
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

// start puts some jobs in place of whatever is running.
func (m *model) start(jobs []job) {
	jobs[0].replaces = true
	m.leave()
	m.queue, m.Mode = jobs, view.Loading
	m.next()
}

// next releases the data in hand, and then loads the next job's.
func (m *model) next() {
	m.leave()
	ctx, cancel := context.WithCancel(m.ctx)
	s := &stage{job: m.queue[0], cancel: cancel, loaded: make(chan struct{})}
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

// arrive puts a stage that has finished loading on the screen.
func (m *model) arrive(s *stage) {
	if s.left {
		return
	}
	if s.err != nil && s.revisit {
		m.leave()
		m.ok(s.err)
		return
	}
	if s.err != nil {
		m.abandon(s.err)
		return
	}
	s.live, m.Load, m.glide.shown = true, nil, nil
	following := s.replaces || !s.revisit && m.Panel == s.panel-1 && !m.Covered()
	if s.replaces {
		m.closeSaver()
		m.Panels, m.Mode, m.Param = slices.Clone(s.saved), view.Live, 0
		if len(m.queue) > 0 || len(s.saved) > 1 {
			m.Mode = view.Compare
		}
	}
	snapshot := s.session.Snapshot()
	if s.panel == len(m.Panels) {
		m.Panels = append(m.Panels, snapshot)
	}
	m.Panels[s.panel] = snapshot
	if following {
		m.Panel, m.Run, m.Window, m.Cursor = s.panel, 0, chart.Span{}, nil
		m.selectRun(s.panel, snapshot.Runs[view.Listed(snapshot)[0]].ID)
	}
	if notes := s.exp.Notes; len(notes) > 0 && !s.revisit {
		m.farewell = append(m.farewell, notes...)
		// The first note says what was read. Any more may matter, and wait for a key.
		if text := "Data (i shows this again): " + strings.Join(notes, " · "); len(notes) > 1 {
			m.pin(view.Notice{Text: text})
		} else {
			m.say(view.Plain, "%s", text)
		}
	} else if s.replaces && m.Mode == view.Compare {
		m.introduceComparison()
	} else if s.revisit {
		m.say(view.Success, "%s has its data again, and can be steered.", s.title)
	}
	m.autosave()
	m.background(func() { m.watch(s) })
}

// abandon ends a load that failed or, if err is nil, that the user gave up.
func (m *model) abandon(err error) {
	m.leave()
	m.queue = nil
	if m.fromPicker {
		m.openPicker()
		m.ok(err)
	} else {
		m.quit(err)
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

// refresh brings the state up to date with the session, and moves a figure on.
func (m *model) refresh() {
	if live := m.live(); live != nil {
		panel := live.Snapshot()
		was, _ := m.Panels[m.stage.panel].Run(m.Run)
		if is, _ := panel.Run(m.Run); !was.Finished() && is.Finished() && m.Notice.Tone == view.Plain && m.Mode == view.Live && m.fading {
			m.pin(view.Notice{}) // how the run ended is the newer news
		}
		m.Panels[m.stage.panel] = panel
		unfinished := slices.ContainsFunc(panel.Runs, func(r trace.Run) bool { return !r.Finished() })
		if len(m.queue) > 0 && !unfinished && panel.Race == nil && m.Prompt == nil && m.Menu == nil && m.Form == nil {
			m.next()
		} else if m.stage.unfinished && !unfinished && panel.Race == nil {
			m.announceEnd(panel)
		}
		m.stage.unfinished = unfinished && m.stage.live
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

// announceEnd says what can be done now, unless something else needs saying.
func (m *model) announceEnd(panel trace.Snapshot) {
	failed := slices.ContainsFunc(panel.Runs, func(r trace.Run) bool { return r.ID == m.Run && r.Status != optim.Converged })
	if m.Mode != view.Compare && m.Mode != view.Picker && m.Notice.Text == "" && !failed {
		m.say(view.Success, "Every run has finished. Press c to compare them, or change a parameter to see what would have happened.")
	}
}

// autosave offers the panels to be saved. A Go program's problem is left out,
// since nothing could resume it.
func (m *model) autosave() {
	if m.live() == nil || m.stage.exp.Info.IsCustom() {
		return
	}
	if m.saver == nil {
		m.saver = autosave.Start()
	}
	m.saver.Offer(slices.Clone(m.Panels))
	if err := m.saver.Err(); err != nil && !m.saveFailed {
		m.saveFailed = true
		m.ok(fmt.Errorf("autosave is not working (%w): press s to save by hand", err))
	}
}

func (m *model) closeSaver() {
	if m.saver == nil {
		return
	}
	if path, err := m.saver.Close(); err != nil {
		m.farewell = append(m.farewell, "Not autosaved: "+err.Error())
	} else {
		m.farewell = append(slices.DeleteFunc(m.farewell, func(line string) bool { return line == resumeAdvice }),
			"Autosaved to "+path, resumeAdvice)
	}
	m.saver = nil
}

const resumeAdvice = "Carry on with: geotune --resume last"
