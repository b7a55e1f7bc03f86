package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/program"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/internal/watch"
)

func watchCommand() *cobra.Command {
	var f logFlags
	cmd := &cobra.Command{
		Use:   "watch PATH...",
		Short: "Follow logs, TensorBoard runs and folders of them, or steer a running job",
		Long: `Watch follows each PATH as it grows. It may be a log as programs print them (CSV,
JSON, tables, prose), a TensorBoard event file, - for standard input, or a folder,
which stands for every log and run below it. The GEOTUNE_RUN folder of a job that
uses a geotune client can also be paused and steered. Leaving never ends a job.

With --json, --frame or no terminal it prints what is there, and ends.`,
		Example: `  geotune watch runs --grid
  geotune watch metrics.csv --y train_loss --y val_loss --smooth 0.9
  python3 -u train.py 2>&1 | geotune watch -
  geotune watch runs/a      after: GEOTUNE_RUN=runs/a python3 mine.py &`,
		RunE: func(cmd *cobra.Command, paths []string) error {
			if in, isFile := cmd.InOrStdin().(*os.File); len(paths) == 0 && isFile && isTerminal(in) {
				return usage(errors.New("say what to watch: a run folder, a log, or - for standard input"))
			} else if len(paths) == 0 {
				paths = []string{"-"}
			}
			if err := f.check(paths...); err != nil {
				return err
			}
			if !f.wantsScreen(cmd) || slices.ContainsFunc(paths, func(path string) bool { return isSaved(cmd, path, true) }) {
				return f.compare(cmd, paths, true)
			}
			return f.watch(cmd, paths)
		},
	}
	f.addSaveFlag(cmd)
	f.addFlags(cmd)
	return cmd
}

func (f *logFlags) watch(cmd *cobra.Command, paths []string) error {
	for _, path := range []string{f.save, f.export} {
		if err := confirmReplace(cmd, path, ""); err != nil {
			return err
		}
	}
	if err := awaitPaths(cmd, paths); err != nil {
		return err
	}
	permitLogs(cmd, paths)
	ctx, watcher, err := watch.Start(cmd.Context(), paths, f.columns)
	if err != nil {
		return err
	}
	cmd.SetContext(ctx)
	if f.columns.Y != "" {
		f.look.Axes.Y = plot.Error // that column becomes the error
	}
	farewell, sayFarewell := lastWords(cmd)
	panels, err := openScreen(cmd, launch.Request{
		Farewell: farewell,
		Source:   experiment.Source{Outside: logsTitle(paths), Seed: 1}, Plan: session.Plan{Logs: watcher.Recipes},
		Save: f.save, Export: f.export, Look: f.look,
	})
	note(cmd, watcher.Close()...)
	err = errors.Join(err, f.write(cmd, panels))
	sayFarewell()
	program.Drain(cmd.Context(), func() { note(cmd, "waiting for the input to end, so that its job goes on; Ctrl-C ends both") })
	return err
}

// awaitPaths waits for jobs that are queued or still starting to make their logs.
func awaitPaths(cmd *cobra.Command, paths []string) error {
	for _, path := range paths {
		for noted := false; path != "-"; noted = true {
			if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
				break
			}
			if !noted {
				note(cmd, "there is no "+path+" yet: waiting for a job to make it; Ctrl-C gives up")
			}
			select {
			case <-cmd.Context().Done():
				return cmd.Context().Err()
			case <-time.After(200 * time.Millisecond):
			}
		}
	}
	return nil
}

// logFlags are the flags of the commands that read logs.
type logFlags struct {
	columns trace.Columns
	output
}

// addFlags lets --x and --y name a column as well as an axis.
func (f *logFlags) addFlags(cmd *cobra.Command) {
	f.addJSONFlag(cmd)
	f.output.addFlags(cmd)
	x, y := cmd.Flags().Lookup("x"), cmd.Flags().Lookup("y")
	xAxis, yAxis := x.Value, y.Value
	x.Usage, y.Usage = "the x axis: passes, evaluations, seconds, or a log's column", "the y axis: error, gradient, a logged curve, or a log's column"
	x.Value = parsed{"NAME", func(name string) error {
		if xAxis.Set(name) != nil {
			f.columns.X = name
		}
		return nil
	}}
	y.Value = parsed{"NAME", func(name string) error {
		f.columns.Y = "" // an overlay keeps the log's own x, which suits all its series
		if name != "error" && name != "gradient" && !y.Changed {
			f.columns.Y = name
		}
		return yAxis.Set(name)
	}}
}

func permitLogs(cmd *cobra.Command, paths []string) {
	for _, path := range paths {
		program.PermitLog(cmd.Context(), path, cmd.InOrStdin())
	}
}

func logsTitle(paths []string) string {
	if len(paths) > 1 {
		return fmt.Sprint(len(paths), " files")
	}
	return watch.BaseName(paths[0])
}
