package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/parent"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/shell"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/tui"
)

// script is a parent that has made itself the whole command, on its own objective.
type script struct {
	objective *parent.Objective
	link      *parent.Link
	panels    []study.Snapshot // that the command ended with
}

type scriptKey struct{}

// scriptOf returns nil unless a script has started the command.
func scriptOf(cmd *cobra.Command) *script {
	s, _ := cmd.Context().Value(scriptKey{}).(*script)
	return s
}

// main runs the script's command line, and gives the script the selected run's result.
func (s *script) main(ctx context.Context, c call, stdout, stderr io.Writer) int {
	if len(c.Command) > 0 {
		shell.SetSelf(c.Command)
	}
	ctx = context.WithValue(experiment.WithScript(ctx, s.objective), scriptKey{}, s)
	code := execute(ctx, append([]string{}, c.Args...), stdout, stderr)
	if code != 0 || len(s.panels) != 1 || s.panels[0].Info.Source.Objective == "" {
		return code
	}
	if err := s.sendResult(ctx, s.panels[0], stderr); errors.Is(err, context.Canceled) {
		return exitInterrupted
	} else if err != nil {
		fmt.Fprintln(stderr, "geotune:", safetext.Line(err.Error()))
		return exitData
	}
	return 0
}

func (s *script) sendResult(ctx context.Context, panel study.Snapshot, stderr io.Writer) error {
	r, found := panel.Selected()
	if !found || !r.Can.Clone {
		return nil // geotune holds no point of another program's run
	}
	if r.Point == nil { // a saved file holds none either
		fmt.Fprintf(stderr, "computing run %d again, for its result\n", r.ID)
		panel.Runs = append(panel.Runs[:0:0], r)
		exp, err := session.Reload(ctx, panel, 0, nil)
		if err != nil {
			return err
		}
		if panel, _, err = session.Replay(ctx, exp, panel, nil); err != nil {
			return err
		}
		r = panel.Runs[0]
	}
	return s.objective.SendRun(r.Record)
}

// adoptObjective makes the script's objective the source, unless the flags name other data.
func adoptObjective(cmd *cobra.Command, source *experiment.Source) error {
	s := scriptOf(cmd)
	if s == nil || source.Preset != "" || len(source.Files) > 0 {
		return nil
	}
	if source.Dim != 0 || source.Samples != 0 || source.Settings.Args() != nil {
		return usage(errors.New("the script defines its objective, so the flags that reshape a preset do not apply"))
	}
	source.Objective = s.objective.Title()
	return nil
}

// openScreen first tells a script, which then holds back what it prints.
func openScreen(cmd *cobra.Command, request launch.Request) ([]study.Snapshot, error) {
	if s := scriptOf(cmd); s != nil {
		_ = parent.Send(s.link, notice{Kind: "screen"}, nil) // if the script has gone, the context ends
	}
	return tui.Run(cmd.Context(), request)
}
