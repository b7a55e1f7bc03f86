package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/interrupt"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/sweep"
	"github.com/geotune/geotune/presets"
)

type sweepFlags struct {
	source    experiment.Source
	plan      session.Plan
	request   sweep.Request
	resume    string
	mapped    []string
	gridTexts []string
	output
}

func sweepCommand() *cobra.Command {
	f := sweepFlags{request: sweep.Request{Seeds: 1, Halving: true, Shard: sweep.Whole}}
	cmd := &cobra.Command{
		Use:   "sweep (--preset NAME | --data FILE...) --grid NAME=VALUES...",
		Short: "Search for the parameters that converge in the fewest passes",
		Long: `Sweep tries every combination of the --grid values, on each method that has one
of those parameters, and stops the losers early. It prints a leaderboard, a heat
map and the winner's command line. After an interruption, the same command
carries on.`,
		Example: `  geotune sweep --preset karcher-quick --grid 'eta2=1e-3..1:7' --grid 'M=2,5,10'
  geotune sweep --preset eig-quick --method rsvrg --grid 'step=1e-3..1' --grid 'batch=10..1000' --seeds 3 --export map.pdf
  geotune sweep --program 'python3 mine.py' --passes 500 --grid 'lr=1e-4..1'
  geotune sweep --preset eig-quick --grid 'eta2=0.01..1' --shard 1/2   # and 2/2, then:
  geotune compare sweep-1-of-2.json sweep-2-of-2.json`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.finish(cmd, args); err != nil {
				return err
			}
			return f.run(cmd)
		},
	}
	flags := cmd.Flags()
	addParamsFlag(cmd, "grid", "NAME=VALUES", "a parameter to search: a list (M=2,10), or a log range with its count (eta2=1e-3..1:7); repeatable",
		func(text string, find paramFinder) error {
			axis, err := sweep.ParseAxis(text, find)
			f.request.Grid, f.gridTexts = append(f.request.Grid, axis), append(f.gridTexts, text)
			return err
		})
	addCount(flags, &f.request.Seeds, "seeds", "run each setting on this many seeds, from --seed up, on the same data (default 1)", 1, sweep.MaxTrials)
	addChoice(cmd, "halving", "stop the worse half of the settings, again and again (default on, but off with --shard)",
		[]string{"on", "off"}, func(i int) { f.request.Halving = i == 0 })
	addFlag(flags, "shard", "I/N", "run part I of N, from 1, and save it for 'geotune compare' (by default as sweep-I-of-N.json)", f.parseShard)
	flags.StringVar(&f.save, "save", "", "keep the sweep in this `FILE` as it goes, and carry on if it is there already")
	flags.StringVar(&f.resume, "resume", "", "carry on the sweep saved in this `FILE`, with no other flags needed")
	f.addJSONFlag(cmd)
	f.addSweepFlags(cmd, &f.mapped)
	addSourceFlags(cmd, &f.source)
	addPlanFlags(cmd, &f.plan)
	return cmd
}

func (f *sweepFlags) parseShard(text string) error {
	index, count, _ := strings.Cut(text, "/")
	shard := &f.request.Shard
	shard.Index, _ = strconv.Atoi(index)
	shard.Count, _ = strconv.Atoi(count)
	if shard.Index < 1 || shard.Index > shard.Count || shard.Count > sweep.MaxTrials {
		return fmt.Errorf("it must be I/N, such as 2/8, with I from 1 to N and N at most %d", sweep.MaxTrials)
	}
	return nil
}

