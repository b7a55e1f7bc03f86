package cli

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/tui"
)

func liveCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "geotune [--preset NAME | --data FILE...]",
		Short: "Watch and steer stochastic optimizers on Riemannian manifolds",
		Long: `Geotune plots stochastic Riemannian optimizers as they run, and lets you change
their parameters, fork them and compare them. It finds Karcher means of SPD
matrices and leading eigenvectors.

With no flags it offers the presets. With no terminal it acts as 'geotune run'.`,
		Example: `  geotune                                  pick a preset
  geotune --preset eig-0.01 --eta2 0.05    go straight in
  geotune --data matrices.npy              watch your own data converge
  geotune --resume last                    carry on from the latest autosave
  geotune solve matrices.npy --out mean.npy`,
		SuggestionsMinimumDistance: 2,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 || len(f.source.Files) > 0 || args[0] == "-" {
				return nil
			}
			if _, err := os.Stat(args[0]); err == nil {
				return nil
			}
			if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
				return fmt.Errorf("%q is neither a command nor a file: did you mean %s?", args[0], near[0])
			}
			return fmt.Errorf("%q is neither a command nor a file", args[0])
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.finish(cmd, args); err != nil {
				return err
			}
			if !f.wantsScreen(cmd) {
				return f.run(cmd)
			}
			panels, err := tui.Run(cmd.Context(), launch.Request{
				Source: f.source, Plan: f.plan, Resume: f.saved, Save: f.save, Export: f.export, Look: f.look,
			})
			return errors.Join(err, f.write(cmd, panels))
		},
	}
	f.addFlags(cmd)
	return cmd
}

// wantsScreen reports whether there is a terminal, and nothing else to print to it.
func (o *output) wantsScreen(cmd *cobra.Command) bool {
	return isTerminal(cmd.OutOrStdout()) && !o.json && o.width == 0
}
