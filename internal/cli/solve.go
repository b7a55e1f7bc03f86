package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/optim"
)

type solveFlags struct {
	source       experiment.Source
	options      experiment.SolveOptions
	tol, passes  *float64
	holdOut      float64
	predict, out string
	output
}

// solution is what solve has found. The answer's values may lie in the data's memory, so they do not outlast it.
type solution struct {
	info   experiment.Info
	answer experiment.Answer
	notes  []remedy.Note // on the data
}

func (s solution) report() solveReport {
	return newSolveReport(s.info, s.answer, remedy.Strings(slices.Concat(s.notes, s.answer.Warnings)))
}

// shortfall says why the answer has not converged, or is nil if it has.
func (s solution) shortfall() error {
	if s.answer.Status == optim.Converged {
		return nil
	}
	advice := "try another --method"
	if s.answer.Status == optim.Budget {
		advice = "raise --passes"
	}
	return fmt.Errorf("not converged (%s, after %.4g passes): "+
		"the result is the best found, with gradient norm %.1e; %s",
		s.answer.Status, s.answer.Passes, s.answer.Gradient, advice)
}

func solveCommand() *cobra.Command { return new(solveFlags).command() }

// command returns the solve command, with its flags bound to f.
func (f *solveFlags) command() *cobra.Command {
	f.options = experiment.DefaultSolve()
	cmd := &cobra.Command{
		Use:   "solve FILE...",
		Short: "Solve the problem that your data pose, with nothing to tune",
		Long: `Solve finds the mean of SPD matrices or the leading eigenvector of a table, or
solves another --problem, with nothing to tune. It goes on until the gradient is
below --tol or is nothing but rounding. If it stops short, it still writes its
best result, and exits with 3.`,
		Example: `  geotune solve matrices.npy --out mean.npy
  geotune solve subjects/ --shrink 0.01 --labels groups.txt --out means.npy
  geotune solve table.csv --center --drop-invalid --rank 3 --json
  geotune solve gaps.csv --problem completion --rank 5 --holdout 0.1
  geotune solve ratings.csv --triples --rank 10 --predict pairs.csv
  geotune solve patients.csv --labels outcome --out weights.csv`,
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&f.out, "out", "", "write the answer to this `FILE`: "+dataset.OutputFormats())
	f.addJSONFlag(cmd)
	addDataFlags(cmd, &f.source)
	addFlag(flags, "holdout", "X", "hold this fraction of a table's known cells out of the fit, and report their RMSE", func(text string) (err error) {
		if f.holdOut, err = parseAmount(text); err != nil || f.holdOut >= 1 {
			return errors.New("it must be a fraction below 1, such as 0.1")
		}
		return nil
	})
	flags.StringVar(&f.predict, "predict", "",
		"give only the cells that this `FILE` lists, by row and column, not the filled table")
	addAmount(flags, &f.tol, "tol", "the gradient norm to reach, relative to the size of a table's values "+
		"(default 1e-13; looser for penalised sparse completion)")
	addAmount(flags, &f.passes, "passes", "the budget; 0 is endless (default 2000)")
	addFlag(flags, "method", "NAME[:key=value,...]", "use this method, not the fastest", func(text string) error {
		recipe, err := parseMethod(text)
		f.options.Method, f.options.Params = recipe.Method, recipe.Params
		return err
	})
	complete(cmd, "method", methodNames())
	addSeedFlag(cmd, &f.options.Seed)
	addThreadsFlag(cmd, &f.options.Threads)
	return cmd
}

func (f *solveFlags) finish(files []string) error {
	if len(files)+len(f.source.Files) == 0 {
		return usage(errors.New("solve needs a data file, a folder, or - for stdin"))
	}
	if f.tol != nil {
		f.options.Tol = *f.tol
		f.options.KeepTol = true
	}
	if f.passes != nil {
		f.options.Passes = cmp.Or(*f.passes, math.Inf(1))
	}
	return errors.Join(finishSource(&f.source, files), checkDataOutput(f.out),
		usage(experiment.CheckOutput(f.out, append(f.source.Inputs(), f.predict)...)))
}

func (f *solveFlags) run(cmd *cobra.Command, files []string) error {
	var shortfall error
	err := f.solve(cmd, files, func(s solution) error {
		shortfall = s.shortfall()
		if f.json {
			return printJSON(cmd.OutOrStdout(), s.report())
		}
		return printSolution(cmd.OutOrStdout(), s.info, s.answer, f.out == "")
	})
	if err == nil && shortfall != nil {
		return exitError{shortfall, exitNotConverged}
	}
	return err
}

// ask passes on what the flags ask of a completion.
func (f *solveFlags) ask(ctx context.Context, data *problem.Data) error {
	if f.holdOut > 0 {
		if err := data.HoldOut(f.holdOut, f.options.Seed); err != nil {
			return usage(err)
		}
	}
	if f.predict != "" {
		if err := data.CheckCompletes("predict"); err != nil {
			return usage(err)
		}
		return data.Predict(ctx, f.predict)
	}
	if f.out != "" {
		return data.CheckFill()
	}
	return nil
}

// solve reads the data, solves, writes --out and calls deliver, even if --out could not be written.
func (f *solveFlags) solve(cmd *cobra.Command, files []string, deliver func(solution) error) (err error) {
	if err := f.finish(files); err != nil {
		return err
	}
	bar := newProgressBar(cmd)
	data, err := f.source.Data(cmd.Context(), f.options.Threads, bar.show)
	if bar.clear(); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, data.Close()) }()
	note(cmd, remedy.Strings(data.Notes)...)
	shown := len(data.Notes)
	if err := f.ask(cmd.Context(), data); err != nil {
		return err
	}
	data.Disposable = true
	answer, err := experiment.Solve(cmd.Context(), data, f.options, bar.show)
	bar.clear()
	notes := remedy.Strings(slices.Concat(data.Notes, answer.Warnings))
	if note(cmd, notes[shown:]...); err != nil {
		return err
	}
	if f.out != "" {
		if err = answer.Save(cmd.Context(), f.out); err == nil {
			note(cmd, "wrote "+f.out)
		}
	}
	return errors.Join(err, deliver(solution{info: f.source.Describe(data), answer: answer, notes: data.Notes}))
}
