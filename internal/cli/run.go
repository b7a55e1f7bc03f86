package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/geotune/geotune/internal/autosave"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/interrupt"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/sweep"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/presets"
)

// runFlags are the flags that run and the live screen share.
type runFlags struct {
	source experiment.Source
	plan   session.Plan
	resume string
	saved  []study.Snapshot
	sweep  *sweep.Sweep // in place of saved, if that is what --resume names
	output
}

func runCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run (--preset NAME | --data FILE...)",
		Short: "Run without the screen, and print a table, JSON or a frame",
		Example: `  geotune run --preset karcher-quick
  geotune run --preset eig-quick --set 6:eta2=0.05 --frame 100x30
  geotune run --preset eig-quick --method rsvrg:step=0.01 --method rsv-anchor --json
  geotune run --preset karcher-quick --program 'python3 mine.py' --export race.pdf
  geotune run --preset fig1 --save fig1.json --export fig1.pdf`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.finish(cmd, args); err != nil {
				return err
			}
			return f.run(cmd)
		},
	}
	f.addFlags(cmd)
	return cmd
}

func (f *runFlags) addFlags(cmd *cobra.Command) {
	defer under(cmd, runsFlags)()
	addSourceFlags(cmd, &f.source)
	addPlanFlags(cmd, &f.plan)
	addCount(cmd.Flags(), &f.plan.Seeds, "seeds", "run each setting on this many seeds, from --seed up, and show their median and range", 1, trace.MaxSeeds)
	addSpeedFlag(cmd, &f.plan)
	cmd.Flags().StringVar(&f.resume, "resume", "",
		"carry on a saved session or sweep: its `FILE`, or 'last' for the last one closed")
	f.addSaveFlag(cmd)
	f.addJSONFlag(cmd)
	f.output.addFlags(cmd)
}

func (f *runFlags) finish(cmd *cobra.Command, args []string) (err error) {
	if err := cmp.Or(finishSource(&f.source, args), adoptObjective(cmd, &f.source)); err != nil {
		return err
	}
	if err := f.check(f.source.Inputs()...); err != nil || f.resume == "" {
		return cmp.Or(err, finishPrograms(&f.source, f.plan))
	}
	// The file fixes whatever decides the numbers.
	fixed := &cobra.Command{}
	addSourceFlags(fixed, new(experiment.Source))
	addPlanFlags(fixed, new(session.Plan))
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if (fixed.Flags().Lookup(flag.Name) != nil || flag.Name == "seeds") && !slices.Contains([]string{"passes", "threads", "program"}, flag.Name) {
			err = usage(fmt.Errorf("--%s cannot go with --resume, which takes the data and the runs from the file", flag.Name))
		}
	})
	if err != nil {
		return err
	}
	if sweep.IsFile(f.resume) {
		return f.loadSweep(cmd)
	}
	if f.saved, err = loadSaved(cmd.Context(), f.resume); err == nil && f.plan.Passes != nil {
		for i := range f.saved {
			setBudget(&f.saved[i], *f.plan.Passes)
		}
	}
	return cmp.Or(err, adoptCommands(f.saved, f.plan.Programs), f.spareSaved(f.resume, sourcesOf(f.saved)...))
}

func loadSaved(ctx context.Context, path string) ([]study.Snapshot, error) {
	if path == "last" {
		var err error
		if path, err = autosave.Latest(); err != nil {
			return nil, err
		}
	}
	return interrupt.Await(ctx, func() ([]study.Snapshot, error) { return study.Load(path) })
}

// setBudget gives a new budget to the runs that have not yet spent it.
func setBudget(s *study.Snapshot, passes float64) {
	s.Config.Passes = passes
	for i := range s.Runs {
		r := &s.Runs[i]
		if (r.Status == optim.Budget || !r.Finished()) && (passes == 0 || passes > r.Now.Passes) {
			r.Status, r.Budget = optim.Running, passes
		}
	}
}

// run makes the runs with no screen. After an interrupt it still prints and
// saves what there is.
func (f *runFlags) run(cmd *cobra.Command) error {
	if f.sweep != nil {
		return f.runSweep(cmd)
	}
	sources := []experiment.Source{f.source}
	if figure, ok := presets.FindFigure(f.source.Preset); ok {
		sources = slices.Repeat(sources, len(figure.Panels))
		for i, name := range figure.Panels {
			sources[i].Preset = name
		}
	}
	panels, count := slices.Clone(f.saved), len(f.saved)
	if count == 0 {
		if err := needSource(f.source); err != nil {
			return err
		}
		count = len(sources)
	}
	noteNotRun(cmd, study.Programs(f.saved), f.plan.Programs)
	var err error
	for i := 0; i < count && err == nil; i++ {
		var panel study.Snapshot
		if f.saved == nil {
			if panel, err = f.runPanel(cmd, sources[i], nil); panel.Runs != nil {
				panels = append(panels, panel)
			}
		} else if panel, err = f.runPanel(cmd, f.saved[i].Info.Source, &f.saved[i]); panel.Runs != nil {
			panels[i] = panel
			panels[i].View = f.saved[i].View
		}
	}
	noteUnused(cmd, f.plan, panels)
	if err == nil && f.saved == nil {
		err = allProgramsFailed(panels)
	}
	return errors.Join(err, f.write(cmd, panels))
}

// runPanel takes one data set from loading to release.
func (f *runFlags) runPanel(
	cmd *cobra.Command, source experiment.Source, saved *study.Snapshot,
) (_ study.Snapshot, err error) {
	ctx, bar := cmd.Context(), newProgressBar(cmd)
	defer bar.clear()
	var exp *experiment.Experiment
	if saved == nil {
		exp, err = experiment.Load(ctx, source, f.plan.Threads, bar.show)
	} else {
		exp, err = session.Reload(ctx, *saved, f.plan.Threads, bar.show)
	}
	if err != nil {
		return study.Snapshot{}, err
	}
	defer func() { err = errors.Join(err, exp.Close()) }()
	bar.clear()
	note(cmd, remedy.Strings(exp.Notes)...)

	plan := f.plan
	if plan.Twins = f.look.Axes.Twins; plan.Speed == nil {
		plan.Speed = new(float64)
	}
	var live *session.Session
	if saved != nil {
		resumed := *saved
		resumed.Config.Speed, resumed.Config.Threads, resumed.Runs = *plan.Speed, plan.Threads, slices.Clone(saved.Runs)
		resumed.Config.Twins = resumed.Config.Twins || plan.Twins
		for i := range resumed.Runs {
			resumed.Runs[i].Held = false
		}
		live = session.Resume(ctx, exp, resumed)
	} else if live, err = plan.Start(ctx, exp); err != nil {
		return study.Snapshot{}, err
	}
	defer live.Close()
	warn := programNotes(cmd, bar)
	final := live.Wait(func(s study.Snapshot) { warn(s); bar.show(describeProgress(s), -1) })
	bar.clear()
	noteOutput(cmd, final)
	final.Config.Speed = f.plan.Config(exp).Speed // the pace at which the screen would resume it
	return final, ctx.Err()
}

func describeProgress(s study.Snapshot) string {
	text := s.Info.Title
	for i, label := range s.Labels() {
		if r := s.Runs[i]; !r.Finished() {
			text += fmt.Sprintf(" | %s pass %.0f, error %.0e", label, r.Now.Passes, r.Now.Error)
		}
	}
	return text
}
