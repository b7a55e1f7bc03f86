package screen

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/geotune/geotune/internal/autosave"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/shell"
	"github.com/geotune/geotune/internal/sweep"
	"github.com/geotune/geotune/tui/internal/view"
)

// sweeper is a sweep on the screen, and what computes it.
type sweeper struct {
	// The computing goroutine stores these. No sweep in latest is changed afterwards.
	latest  atomic.Pointer[sweep.Sweep]
	saveErr atomic.Pointer[error]

	// The model owns the rest.
	view.SweepState
	panel     int
	path      string // the file that holds it, if any
	autosaved bool   // that file is this screen's own
	stop      context.CancelFunc
	paused    *stage // whose clock it has stopped, so that the runs' times stay their own
}

func newSweeper(s *sweep.Sweep, panel int, path string) *sweeper {
	sw := &sweeper{panel: panel, path: path, stop: func() {}}
	sw.latest.Store(s.Clone())
	sw.Finished = s.Finished()
	sw.Show(s.Display())
	return sw
}

// setSweeper stops the sweep in hand, and shows another or none.
func (m *model) setSweeper(s *sweeper) {
	if m.sweeper != nil {
		m.sweeper.stop()
	}
	if m.sweeper, m.Sweep = s, nil; s != nil {
		m.Sweep = &s.SweepState
	}
}

// computeSweep carries on the sweep with the data in hand.
func (m *model) computeSweep() {
	s := m.sweeper
	if !s.autosaved && !m.stage.exp.Info.IsCustom() {
		if path, err := autosave.NewSweep(); m.ok(err) {
			s.path, s.autosaved, m.sweepers = path, true, append(m.sweepers, s)
		}
	}
	if panel := m.Snapshot(); !panel.Config.Paused && !panel.Idle && m.ok(m.live().Pause(true)) {
		s.paused = m.stage
	}
	path, threads := "", m.req.Plan.Threads
	if s.Computing, s.Progress = true, (view.Progress{Stage: "starting"}); s.autosaved {
		path = s.path
	}
	s.stop = m.withData(func(ctx context.Context, exp *experiment.Experiment) {
		work := s.latest.Load().Clone()
		var frames, saves throttle
		save := func() {
			if path != "" {
				s.saveErr.Store(new(work.Save(path)))
			}
		}
		err := work.Run(ctx, exp, threads, func(p sweep.Progress) {
			frames.do(frameGap, func() {
				s.latest.Store(work.Clone())
				display := work.Display()
				p.Best = "" // the verdict names it
				progress := view.Progress{Stage: p.String(), Fraction: float64(p.Done) / float64(max(p.Total, 1))}
				m.post(func() { s.Progress = progress; s.Show(display) })
			})
			saves.do(2*time.Second, save)
		})
		s.latest.Store(work)
		save()
		if ctx.Err() != nil {
			err = nil
		}
		display := work.Display()
		m.post(func() { m.endSweep(s, display, err) })
	})
}

func (m *model) endSweep(s *sweeper, display sweep.Display, err error) {
	s.Computing, s.Finished = false, s.latest.Load().Finished()
	s.Show(display)
	m.releaseClock(s)
	m.autosave()
	switch failed := s.saveErr.Load(); {
	case s != m.sweeper || !m.ok(err):
	case failed != nil && *failed != nil:
		m.ok(fmt.Errorf("the sweep is not autosaved (%w): press s on it to save by hand", *failed))
	case s.Finished && m.Mode != view.Sweep && m.Mode.ShowsStudy():
		m.say(view.Success, "The sweep has finished. Press W to see it.")
	}
}

// releaseClock lets the runs go on, if a sweep paused them.
func (m *model) releaseClock(s *sweeper) {
	if s.paused != nil && s.paused.live {
		m.ok(s.paused.session.Pause(false))
	}
	s.paused = nil
}

// farewell says where an autosaved sweep is.
func (s *sweeper) farewell() string {
	if failed := s.saveErr.Load(); failed != nil && *failed != nil {
		return "The sweep was not autosaved: " + (*failed).Error()
	}
	return "Open the sweep again with: " + shell.Join("geotune", "--resume", s.path)
}

// throttle spaces out some work, and more widely if it is slow.
type throttle struct{ next time.Time }

func (t *throttle) do(gap time.Duration, work func()) {
	if begin := time.Now(); begin.After(t.next) {
		work()
		t.next = time.Now().Add(max(gap, 10*time.Since(begin)))
	}
}
