package cli

import (
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/interrupt"
	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/savefile"
	"github.com/geotune/geotune/internal/shell"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/sweep"
	"github.com/geotune/geotune/internal/watch"
)

func compareCommand() *cobra.Command {
	var out logFlags
	var mapped []string
	cmd := &cobra.Command{
		Use:   "compare FILE...",
		Short: "Show saved sessions and logs together, or merge the shards of a sweep",
		Long: `Compare opens saved sessions without their data. Runs on the same data, seed
and tolerance share a panel; others get panels of their own. It also takes the
CSV that geotune exports, and whatever 'geotune watch' can follow.

Given a saved sweep, or all of its shards, it prints that sweep's result.`,
		Example: `  geotune compare monday.json tuesday.json
  geotune compare monday.json tuesday.json --export both.pdf
  geotune compare ours.csv theirs.jsonl --y loss
  geotune compare sweep-*-of-8.json --export map.png`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, files []string) error {
			if err := out.check(files...); err != nil {
				return err
			}
			if slices.ContainsFunc(files, sweep.IsFile) {
				return out.compareSweep(cmd, files, mapped)
			}
			if mapped != nil {
				return usage(errors.New("--map applies to sweeps, not to sessions: leave it out"))
			}
			return out.compare(cmd, files, false)
		},
	}
	out.addFlags(cmd)
	addMapFlag(cmd, &mapped)
	return cmd
}

// compare shows what some files hold now. If growing is set, logs may be under way.
func (f *logFlags) compare(cmd *cobra.Command, paths []string, growing bool) error {
	logs := slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return isSaved(cmd, path, growing) })
	permitLogs(cmd, logs)
	read, err := watch.Read(cmd.Context(), logs, f.columns, growing)
	if err != nil {
		return err
	}
	note(cmd, read.Notes...)
	var all []study.Snapshot
	for _, path := range paths {
		panels := read.Panels[path]
		delete(read.Panels, path)
		if !slices.Contains(logs, path) {
			if panels, err = loadSaved(cmd.Context(), path); err != nil {
				return err
			}
		} else if f.columns.Y != "" && len(panels) > 0 && panels[0].Info.Title == "" {
			f.look.Axes.Y = plot.Error // the log's column has become its error
		}
		all = append(all, panels...)
	}
	panels := study.Merge(housed(all, logsTitle(paths)))
	if f.export != "" || !f.wantsScreen(cmd) {
		return f.write(cmd, panels)
	}
	_, err = openScreen(cmd, launch.Request{Compare: panels, Look: f.look})
	return errors.Join(err, f.write(cmd, panels))
}

// isSaved reports whether a path is meant as a saved session, and not as a log.
func isSaved(cmd *cobra.Command, path string, growing bool) bool {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return path == "last" || filepath.Ext(path) == ".json"
	case !info.Mode().IsRegular(): // looking would use up a pipe
		return !info.IsDir() && !growing
	}
	return savefile.Session.Claims(path) || savefile.Sweep.Claims(path) ||
		filepath.Ext(path) == ".json" && !watch.IsLog(cmd.Context(), path)
}

// housed gives runs that have no data the panel of those that they are to be
// compared with. That is the one with their title, or else the only one.
func housed(all []study.Snapshot, title string) []study.Snapshot {
	withData := slices.DeleteFunc(slices.Clone(all), func(s study.Snapshot) bool { return !s.Info.HasData() })
	homes := study.Merge(withData)
	for _, s := range all { // an exported panel has only its title
		if !s.Info.HasData() && s.Kernel == "" && s.Info.Title != "" && !slices.ContainsFunc(homes, titled(s.Info.Title)) {
			homes = append(homes, s)
		}
	}
	for i := range all {
		s := &all[i]
		switch at := slices.IndexFunc(homes, titled(s.Info.Title)); {
		case s.Info.HasData():
		case at >= 0 || len(homes) == 1 && (s.Info.Title == "" || s.Kernel != ""):
			s.Info, s.Config = homes[max(at, 0)].Info, homes[max(at, 0)].Config
		case s.Info.Title == "" || len(all) > 1:
			s.Info, s.Config.Tol = experiment.Outside(title, s.Info.Source.Seed), 0
		}
	}
	return all
}

func titled(title string) func(study.Snapshot) bool {
	return func(s study.Snapshot) bool { return s.Info.Title == title }
}

func (o *output) compareSweep(cmd *cobra.Command, files, mapped []string) error {
	if err := refuseRunLooks(cmd); err != nil {
		return err
	}
	s, err := interrupt.Await(cmd.Context(), func() (*sweep.Sweep, error) { return sweep.Merge(files) })
	if err != nil {
		return err
	}
	if err := (sweep.View{Map: mapped}).Check(s.Grid); err != nil {
		return usage(err)
	}
	if !s.Finished() {
		note(cmd, "this sweep is unfinished. Carry on with: "+shell.Command("sweep", "--resume", files[0]))
	}
	return o.writeSweep(cmd, s, mapped)
}
