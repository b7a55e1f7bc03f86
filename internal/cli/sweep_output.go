package cli

import (
	"cmp"
	"errors"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/geotune/geotune/internal/sweep"
	"github.com/geotune/geotune/tui"
)

// addSweepFlags adds the flags of drawing and export that a sweep has.
func (o *output) addSweepFlags(cmd *cobra.Command, mapped *[]string) {
	const help = "write the heat map and leaderboard (.png, .svg, .pdf, .txt, .ans), the map (.tex), or every trial (.csv)"
	addFlag(cmd.Flags(), "export", "FILE", help,
		func(path string) error {
			o.export = path
			return tui.CheckExport(path)
		})
	addMapFlag(cmd, mapped)
	addPageFlags(cmd, &o.look.Figure)
	cmd.Flags().BoolVar(&o.look.ASCII, "ascii", false, "draw with ASCII alone")
}

func addMapFlag(cmd *cobra.Command, mapped *[]string) {
	addFlag(cmd.Flags(), "map", "X,Y", "the parameters on a sweep's heat map (default: the grid's first two)", func(text string) error {
		x, y, _ := strings.Cut(strings.ReplaceAll(text, " ", ""), ",")
		if *mapped = []string{x, y}; x == "" || y == "" || x == y || strings.Contains(y, ",") {
			return errors.New("it must be two parameters of the grid, such as eta2,M")
		}
		return nil
	})
}

// writeSweep exports and prints a sweep. One failure does not stop the other.
func (o *output) writeSweep(cmd *cobra.Command, s *sweep.Sweep, mapped []string) error {
	if len(s.Kernels) > 1 {
		note(cmd, "these trials ran on different kernels ("+strings.Join(s.Kernels, ", ")+"), so one machine could give slightly different numbers")
	}
	view := sweep.View{Map: mapped, Figure: o.look.Figure, ASCII: o.look.ASCII, Width: cmp.Or(o.width, 120)}
	exported := writeFile(cmd, o.export, func(w io.Writer) error { return s.Export(w, o.export, view) })
	stdout := cmd.OutOrStdout()
	if o.json {
		return errors.Join(exported, printJSON(stdout, s.Report()))
	}
	if o.width == 0 {
		view.Width = cmp.Or(terminalWidth(stdout), view.Width)
	}
	view.Colour = wantsColour(stdout)
	return errors.Join(exported, s.WriteText(stdout, view))
}
