package cli

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/sysmem"
	"github.com/geotune/geotune/presets"
)

type genFlags struct {
	source      experiment.Source
	out, labels string
	threads     int
}

func genCommand() *cobra.Command {
	var f genFlags
	cmd := &cobra.Command{
		Use:   "gen --preset NAME --out FILE.npy",
		Short: "Write a preset's data, samples on the first axis",
		Example: `  geotune gen --preset karcher-quick --out matrices.npy
  geotune gen --preset eig-0.01 --samples 5000 --dim 40 --out table.csv
  geotune gen --preset logistic-quick --out x.npy --labels y.npy`,
		Args: cobra.NoArgs,
		RunE: f.run,
	}
	addPresetFlags(cmd, &f.source)
	cmd.Flags().StringVar(&f.out, "out", "", "the `FILE` to write: "+dataset.SampleFormats())
	cmd.Flags().StringVar(&f.labels, "labels", "", "the `FILE` for the labels, if the preset has any (default: --out with -labels before its ending)")
	addThreadsFlag(cmd, &f.threads)
	return cmd
}

func (f *genFlags) run(cmd *cobra.Command, _ []string) (err error) {
	if f.source.Preset == "" || f.out == "" {
		return usage(errors.New("gen needs --preset NAME and --out FILE"))
	}
	if _, err := presets.Find(f.source.Preset); err != nil {
		return usage(err)
	}
	if err := cmp.Or(finishSource(&f.source, nil), checkFolder(f.out), usage(dataset.CheckSamplesOutput(f.out)),
		checkDataOutput(f.labels)); err != nil {
		return err
	}
	if samePath(f.out, f.labels) {
		return usage(errors.New("--out and --labels name the same file: give each its own"))
	}
	bar := newProgressBar(cmd)
	data, err := f.source.Data(cmd.Context(), f.threads, bar.show)
	if bar.clear(); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, data.Close()) }()
	if f.labels != "" && data.Labels == nil {
		return usage(fmt.Errorf("%s has no labels: leave out --labels", f.source.Preset))
	}
	samples := data.SampleArray()
	if data.Labels != nil {
		samples.Labels = dataset.NumericLabels(data.Labels)
	}
	if err := writeArrayFile(cmd, f.out, samples); err != nil {
		return err
	}
	flags := data.ReadArgs()
	if data.Labels != nil && (f.labels != "" || !dataset.HoldsLabels(f.out)) {
		path := cmp.Or(f.labels, labelsBeside(f.out))
		labels := dataset.Output{Name: "labels", Shape: []int{data.Samples}, Values: samples.Labels}
		if strings.EqualFold(filepath.Ext(path), ".csv") {
			labels.Shape = append(labels.Shape, 1) // one a line
		}
		if err := writeArrayFile(cmd, path, labels); err != nil {
			return err
		}
		flags = append(flags, "--labels", path)
	}
	note(cmd, "to read it back, give "+strings.Join(flags, " "))
	return nil
}

// labelsBeside names the file for the labels of some data. A sparse format holds no vector.
func labelsBeside(path string) string {
	ending := filepath.Ext(path)
	stem := strings.TrimSuffix(path, ending)
	if dataset.IsSparseOutput(path) {
		ending = ".npy"
	}
	return stem + "-labels" + ending
}

func writeArrayFile(cmd *cobra.Command, path string, out dataset.Output) error {
	if err := dataset.WriteSamples(cmd.Context(), path, out); err != nil {
		return err
	}
	note(cmd, fmt.Sprintf("wrote %s (%s)", path, sysmem.Shape(out.Shape)))
	return nil
}

// checkDataOutput tells a missing folder, which is an I/O error, from a wrong extension.
func checkDataOutput(path string) error {
	if err := checkFolder(path); err != nil || path == "" {
		return err
	}
	return usage(dataset.CheckOutput(path))
}
