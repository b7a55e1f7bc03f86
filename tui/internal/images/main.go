// Command images makes the pictures in docs/images from a real, steered session.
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
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/tui/internal/canvas"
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
		err = drawDocs(*dir)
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

// drawDocs starts rSV-LBFGS with too small an η2, and forks it twice with larger ones.
func drawDocs(dir string) error {
	ctx := context.Background()
	exp, err := experiment.Load(ctx, experiment.Source{Preset: "eig-quick", Seed: 1}, 0, nil)
	if err != nil {
		return err
	}
	config := session.Plan{}.Config(exp)
	config.Paused = true
	crawling := session.DefaultRecipe(exp, "rsv-lbfgs")
	crawling.Params["eta2"] = 0.01
	s, err := session.New(ctx, exp, config, []trace.Recipe{crawling, session.DefaultRecipe(exp, "rsvrg")})
	if err != nil {
		return err
	}
	defer s.Close()
	stepTo := func(passes float64) {
		for err == nil && s.Wait(nil).Runs[0].Now.Passes < passes && !s.Snapshot().Runs[0].Finished() {
			err = s.Step()
		}
	}
	forkAt := func(passes, eta2 float64) (id int) {
		if stepTo(passes); err == nil {
			id, err = s.Fork(1, session.ForkPoint{Passes: session.Now})
		}
		if s.Wait(nil); err == nil {
			_, err = s.Set(id, "eta2", eta2)
		}
		return id
	}
	fork := forkAt(7.2, 0.1)
	forkAt(15.2, 0.025)
	stepTo(35.6)
	if err := errors.Join(err, s.Pause(false)); err != nil {
		return err
	}

	frame := screen.Still(s.Snapshot(), fork, 120, 36, canvas.Coloured("dark"))
	return errors.Join(
		atomicfile.Write(filepath.Join(dir, "screen.png"), func(w io.Writer) error { return screenshot.Write(w, "screen.png", frame, false) }),
		s.SetSpeed(0),
		atomicfile.Write(filepath.Join(dir, "figure.png"), func(w io.Writer) error {
			return figure.Write(w, "png", []trace.Snapshot{s.Wait(nil)}, plot.Axes{}, figure.Options{})
		}))
}
