package cli

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/program"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/shell"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/sweep"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

func addProgramFlag(cmd *cobra.Command, commands *[]string, help string) {
	addFlag(cmd.Flags(), "program", "'COMMAND'", help, func(command string) error {
		*commands = append(*commands, command)
		return program.Permit(cmd.Context(), command)
	})
}

// paramFinder finds a parameter by its name.
type paramFinder func(name string) (optim.Param, error)

// addParamsFlag adds a flag that names parameters. It is parsed after the other
// flags, since with --program any name will do until the program declares its own.
func addParamsFlag(cmd *cobra.Command, name, placeholder, help string, parse func(text string, find paramFinder) error) {
	var texts []string
	addFlag(cmd.Flags(), name, placeholder, help, func(text string) error {
		texts = append(texts, text)
		return nil
	})
	earlier := cmd.PreRunE
	cmd.PreRunE = func(cmd *cobra.Command, args []string) error {
		for _, given := range texts {
			text, find := given, anyParam
			if cmd.Flags().Changed("program") {
				text, find = switchesAsNumbers(text), programParam
			}
			if err := parse(text, find); err != nil {
				return usage(fmt.Errorf("invalid argument %q for \"--%s\" flag: %w", given, name, err))
			}
		}
		if earlier == nil {
			return nil
		}
		return earlier(cmd, args)
	}
}

func programParam(name string) (optim.Param, error) {
	return optim.Param{Name: name, Min: -math.MaxFloat64, Max: math.MaxFloat64}, program.CheckName(name)
}

var switchWord = regexp.MustCompile(`(?i)[=,]\s*(off|on|auto|false|true)\b\s*=?`)

func switchesAsNumbers(text string) string {
	numbers := map[string]string{"off": "0", "false": "0", "on": "1", "true": "1", "auto": "2"}
	return switchWord.ReplaceAllStringFunc(text, func(match string) string {
		if number, isValue := numbers[strings.ToLower(strings.TrimSpace(match[1:]))]; isValue {
			return match[:1] + number
		}
		return match
	})
}

// finishPrograms lets programs run with no data.
func finishPrograms(source *experiment.Source, plan session.Plan) error {
	if len(plan.Programs) == 0 || source.NamesProblem() {
		return nil
	}
	if len(plan.Methods) > 0 {
		return usage(errors.New("--method needs a problem to run on: add --preset NAME or --data FILE"))
	}
	if source.Outside = program.Title(plan.Programs[0]); len(plan.Programs) > 1 {
		source.Outside = fmt.Sprint(len(plan.Programs), " programs")
	}
	return nil
}

// adoptCommands checks that the commands given are those of the saved runs. One
// command may stand in for a file's only one, as when its script has moved.
func adoptCommands(saved []study.Snapshot, given []string) error {
	commands := study.Programs(saved)
	if len(given) == 1 && len(commands) == 1 {
		study.ReplaceProgram(saved, commands[0], given[0])
		return nil
	}
	return checkCommands(commands, given)
}

func checkCommands(saved, given []string) error {
	for _, command := range given {
		if len(saved) == 0 {
			return usage(errors.New("the file has no run of a program: leave out --program"))
		} else if !slices.Contains(saved, command) {
			return usage(fmt.Errorf("the file has no run of that program. It has: %s", programFlags(saved)))
		}
	}
	return nil
}

func programFlags(commands []string) string {
	var args []string
	for _, command := range commands {
		args = append(args, "--program", command)
	}
	return shell.Join(args...)
}

// noteNotRun says which saved commands were left alone, and reports whether any was.
func noteNotRun(cmd *cobra.Command, saved, given []string) bool {
	left := slices.DeleteFunc(saved, func(command string) bool { return slices.Contains(given, command) })
	if len(left) > 0 {
		note(cmd, "a program's runs are shown as they were saved. To run it again, add "+programFlags(left))
	}
	return len(left) > 0
}

// programNotes passes on each warning about a program once, as it appears.
func programNotes(cmd *cobra.Command, bar *progressBar) func(study.Snapshot) {
	type stage struct {
		run    int
		logged bool // a word on a slow start must not hide a later warning
	}
	warned := map[stage]bool{}
	return func(s study.Snapshot) {
		for i, r := range s.Runs {
			at := stage{r.ID, r.Now.Step > 0}
			if r.Can.Process() && r.Warning != "" && !r.Finished() && !r.Held && !warned[at] {
				warned[at] = true
				bar.clear()
				note(cmd, s.Labels()[i]+": "+r.Warning)
			}
		}
	}
}

// noteUnused names a --set that none of several programs turned out to have.
func noteUnused(cmd *cobra.Command, plan session.Plan, panels []study.Snapshot) {
	for _, c := range plan.Changes {
		has := func(r trace.Run) bool { _, err := r.Spec().Param(c.Name); return err == nil }
		if len(plan.Programs) > 1 && len(panels) > 0 && !slices.ContainsFunc(panels[0].Runs, has) {
			note(cmd, "no run has the parameter "+c.Name+", so --set did not change it")
		}
	}
}

// allProgramsFailed is an error if there are programs and none has a result, so that a script can tell.
func allProgramsFailed(panels []study.Snapshot) (err error) {
	for _, s := range panels {
		for _, r := range s.Runs {
			switch {
			case !r.Can.Process():
			case r.Status != optim.Failed:
				return nil
			case err == nil:
				err = fmt.Errorf("%s failed: %s", safetext.Line(r.Origin.Program), r.Message)
			}
		}
	}
	return err
}

// noteOutput shows the end of what each program printed.
func noteOutput(cmd *cobra.Command, s study.Snapshot) {
	const lines = 20
	for i, label := range s.Labels() {
		output := s.Runs[i].Output
		for _, line := range output[max(0, len(output)-lines):] {
			fmt.Fprintf(cmd.ErrOrStderr(), "%s | %s\n", label, line)
		}
	}
}

// declarePrograms starts each program of a sweep once, to learn its parameters,
// and reads the grid again with their kinds and ranges.
func (f *sweepFlags) declarePrograms(cmd *cobra.Command, exp *experiment.Experiment) error {
	var specs []optim.Spec
	wanted := slices.Collect(maps.Keys(f.plan.Params))
	for _, axis := range f.request.Grid {
		wanted = append(wanted, axis.Name)
	}
	for _, command := range f.plan.Programs {
		r, err := program.Declared(cmd.Context(), exp, command, wanted, func(hint string) { note(cmd, hint) })
		if err != nil {
			return err
		}
		f.request.Programs, specs = append(f.request.Programs, sweep.ProgramMethod(r)), append(specs, r.Spec())
	}
	if specs == nil {
		return nil
	}
	if f.request.Halving && !cmd.Flags().Changed("halving") && f.plan.Config(exp).Passes == 0 {
		f.request.Halving = false
		note(cmd, "each trial runs to the program's own end: give --passes to stop the losers early")
	}
	for _, m := range f.plan.Methods {
		specs = append(specs, trace.Record{Method: m.Method}.Spec())
	}
	find := func(name string) (optim.Param, error) {
		at := slices.IndexFunc(specs, func(spec optim.Spec) bool { _, err := spec.Param(name); return err == nil })
		return specs[max(at, 0)].Param(name)
	}
	for i, text := range f.gridTexts {
		var err error
		if f.request.Grid[i], err = sweep.ParseAxis(text, find); err != nil {
			return usage(err)
		}
	}
	return nil
}
