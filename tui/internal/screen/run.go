package screen

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"syscall"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"golang.org/x/term"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/interrupt"
	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/quiet"
)

func init() { quiet.End() }

// framesPerSecond bounds the wait from a key to its frame, and sets what an
// idle screen costs.
const framesPerSecond = 30

// Loader makes an experiment that no [experiment.Source] describes.
type Loader func(context.Context, experiment.Progress) (*experiment.Experiment, error)

// Run opens the screen on what is requested, and returns its panels at the end.
func Run(ctx context.Context, req launch.Request) ([]study.Snapshot, error) {
	return run(ctx, req, (*model).open)
}

// RunCustom is Run for a problem that a Go program defined.
func RunCustom(ctx context.Context, req launch.Request, title string, load Loader) ([]study.Snapshot, error) {
	return run(ctx, req, func(m *model) {
		m.custom = load
		m.start([]job{planned(title, load, m.req.Plan)})
	})
}

func run(ctx context.Context, req launch.Request, open func(*model)) ([]study.Snapshot, error) {
	// The runs fill every core, and a key would wait behind them for its turn.
	if procs := runtime.GOMAXPROCS(0); procs == runtime.NumCPU() {
		runtime.GOMAXPROCS(procs + 1)
		defer runtime.GOMAXPROCS(procs)
	}
	m := newModel(req, canvas.ForTerminal(req.Look.Theme), os.Stdout)
	m.cancel()
	m.ctx, m.cancel = context.WithCancel(context.WithoutCancel(ctx)) // it says which programs may run
	if width, height, err := term.GetSize(int(os.Stdout.Fd())); err == nil && width > 0 && height > 0 {
		m.width, m.height = width, height
	}
	open(m)
	err := m.show(ctx)
	for _, line := range m.farewell {
		fmt.Fprintln(os.Stderr, safetext.Line(line))
	}
	return m.saved(), err
}

// show runs the model in Bubble Tea, and closes it. When stdin is not a
// terminal, Bubble Tea leaves it alone and reads keys from the terminal itself.
func (m *model) show(ctx context.Context, options ...tea.ProgramOption) error {
	program := tea.NewProgram(m, append(options,
		tea.WithAltScreen(), tea.WithMouseCellMotion(), tea.WithFPS(framesPerSecond), tea.WithoutSignalHandler())...)
	m.background(func() {
		for {
			select {
			case call := <-m.calls:
				program.Send(call)
			case <-ctx.Done():
				program.Send(callMsg(func() { m.quit(context.Canceled) }))
				return
			case <-m.ctx.Done():
				return
			}
		}
	})
	forget := interrupt.AtExit(restorer(program))
	_, err := program.Run()
	forget()
	m.close()
	switch {
	case m.err != nil:
		return m.err
	case err != nil && (ctx.Err() != nil || errors.Is(err, syscall.EIO)):
		return context.Canceled // the terminal has hung up
	case err != nil:
		return fmt.Errorf("the screen cannot use this terminal (%w): 'geotune run' needs none", err)
	}
	return nil
}

// close takes the last snapshot, saves it, and ends every goroutine.
func (m *model) close() {
	m.leave()
	m.cancel()
	m.workers.Wait()
	for _, result := range m.written {
		m.farewell = append(m.farewell, result.String())
	}
	for _, s := range m.sweepers {
		m.farewell = append(m.farewell, s.farewell())
	}
	if m.resumedSweep != nil {
		*m.req.Sweep = *m.resumedSweep.latest.Load()
	}
	m.closeSaver()
	if m.stage == nil {
		return
	}
	// A read from a pipe cannot be interrupted, and must not keep the user waiting.
	select {
	case <-m.stage.loaded:
		m.stage.close()
	case <-time.After(2 * time.Second):
	}
}
