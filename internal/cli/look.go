package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/geotune/geotune/internal/figure"
	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
)

// addPlotFlags adds the flags that say what to plot, on the screen and in figures.
func addPlotFlags(cmd *cobra.Command, look *launch.Look) {
	defer under(cmd, plotFlags)()
	flags, axes := cmd.Flags(), &look.Axes
	addChoice(cmd, "x", "the x axis", []string{"passes", "evaluations", "seconds"}, func(i int) { axes.X = plot.XAxis(i) })
	chosen := false
	const yHelp = "the y axis: the error, the gradient norm, or any logged series; repeat it to overlay several"
	addFlag(flags, "y", "error|gradient|NAME", yHelp, func(name string) error {
		y := plot.YAxis(name)
		if name == plot.Error.Label() {
			y = plot.Error
		}
		if !chosen {
			axes.Y = y
		} else if !slices.Contains(axes.Measures(), y) {
			axes.ToggleOverlay(y)
		}
		chosen = true
		return nil
	})
	complete(cmd, "y", []string{"error", "gradient"})
	addChoice(cmd, "y-scale", "the scale of y; above-best is the log of the distance above the least value", plot.YScaleNames,
		func(i int) { axes.YScale = plot.YScale(i) })
	const smoothHelp = "draw a moving average that gives the past this weight, from 0 to below 1"
	addFlag(flags, "smooth", "X", smoothHelp, func(text string) error {
		weight, err := strconv.ParseFloat(text, 64)
		if err != nil || !(weight >= 0 && weight < 1) {
			return errors.New("it must be from 0 to below 1, such as 0.9")
		}
		axes.Smooth = weight
		return nil
	})
	if cmd.Name() == "watch" || cmd.Name() == "compare" {
		flags.BoolVar(&axes.Grid, "grid", false, "give each metric a panel of its own")
	}
	flags.BoolVar(&axes.LogX, "log-x", false, "use a log scale for x")
	flags.BoolVar(&axes.Epochs, "no-stairs", false, "plot one point an epoch")
	flags.BoolVar(&axes.SideBySide, "side-by-side", false, "give each run a panel of its own")
	flags.BoolVar(&axes.Twins, "twins", false, "in exports and frames, also draw each changed run as it would have gone")
	flags.BoolVar(&axes.Braille, "braille", false, "draw curves with Braille dots, which are finer")
	flags.BoolVar(&look.ASCII, "ascii", false, "draw with ASCII alone")
	themes := []string{"light", "dark"}
	addChoice(cmd, "theme", "the terminal's background (default: ask it)", themes, func(i int) { look.Theme = themes[i] })
}

// addPageFlags adds the flags that shape any figure, of runs or of a sweep.
func addPageFlags(cmd *cobra.Command, o *figure.Options) {
	defer under(cmd, figureFlags)()
	flags := cmd.Flags()
	addFlag(flags, "width", "WIDTH", "column (3.3in), page (6.8in), or a length such as 85mm", func(text string) (err error) {
		o.Width, err = figure.ParseWidth(text)
		return err
	})
	complete(cmd, "width", []string{"column", "page"})
	addFlag(flags, "font-size", "PT", "the size of the tick labels and the legend (default 8)", func(text string) (err error) {
		o.FontSize, err = figure.ParseFontSize(text)
		return err
	})
	addChoice(cmd, "font", "the typeface; a .tex takes its document's", figure.FontNames,
		func(i int) { o.Font = figure.Font(i) })
	flags.StringVar(&o.Title, "title", "", "a title of your own, as plain `TEXT`")
	flags.StringVar(&o.XLabel, "xlabel", "", "the x axis's label, as plain `TEXT`")
	flags.StringVar(&o.YLabel, "ylabel", "", "the y axis's label, as plain `TEXT`")
	flags.BoolVar(&o.NoTitle, "no-title", false, "leave out the title")
	flags.BoolVar(&o.NoTable, "no-table", false, "leave out the ranking, and put a legend inside the plot")
}

// addFigureFlags adds the flags that shape a figure of runs.
func addFigureFlags(cmd *cobra.Command, o *figure.Options) {
	addPageFlags(cmd, o)
	defer under(cmd, figureFlags)()
	flags := cmd.Flags()
	flags.BoolVar(&o.Legend, "legend", false, "put a legend inside the plot, as well as the ranking")
	flags.BoolVar(&o.Grey, "grey", false, "use no colour")
	addFlag(flags, "zoom", "FROM..TO", "the stretch of the x axis to show", func(text string) (err error) {
		o.Window, err = figure.ParseWindow(text)
		return err
	})
}

// checkCurve returns an error if no run has the curve that --y names.
func checkCurve(y plot.YAxis, panels []study.Snapshot) error {
	var names []string
	for _, s := range panels {
		if y.Among(s.Runs) {
			return nil
		}
		for _, axis := range plot.YAxes(s.Runs) {
			if name := axisName(axis, s.Runs); !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return usage(fmt.Errorf("no run has a curve %q for --y: choose among %s", y, strings.Join(names, ", ")))
}

// axisName returns what to give --y for a measure.
func axisName(y plot.YAxis, runs []trace.Run) string {
	if y != plot.Error {
		return string(y)
	}
	if len(runs) == 0 || slices.ContainsFunc(runs, func(r trace.Run) bool { return y.NameIn(&r) != y.NameIn(&runs[0]) }) {
		return y.Label()
	}
	return y.NameIn(&runs[0])
}

// refuseRunLooks returns an error if a flag was given that only plots of runs can follow.
func refuseRunLooks(cmd *cobra.Command) (err error) {
	cmd.Flags().Visit(func(f *pflag.Flag) {
		plotting := slices.Contains(f.Annotations[headingKey], plotFlags) && f.Name != "ascii" && f.Name != "theme"
		if plotting || slices.Contains([]string{"screenshot", "legend", "grey", "zoom"}, f.Name) {
			err = usage(errors.New("--" + f.Name + " applies to sessions, not to sweeps: leave it out, or choose the axes with --map"))
		}
	})
	return err
}
