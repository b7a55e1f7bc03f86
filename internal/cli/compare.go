package cli

import (
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/geotune/geotune/internal/interrupt"
	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/shell"
	"github.com/geotune/geotune/internal/sweep"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/tui"
)

func compareCommand() *cobra.Command {
	var out output
	var mapped []string
	cmd := &cobra.Command{
		Use:   "compare FILE...",
		Short: "Show saved sessions together, or merge the shards of a sweep",
		Long: `Compare opens saved sessions without their data. Runs on the same data, seed
and tolerance share a panel; others get panels of their own.

Given a saved sweep, or all of its shards, it prints that sweep's result.`,
		Example: `  geotune compare monday.json tuesday.json
  geotune compare monday.json tuesday.json --export both.pdf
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
			var all []trace.Snapshot
			for _, file := range files {
				saved, err := loadSaved(cmd.Context(), file)
				if err != nil {
					return err
				}
				all = append(all, saved...)
			}
			panels := trace.Merge(all)
			if out.export != "" || !out.wantsScreen(cmd) {
				return out.write(cmd, panels)
			}
			_, err := tui.Run(cmd.Context(), launch.Request{Compare: panels, Look: out.look})
			return errors.Join(err, out.write(cmd, panels))
		},
	}
	out.addJSONFlag(cmd)
	out.addFlags(cmd)
	addMapFlag(cmd, &mapped)
	return cmd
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
		note(cmd, "this sweep is unfinished. Carry on with: "+shell.Join("geotune", "sweep", "--resume", files[0]))
	}
	return o.writeSweep(cmd, s, mapped)
}
