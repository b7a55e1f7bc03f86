package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/tui"
)

func compareCommand() *cobra.Command {
	var out output
	cmd := &cobra.Command{
		Use:   "compare FILE...",
		Short: "Show saved sessions together, without their data",
		Long: `Compare opens saved sessions without their data. Runs on the same data, seed
and tolerance share a panel; others get panels of their own.`,
		Example: `  geotune compare monday.json tuesday.json
  geotune compare monday.json tuesday.json --export both.pdf`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, files []string) error {
			if err := out.check(); err != nil {
				return err
			}
			var all []session.Snapshot
			for _, file := range files {
				saved, err := loadSaved(file)
				if err != nil {
					return err
				}
				all = append(all, saved...)
			}
			panels := session.Merge(all)
			if out.export != "" || !out.wantsScreen(cmd) {
				return out.write(cmd, panels)
			}
			_, err := tui.Run(cmd.Context(), launch.Request{Compare: panels, Look: out.look})
			return errors.Join(err, out.write(cmd, panels))
		},
	}
	out.addJSONFlag(cmd)
	out.addFlags(cmd)
	return cmd
}
