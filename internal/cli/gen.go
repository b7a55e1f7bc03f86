package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/sysmem"
	"github.com/geotune/geotune/presets"
)

func genCommand() *cobra.Command {
	var source experiment.Source
	var out string
	var threads int
	cmd := &cobra.Command{
		Use:   "gen --preset NAME --out FILE.npy",
		Short: "Write a preset's data, samples on the first axis",
		Example: `  geotune gen --preset karcher-quick --out matrices.npy
  geotune gen --preset eig-0.01 --samples 5000 --dim 40 --out table.csv`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if source.Preset == "" || out == "" {
				return usage(errors.New("gen needs --preset NAME and --out FILE"))
			}
			if _, err := presets.Find(source.Preset); err != nil {
				return usage(err)
			}
			if err := checkDataOutput(out); err != nil {
				return err
			}
			bar := newProgressBar(cmd)
			set, err := source.Data(cmd.Context(), threads, bar.show)
			bar.clear()
			if err != nil {
				return err
			}
			shape := set.Dims()
			if err := dataset.Write(cmd.Context(), out, dataset.Output{Shape: shape, Values: set.Values}); err != nil {
				return err
			}
			note(cmd, fmt.Sprintf("wrote %s (%s)", out, sysmem.Shape(shape)))
			return set.Close()
		},
	}
	addPresetFlags(cmd, &source)
	cmd.Flags().StringVar(&out, "out", "", "the `FILE` to write: "+dataset.OutputFormats())
	addThreadsFlag(cmd, &threads)
	return cmd
}

// checkDataOutput tells a missing folder, which is an I/O error, from a wrong extension.
func checkDataOutput(path string) error {
	if err := checkFolder(path); err != nil || path == "" {
		return err
	}
	return usage(dataset.CheckOutput(path))
}
