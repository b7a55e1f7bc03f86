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
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/screen"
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
	return atomicfile.Write(to, func(w io.Writer) error { return paint(w, string(text), light) })
}

// drawDocs forks rSV-LBFGS at pass 4 with a fifth of its η2, and gives the fork
// its η2 back at pass 12.
func drawDocs(dir string) error {
	ctx := context.Background()
	exp, err := experiment.Load(ctx, experiment.Source{Preset: "eig-quick", Seed: 1}, 0, nil)
	if err != nil {
		return err
	}
	s, err := session.Plan{}.Start(ctx, exp)
	if err != nil {
		return err
	}
	defer s.Close()
	stepTo := func(passes float64) {
		for err == nil && s.Wait(nil).Runs[0].Now.Passes < passes && !s.Snapshot().Runs[0].Finished() {
			err = s.Step()
		}
	}
	set := func(id int, eta2 float64) {
		if err == nil {
			_, err = s.Set(id, "eta2", eta2)
		}
	}
	err = s.Pause(true)
	stepTo(5.5)
	parent := s.Snapshot().Runs[0]
	fork, forkErr := s.Fork(parent.ID, session.ForkPoint{Passes: session.Now})
	s.Wait(nil)
	set(fork, parent.Params["eta2"]/5)
	stepTo(13.5)
	set(fork, 2*parent.Params["eta2"])
	stepTo(21.5)
	if err := errors.Join(err, forkErr, s.Pause(false)); err != nil {
		return err
	}

	frame := screen.Still(s.Snapshot(), fork, 124, 36, canvas.Coloured("dark"))
	return errors.Join(
		atomicfile.Write(filepath.Join(dir, "screen.png"), func(w io.Writer) error { return paint(w, frame, false) }),
		s.SetSpeed(0),
		atomicfile.Write(filepath.Join(dir, "figure.png"), func(w io.Writer) error {
			return figure.Write(w, "png", []session.Snapshot{s.Wait(nil)}, session.Axes{})
		}))
}
