package cli

import (
	"cmp"
	"errors"

	"github.com/spf13/cobra"

	"github.com/geotune/geotune/internal/interrupt"
	"github.com/geotune/geotune/internal/sweep"
)

// loadSweep reads the sweep that --resume names. --save and --export then apply to it.
func (f *runFlags) loadSweep(cmd *cobra.Command) (err error) {
	if f.plan.Passes != nil {
		return usage(errors.New("--passes cannot go with a saved sweep, whose trials share one budget: leave it out"))
	}
	if f.sweep, err = interrupt.Await(cmd.Context(), func() (*sweep.Sweep, error) { return sweep.Load(f.resume) }); err != nil {
		return err
	}
	return f.spareSaved(f.resume, f.sweep.Data.Source)
}

// runSweep acts as 'geotune sweep --resume'. A finished sweep needs no data.
func (f *runFlags) runSweep(cmd *cobra.Command) error {
	if f.sweep.Finished() {
		return f.writeResumedSweep(cmd)
	}
	flags := sweepFlags{plan: f.plan, resume: f.resume, output: f.output}
	flags.save = cmp.Or(f.save, f.resume)
	return flags.run(cmd)
}

func (f *runFlags) writeResumedSweep(cmd *cobra.Command) error {
	return errors.Join(writeFile(cmd, f.save, f.sweep.Encode), f.writeSweep(cmd, f.sweep, nil))
}
