package cli

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/geotune/geotune/internal/interrupt"
	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/safetext"
)

func liveCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "geotune [--preset NAME | --data FILE...]",
		Short: "Watch and steer stochastic optimizers on Riemannian manifolds",
		Long: `Geotune plots stochastic Riemannian optimizers as they run, and lets you change
their parameters, fork them and compare them. It finds Karcher means of SPD
matrices, and principal components, completions and classifiers of tables.

With no flags it offers the presets. With no terminal it acts as 'geotune run'.`,
		Example: `  geotune                                  pick a preset
  geotune --preset eig-0.01 --eta2 0.05    go straight in
  geotune --data matrices.npy              watch your own data converge
  geotune --program 'python3 mine.py'      watch and steer your own optimizer
  geotune --resume last                    carry on the session closed last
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
			for _, path := range []string{f.save, f.export, f.screenshot} {
				if err := confirmReplace(cmd, path, f.resume); err != nil {
					return err
				}
			}
			farewell, sayFarewell := lastWords(cmd)
			defer sayFarewell()
			panels, err := openScreen(cmd, launch.Request{
				Farewell: farewell,
				Source:   f.source, Plan: f.plan, Resume: f.saved, Sweep: f.sweep, SweepPath: f.resume,
				Save: f.save, Export: f.export, Look: f.look,
			})
			if f.sweep != nil {
				return errors.Join(err, f.writeResumedSweep(cmd))
			}
			noteUnused(cmd, f.plan, panels)
			return errors.Join(err, f.write(cmd, panels))
		},
	}
	f.addFlags(cmd)
	return cmd
}

// lastWords holds back the screen's farewell, so that a long summary cannot scroll the way to carry on out of sight.
func lastWords(cmd *cobra.Command) (held io.Writer, say func()) {
	var text strings.Builder
	return &text, func() { fmt.Fprint(cmd.ErrOrStderr(), text.String()) }
}

// confirmReplace asks about a file that the screen would replace on closing,
// unless it is the one being resumed. With data on stdin it can only warn.
func confirmReplace(cmd *cobra.Command, path, resumed string) error {
	old, err := os.Stat(path)
	same, _ := os.Stat(resumed)
	if exists := err == nil && old.Size() > 0; !exists || os.SameFile(old, same) {
		return nil
	}
	if !term.IsTerminal(int(os.Stdin.Fd())) {
		note(cmd, path+" exists, and will be replaced when the screen closes")
		return nil
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "%s exists. Replace it when the screen closes? [y/N] ", safetext.Line(path))
	answer, err := interrupt.Await(cmd.Context(), func() (string, error) {
		line, _ := bufio.NewReader(os.Stdin).ReadString('\n')
		return strings.ToLower(strings.TrimSpace(line)), nil
	})
	if err == nil && answer != "y" && answer != "yes" {
		return fmt.Errorf("%s was left alone: give another name", path)
	}
	return err
}

// wantsScreen reports whether there is a terminal, and nothing else to print to it.
func (o *output) wantsScreen(cmd *cobra.Command) bool {
	return isTerminal(cmd.OutOrStdout()) && !o.json && o.width == 0
}