func (f *sweepFlags) finish(cmd *cobra.Command, args []string) (err error) {
	flags := cmd.Flags()
	if f.resume != "" {
		free := []string{"resume", "save", "threads", "json", "export", "map", "ascii", "program"}
		flags.Visit(func(flag *pflag.Flag) {
			if !slices.Contains(free, flag.Name) && !slices.Contains(flag.Annotations[headingKey], figureFlags) {
				err = fmt.Errorf("--%s cannot go with --resume, which takes the data and the grid from the file", flag.Name)
			}
		})
		if len(args) > 0 {
			err = fmt.Errorf("--resume takes one file, so leave out %s", args[0])
		}
		if err != nil {
			return usage(err)
		}
		if f.save == "" {
			f.save = f.resume
		}
		return f.check()
	}
	if shard := f.request.Shard; flags.Changed("shard") {
		f.request.Halving = f.request.Halving && flags.Changed("halving")
		if f.save == "" {
			f.save = fmt.Sprintf("sweep-%d-of-%d.json", shard.Index, shard.Count)
		}
	}
	if err := cmp.Or(finishSource(&f.source, args), adoptObjective(cmd, &f.source)); err != nil {
		return err
	}
	if err := cmp.Or(finishPrograms(&f.source, f.plan), needSource(f.source)); err != nil {
		return err
	}
	if f.source.Preset != "" {
		if _, err := presets.Find(f.source.Preset); err != nil {
			return usage(err) // a figure
		}
	}
	if err := errors.Join(f.request.Check(f.plan), sweep.View{Map: f.mapped}.Check(f.request.Grid)); err != nil {
		return usage(err)
	}
	return f.check(f.source.Inputs()...)
}

// run makes or continues the sweep. After an interrupt it still saves and
// prints what there is.
func (f *sweepFlags) run(cmd *cobra.Command) (err error) {
	var s *sweep.Sweep
	data := experiment.Info{Source: f.source}
	if f.resume != "" {
		if s, err = interrupt.Await(cmd.Context(), func() (*sweep.Sweep, error) { return sweep.Load(f.resume) }); err != nil {
			return err
		}
		if err := (sweep.View{Map: f.mapped}).Check(s.Grid); err != nil {
			return usage(err)
		}
		data = s.Data
		f.source = data.Source
		if err := cmp.Or(checkCommands(s.Programs(), f.plan.Programs), f.spareSaved(f.resume, f.source)); err != nil {
			return err
		}
		if noteNotRun(cmd, s.Programs(), f.plan.Programs) {
			return f.writeSweep(cmd, s, f.mapped)
		}
	}
	bar := newProgressBar(cmd)
	exp, err := experiment.Reopen(cmd.Context(), data, f.plan.Threads, bar.show)
	if bar.clear(); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, exp.Close()) }()
	note(cmd, remedy.Strings(exp.Notes)...)
	if s == nil {
		if err := f.declarePrograms(cmd, exp); err != nil {
			return err
		}
		setup, err := f.request.Setup(exp, f.plan)
		if err != nil {
			return usage(err)
		}
		s = sweep.New(setup)
	} else if s.Fits(exp.Info) {
		s.Data.Reading = exp.Info.Reading // An older release saved none.
	}
	kept, err := openCheckpoint(cmd, s, f.save)
	if err != nil {
		return err
	}
	show := sweepProgress(cmd, bar)
	err = s.Run(cmd.Context(), exp, f.plan.Threads, func(p sweep.Progress) {
		show(p)
		kept.update()
	})
	bar.clear()
	if err != nil && cmd.Context().Err() == nil && !errors.Is(err, experiment.ErrChanged) {
		return err
	}
	return errors.Join(err, kept.close(cmd), f.writeSweep(cmd, s, f.mapped))
}

// sweepProgress draws a bar on a terminal. A log gets a line as each round
// begins, and another every half minute.
func sweepProgress(cmd *cobra.Command, bar *progressBar) func(sweep.Progress) {
	round, next := 0, time.Time{}
	return func(p sweep.Progress) {
		if bar.out != nil {
			bar.show(p.String(), float64(p.Done)/float64(max(p.Total, 1)))
		} else if p.Round != round || time.Now().After(next) {
			round, next = p.Round, time.Now().Add(30*time.Second)
			note(cmd, p.String())
		}
	}
}
