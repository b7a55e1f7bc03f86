package tui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"

	"golang.org/x/term"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/interrupt"
	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim/objective"
	"github.com/geotune/geotune/tui/internal/screen"
)

// Options adjust [Open]. A field left at zero takes its default.
type Options struct {
	// Methods names the runs to begin with. The default is rsv-lbfgs and rsvrg.
	Methods []string
	// Seed picks the mini-batches. The default is 1.
	Seed uint64
	// Passes is each run's budget. The default is 200, and +Inf is endless.
	Passes float64
	// Tol is the error at which a run has converged. The default is 1e-20.
	Tol float64
	// Speed is the pace in passes a second. The default is 1, and +Inf is full speed.
	Speed float64
	// Threads bounds the threads that compute. The default is one a core.
	Threads int
	// ASCII draws with no other characters.
	ASCII bool
}

func (o Options) plan() (session.Plan, error) {
	if !(min(o.Passes, o.Tol, o.Speed) >= 0) || o.Threads < 0 || math.IsInf(o.Tol, 1) {
		return session.Plan{}, errors.New("options Passes, Tol, Speed and Threads must be positive, or zero for the default, and Tol finite")
	}
	// In a plan nil is the default, and zero is no limit.
	setting := func(value float64) *float64 {
		switch {
		case value == 0:
			return nil
		case math.IsInf(value, 1):
			return new(float64)
		}
		return &value
	}
	plan := session.Plan{Passes: setting(o.Passes), Tol: setting(o.Tol), Speed: setting(o.Speed), Threads: o.Threads}
	for _, method := range o.Methods {
		plan.Methods = append(plan.Methods, trace.Recipe{Method: method})
	}
	return plan, nil
}

// Open shows the live screen on a problem, until the user quits. If stdout is
// not a terminal, it runs to the end at full speed and prints the comparison
// there. An interrupt returns [context.Canceled]. A second one, if it comes before
// that, restores the terminal and ends the process.
func Open(title string, p objective.Problem, options Options) error {
	plan, err := options.plan()
	if err != nil {
		return err
	}
	if p == nil {
		return errors.New("the problem is nil")
	}
	ctx, stop := interrupt.Notify(context.Background())
	defer stop()
	title = safetext.Line(title)
	load := func(ctx context.Context, progress experiment.Progress) (*experiment.Experiment, error) {
		return experiment.Custom(ctx, title, p, cmp.Or(options.Seed, 1), options.Threads, progress)
	}
	look := launch.Look{ASCII: options.ASCII}
	if term.IsTerminal(int(os.Stdout.Fd())) {
		_, err := screen.RunCustom(ctx, launch.Request{Plan: plan, Look: look}, title, load)
		return err
	}

	exp, err := load(ctx, nil)
	if err != nil {
		return err
	}
	plan.Speed = new(float64)
	s, err := plan.Start(ctx, exp)
	if err != nil {
		return err
	}
	defer s.Close()
	_, err = fmt.Println(Frame([]study.Snapshot{s.Wait(nil)}, 80, 24, look, false))
	return cmp.Or(ctx.Err(), err)
}
