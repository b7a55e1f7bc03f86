package screen

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/study"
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

// The messages of a stage, from its load to its end.
type (
	stageProgressMsg struct{ stage *stage }
	stageLoadedMsg   struct{ stage *stage }
	sessionMsg       struct{} // the session has changed
)

// report posts the progress of the load, and then its end.
func (s *stage) report(tasks *tasks) {
	ticker := time.NewTicker(80 * time.Millisecond)
	defer ticker.Stop()
	for {
		select {
		case <-s.loaded:
			tasks.post(stageLoadedMsg{s})
			return
		case <-ticker.C:
			tasks.post(stageProgressMsg{s})
		case <-s.ctx.Done():
			return
		}
	}
}

// watch asks for a frame when the session changes, but no more often than the
// eye needs. At full speed every frame is taken from the runs, so there are fewer.
func (s *stage) watch(tasks *tasks) {
	for range s.session.Updates() {
		gap := frameGap
		if s.session.Snapshot().Config.Speed == 0 {
			gap = fullSpeedFrameGap
		}
		if !tasks.post(sessionMsg{}) || !tasks.wait(gap) {
			return
		}
	}
}
