package screen

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"syscall"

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
	return run(ctx, req, (*loader).open)
}

// RunCustom is Run for a problem that a Go program defined.
func RunCustom(ctx context.Context, req launch.Request, title string, load Loader) ([]study.Snapshot, error) {
	return run(ctx, req, func(l *loader) {
		l.work.custom = load
		l.start([]job{planned(title, load, l.work.req.Plan)})
	})
}

func run(ctx context.Context, req launch.Request, open func(*loader)) ([]study.Snapshot, error) {
	// The runs fill every core, and a key would wait behind them for its turn.
	if procs := runtime.GOMAXPROCS(0); procs == runtime.NumCPU() {
		runtime.GOMAXPROCS(procs + 1)
		defer runtime.GOMAXPROCS(procs)
	}
	m := newModel(ctx, req, canvas.ForTerminal(req.Look.Theme), os.Stdout)
	if width, height, err := term.GetSize(int(os.Stdout.Fd())); err == nil && width > 0 && height > 0 {
		m.route(tea.WindowSizeMsg{Width: width, Height: height})
	}
	defer m.ui.hearOfWaits()()
	open(m.loader)
	err := m.show(ctx)
	for _, line := range m.ui.farewell {
		fmt.Fprintln(cmp.Or[io.Writer](req.Farewell, os.Stderr), safetext.Line(line))
	}
	return m.work.saved(), err
}

// show runs the model in Bubble Tea, and closes it. When stdin is not a
// terminal, Bubble Tea leaves it alone and reads keys from the terminal itself.
func (m *model) show(ctx context.Context, options ...tea.ProgramOption) error {
	program := tea.NewProgram(m, append(options,
		tea.WithAltScreen(), tea.WithMouseCellMotion(), tea.WithFPS(framesPerSecond), tea.WithoutSignalHandler())...)
	m.ui.tasks.start(func() {
		for {
			select {
			case msg := <-m.ui.tasks.messages:
				program.Send(msg)
			case <-ctx.Done():
				program.Send(quitMsg{context.Canceled})
				return
			case <-m.ui.tasks.ctx.Done():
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

// closedMsg says that the screen has closed and every task has ended, so last words can be added.
type closedMsg struct{}

// close takes the last snapshot, saves it, and ends every goroutine.
func (m *model) close() {
	m.work.leave()
	m.ui.tasks.cancel()
	m.ui.tasks.running.Wait()
	m.route(closedMsg{})
	m.work.close()
}
