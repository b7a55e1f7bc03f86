package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/parallel"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/presets"
)

// addPresetFlags adds --preset and what reshapes and seeds it.
func addPresetFlags(cmd *cobra.Command, source *experiment.Source) {
	defer under(cmd, presetFlags)()
	flags := cmd.Flags()
	addFlag(flags, "preset", "NAME", "an experiment from 'geotune presets'", func(name string) error {
		source.Preset = name
		if _, isFigure := presets.FindFigure(name); isFigure {
			return nil
		}
		_, err := presets.Find(name)
		return err
	})
	var names []string
	for _, p := range presets.All() {
		names = append(names, cobra.CompletionWithDesc(p.Name, p.Summary))
	}
	for _, f := range presets.Figures() {
		names = append(names, cobra.CompletionWithDesc(f.Name, f.Summary))
	}
	complete(cmd, "preset", names)
	addCount(flags, &source.Dim, "dim", "resize a preset: the order of its matrices, or the length of its vectors", 2, math.MaxInt32)
	addCount(flags, &source.Samples, "samples", "resize a preset: its number of samples", 1, math.MaxInt32)
	addSettingFlags(cmd, source, func(s *problem.Setting) bool { return s.Presets })
	addSeedFlag(cmd, &source.Seed)
}

// addSettingFlags adds those of the problems' settings that apply, and are not there yet.
func addSettingFlags(cmd *cobra.Command, source *experiment.Source, applies func(*problem.Setting) bool) {
	for _, s := range problem.AllSettings() {
		if applies(s) && cmd.Flags().Lookup(s.Name) == nil {
			addFlag(cmd.Flags(), s.Name, s.Placeholder,
				fmt.Sprintf("%s (%s)", s.FlagHelp(), strings.Join(s.Problems(), ", ")),
				func(text string) error { return s.Set(&source.Settings, text) })
			if s.IsSwitch() {
				cmd.Flags().Lookup(s.Name).NoOptDefVal = "true"
			}
		}
	}
}

func addSeedFlag(cmd *cobra.Command, seed *uint64) {
	*seed = 1
	addFlag(cmd.Flags(), "seed", "N", "picks a preset's data, a random start and the mini-batches (default 1)", func(text string) (err error) {
		*seed, err = parseSeed(text)
		return err
	})
}

func parseSeed(text string) (uint64, error) {
	seed, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("it must be a whole number from 0 to %d", uint64(math.MaxUint64))
	}
	return seed, nil
}

func addThreadsFlag(cmd *cobra.Command, threads *int) {
	addCount(cmd.Flags(), threads, "threads", "threads to compute with (default one a core); it changes no result", 1, parallel.MaxWorkers)
}

// addSourceFlags adds every flag that says where the data come from.
func addSourceFlags(cmd *cobra.Command, source *experiment.Source) {
	defer under(cmd, presetFlags)()
	addPresetFlags(cmd, source)
	addFlag(cmd.Flags(), "data-seed", "N", "picks a preset's data in place of --seed", func(text string) error {
		seed, err := parseSeed(text)
		source.DataSeed = &seed
		return err
	})
	addDataFlags(cmd, source)
}

// addDataFlags adds the flags that name users' files and say how to read them.
func addDataFlags(cmd *cobra.Command, source *experiment.Source) {
	defer under(cmd, dataFlags)()
	addFlag(cmd.Flags(), "data", "FILE...", "your matrices or table, a folder, or - for stdin; a file is "+dataset.InputFormats(), func(file string) error {
		source.Files = append(source.Files, file)
		return nil
	})
	source.Read.Register(cmd.Flags())
	complete(cmd, "problem", problem.Names())
	addSettingFlags(cmd, source, func(s *problem.Setting) bool { return s.Files })
}

// finishSource takes the arguments as more data files, and checks that the
// flags fit together.
func finishSource(source *experiment.Source, args []string) error {
	source.Files = append(source.Files, args...)
	switch hasFiles := len(source.Files) > 0; {
	case hasFiles && source.Preset != "":
		return usage(fmt.Errorf("give --preset or data files (%s), not both", source.Files[0]))
	case hasFiles && (source.Dim != 0 || source.Samples != 0):
		return usage(errors.New("--dim and --samples resize a preset, not your data: leave them out"))
	case hasFiles && source.DataSeed != nil:
		return usage(errors.New("--data-seed picks a preset's data, not yours: leave it out"))
	case !hasFiles && source.Read.Args() != nil:
		return usage(fmt.Errorf("%s applies to your own data: add --data FILE, or leave it out", source.Read.Args()[0]))
	}
	return usage(source.Validate())
}

// needSource is the check of commands that have no picker.
func needSource(source experiment.Source) error {
	if !source.NamesProblem() && source.Outside == "" {
		return usage(errors.New("say what to run: --preset NAME (try karcher-quick) or --data FILE"))
	}
	return nil
}

// addPlanFlags adds the flags that choose and set the runs.
func addPlanFlags(cmd *cobra.Command, plan *session.Plan) {
	defer under(cmd, runsFlags)()
	flags := cmd.Flags()
	addFlag(flags, "method", "NAME[:key=value,...]", "a run to make in place of the default ones; repeatable; see 'geotune methods'",
		func(text string) error {
			recipe, err := parseMethod(text)
			plan.Methods = append(plan.Methods, recipe)
			return err
		})
	complete(cmd, "method", methodNames())
	addProgramFlag(cmd, &plan.Programs, "a run that this command computes, such as 'python3 mine.py'; repeatable")

	plan.Params = optim.Params{}
	endParameters := under(cmd, parameterFlags)
	params, owners := allParams()
	for _, p := range params {
		placeholder, shorthand := [...]string{optim.Real: "X", optim.Integer: "N", optim.Switch: strings.Join(p.Choices(), "|")}[p.Kind], ""
		if len(p.Name) == 1 {
			shorthand = p.Name
		}
		summary, _, _ := strings.Cut(cmp.Or(strings.TrimSuffix(p.Help, "."), "a parameter"), ". ")
		first, size := utf8.DecodeRuneInString(summary)
		flags.VarP(parsed{placeholder, func(text string) (err error) {
			plan.Params[p.Name], err = p.Parse(text)
			return err
		}}, p.Name, shorthand, fmt.Sprintf("%s (%s)", strings.ToLower(string(first))+summary[size:], strings.Join(owners[p.Name], ", ")))
		if p.Kind == optim.Switch {
			complete(cmd, p.Name, p.Choices())
		}
	}
	endParameters()

	addParamsFlag(cmd, "set", "PASS:key=value", "change a parameter mid-run, in the runs that have it; repeatable", func(text string, find paramFinder) error {
		changes, err := parseChanges(text, find)
		plan.Changes = append(plan.Changes, changes...)
		return err
	})
	addAmount(flags, &plan.Passes, "passes", "the budget of each run; 0 is endless")
	addAmount(flags, &plan.Tol, "tol", "the error at which a run has converged; at 0 it uses its whole budget")
	addThreadsFlag(cmd, &plan.Threads)
}

func addSpeedFlag(cmd *cobra.Command, plan *session.Plan) {
	addFlag(cmd.Flags(), "speed", "X|max", "the pace, in passes a second; it changes no result", func(text string) error {
		speed, err := parseAmount(text)
		if text != "max" && (err != nil || speed < 1e-3) {
			return errors.New("it must be max, or a number of passes a second from 0.001 up")
		}
		plan.Speed = &speed
		return nil
	})
	complete(cmd, "speed", []string{"max"})
}
