// Command images makes the pictures in docs/images from real sessions, and the grid from made-up logs.
// Run it from the top of the repository:
//
//	go run ./tui/internal/images
//
// Given a terminal capture with its escapes and the name of a PNG file, it
// draws that instead, which helps in judging colours and layout.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/geotune/geotune/internal/atomicfile"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/figure"
	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/fixture"
	"github.com/geotune/geotune/tui/internal/screen"
	"github.com/geotune/geotune/tui/internal/screenshot"
)

func main() {
	dir := flag.String("dir", filepath.Join("docs", "images"), "where the pictures go")
	light := flag.Bool("light", false, "draw a capture on a light background")
	flag.Parse()
	var err error
	if flag.NArg() == 2 {
		err = drawCapture(flag.Arg(0), flag.Arg(1), *light)
	} else {
		err = drawDocs(context.Background(), *dir)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func drawCapture(from, to string, light bool) error {
	text, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	return atomicfile.Write(to, func(w io.Writer) error { return screenshot.Write(w, to, string(text), light) })
}

// race runs a plan on a preset, at full speed.
func race(ctx context.Context, preset string, plan session.Plan) (study.Snapshot, trace.Config, error) {
	exp, err := experiment.Load(ctx, experiment.Source{Preset: preset, Seed: 1}, 0, nil)
	if err != nil {
		return study.Snapshot{}, trace.Config{}, err
	}
	plan.Speed = new(0.0)
	s, err := plan.Start(ctx, exp)
	if err != nil {
		return study.Snapshot{}, trace.Config{}, err
	}
	defer s.Close()
	return s.Wait(nil), session.Plan{Twins: true}.Config(exp), nil
}

// paperUnderWay is one of the paper's experiments, some passes after its η2 was halved.
func paperUnderWay(ctx context.Context) (study.Snapshot, error) {
	halved := []trace.Change{{Passes: 5, Name: "eta2", To: 0.05}}
	s, config, err := race(ctx, "eig-0.01", session.Plan{Twins: true, Changes: halved, Passes: new(22.6)})
	// The budget only stopped the runs for the picture.
	s.Idle = false
	s.Config = config
	for i := range s.Runs {
		if r := &s.Runs[i]; r.Status == optim.Budget {
			r.Status = optim.Running
		}
	}
	return s, err
}

func drawDocs(ctx context.Context, dir string) error {
	raised := []trace.Change{{Passes: 10, Name: "eta2", To: 0.1}}
	end, _, steerErr := race(ctx, "logistic-quick", session.Plan{Twins: true, Methods: []trace.Recipe{
		{Method: "rsv-lbfgs", Params: optim.Params{"eta2": 0.005}, Changes: raised},
		{Method: "rsv-lbfgs", Params: optim.Params{"eta2": 0.1, "M": 2}},
		{Method: "rsvrg"},
	}})
	seeds, _, seedsErr := race(ctx, "logistic-quick", session.Plan{Seeds: 5})
	middle, paperErr := paperUnderWay(ctx)
	if err := errors.Join(steerErr, seedsErr, paperErr); err != nil {
		return err
	}

	dark := canvas.Coloured("dark")
	write := func(name string, fill func(io.Writer) error) error {
		return atomicfile.Write(filepath.Join(dir, name), fill)
	}
	return errors.Join(
		write("screen.png", func(w io.Writer) error {
			return screenshot.Write(w, "screen.png", screen.Still(middle, 1, plot.Axes{}, 120, 30, dark), false)
		}),
		write("grid.png", func(w io.Writer) error {
			logs := fixture.Logs(50, 600, "grad_norm", "weight_norm")
			grid := screen.Still(logs, 24, plot.Axes{Grid: true, Smooth: 0.6}, 120, 32, dark)
			return screenshot.Write(w, "grid.png", grid, false)
		}),
		write("figure.png", func(w io.Writer) error {
			return figure.Write(w, "png", []study.Snapshot{end}, plot.Axes{}, figure.Options{})
		}),
		write("column.png", func(w io.Writer) error {
			return figure.Write(w, "png", []study.Snapshot{seeds}, plot.Axes{Epochs: true}, figure.Column())
		}))
}
