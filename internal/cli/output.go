package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/geotune/geotune/internal/atomicfile"
	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/tui"
)

// output is what to do with finished sessions.
type output struct {
	json                     bool
	save, export, screenshot string
	width, height            int // of --frame, or zero
	look                     launch.Look
}

// addFlags adds the flags of drawing and export.
func (o *output) addFlags(cmd *cobra.Command) {
	defer under(cmd, outputFlags)()
	flags := cmd.Flags()
	const exportHelp = "write the comparison: .png, .svg, .pdf, .tex (pgfplots), .csv, .txt or .ans"
	addFlag(flags, "export", "FILE", exportHelp, func(path string) error {
		o.export = path
		return tui.CheckExport(path)
	})
	addFlag(flags, "frame", "WxH", "print the comparison as one frame of text, such as 120x36", o.parseFrame)
	addFlag(flags, "screenshot", "FILE", "write that frame as a picture: .png or .svg", func(path string) error {
		o.screenshot = path
		return tui.CheckScreenshot(path)
	})
	addPlotFlags(cmd, &o.look)
	addFigureFlags(cmd, &o.look.Figure)
}

func (o *output) addJSONFlag(cmd *cobra.Command) {
	defer under(cmd, outputFlags)()
	cmd.Flags().BoolVar(&o.json, "json", false, "print JSON")
}

func (o *output) addSaveFlag(cmd *cobra.Command) {
	defer under(cmd, outputFlags)()
	cmd.Flags().StringVar(&o.save, "save", "", "save the session to this `FILE`, for replay, compare and --resume")
}

func (o *output) parseFrame(text string) error {
	const leastWidth, leastHeight, most = 60, 16, 1000
	width, height, _ := strings.Cut(strings.ToLower(text), "x")
	o.width, _ = strconv.Atoi(width)
	o.height, _ = strconv.Atoi(height)
	if o.width < leastWidth || o.height < leastHeight || max(o.width, o.height) > most {
		return fmt.Errorf("it must be WIDTHxHEIGHT, from %dx%d to %dx%d", leastWidth, leastHeight, most, most)
	}
	return nil
}

// check finds, before the work, what would stop its results being written,
// or would make them replace the inputs.
func (o *output) check(inputs ...string) error {
	if o.json && o.width > 0 {
		return usage(errors.New("--json and --frame both print to stdout: give one, or use --export FILE.txt for the frame"))
	}
	if samePath(o.save, o.export) || samePath(o.save, o.screenshot) || samePath(o.export, o.screenshot) {
		return usage(errors.New("two of --save, --export and --screenshot name the same file: give each its own"))
	}
	return errors.Join(checkFolder(o.save), checkFolder(o.export), checkFolder(o.screenshot), o.spare(inputs...))
}

func checkFolder(path string) error {
	if path == "" {
		return nil
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return fmt.Errorf("cannot write %s: it is a folder, so name a file in it", path)
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return fmt.Errorf("cannot write %s: there is no folder %s, so create it first", path, filepath.Dir(path))
	}
	return nil
}

// write prints the sessions and writes the files asked for. One failure does
// not stop the rest.
func (o *output) write(cmd *cobra.Command, panels []study.Snapshot) error {
	if len(panels) == 0 {
		return nil
	}
	if s := scriptOf(cmd); s != nil {
		s.panels = panels
	}
	width, height := o.width, o.height
	if width == 0 {
		width, height = 120, 36
	}
	// The files come first, as printing may block.
	errs := []error{writeFile(cmd, o.save, func(w io.Writer) error { return study.Encode(w, panels...) })}
	for _, y := range o.look.Axes.Measures() {
		if err := checkCurve(y, panels); err != nil {
			errs = append(errs, err)
			o.look.Axes = o.look.Axes.Alone(plot.Error)
		}
	}
	errs = append(errs,
		writeFile(cmd, o.export, func(w io.Writer) error { return tui.Export(w, o.export, panels, width, height, o.look) }),
		writeFile(cmd, o.screenshot, func(w io.Writer) error { return tui.Screenshot(w, o.screenshot, panels, width, height, o.look) }))
	var err error
	switch stdout := cmd.OutOrStdout(); {
	case o.json:
		err = printJSON(stdout, newReport(panels))
	case o.width > 0:
		frame := tui.Frame(panels, width, height, o.look, wantsColour(stdout))
		_, err = fmt.Fprintln(stdout, strings.TrimSuffix(frame, "\n"))
	default:
		err = printTables(stdout, panels, o.look)
	}
	return errors.Join(append(errs, err)...)
}

func writeFile(cmd *cobra.Command, path string, fill func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	if err := atomicfile.Write(path, fill); err != nil {
		return err
	}
	note(cmd, "wrote "+path)
	return nil
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// terminalWidth is zero if w is no terminal.
func terminalWidth(w io.Writer) (width int) {
	if file, ok := w.(*os.File); ok {
		width, _, _ = term.GetSize(int(file.Fd()))
	}
	return max(width, 0)
}

func wantsColour(w io.Writer) bool { return isTerminal(w) && os.Getenv("NO_COLOR") == "" }
