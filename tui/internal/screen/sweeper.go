package screen

import (
	"context"
	"sync/atomic"
	"time"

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

// The messages of a sweep that is computing.
type (
	sweepProgressMsg struct {
		sweeper  *sweeper
		display  sweep.Display
		progress view.Progress
	}
	sweepEndedMsg struct {
		sweeper *sweeper
		display sweep.Display
		err     error
	}
)

func newSweeper(s *sweep.Sweep, panel int, path string) *sweeper {
	sw := &sweeper{panel: panel, path: path, stop: func() {}}
	sw.latest.Store(s.Clone())
	sw.Finished = s.Finished()
	sw.Show(s.Display())
	return sw
}

// compute carries on the sweep, in the background. It saves to path, unless that is empty.
func (s *sweeper) compute(ctx context.Context, exp *experiment.Experiment, threads int, path string, tasks *tasks) {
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
			p.Best = "" // the verdict names it
			progress := view.Progress{Stage: p.String(), Fraction: float64(p.Done) / float64(max(p.Total, 1))}
			tasks.post(sweepProgressMsg{s, work.Display(), progress})
		})
		saves.do(2*time.Second, save)
	})
	s.latest.Store(work)
	save()
	if ctx.Err() != nil {
		err = nil
	}
	tasks.post(sweepEndedMsg{s, work.Display(), err})
}

// releaseClock lets the runs go on, if the sweep paused them.
func (s *sweeper) releaseClock() error {
	paused := s.paused
	s.paused = nil
	if paused == nil || !paused.live {
		return nil
	}
	return paused.session.Pause(false)
}

// saveError returns why the latest autosave failed, or nil.
func (s *sweeper) saveError() error {
	if err := s.saveErr.Load(); err != nil {
		return *err
	}
	return nil
}

// farewell says where an autosaved sweep is.
func (s *sweeper) farewell() string {
	if err := s.saveError(); err != nil {
		return "The sweep was not autosaved: " + err.Error()
	}
	return "Open the sweep again with: " + shell.Command("--resume", s.path)
}
