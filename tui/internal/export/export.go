// Package export writes sessions as images, tables or text, by a file's extension.
package export

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/figure"
	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/view"
)

// Extensions lists what can be written.
var Extensions = []string{".png", ".svg", ".pdf", ".tex", ".csv", ".txt", ".ans"}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// Check returns an error if a path's extension is not one of [Extensions].
func Check(path string) error {
	if !slices.Contains(Extensions, extension(path)) {
		return fmt.Errorf("cannot export %q: end the name with one of %s", path, strings.Join(Extensions, " "))
	}
	return nil
}

// Frame returns the comparison view as lines, with no newline after the last.
func Frame(panels []study.Snapshot, width, height int, look launch.Look, colour bool) string {
	theme := canvas.Plain()
	if colour {
		theme = canvas.Coloured(look.Theme)
	}
	return view.Comparison(panels, look.Axes, width, height, look.ASCII, theme)
}

// Write writes what the path's extension calls for. The size is for text, in
// cells; without one it is 120×36.
func Write(w io.Writer, path string, panels []study.Snapshot, width, height int, look launch.Look) error {
	if err := Check(path); err != nil {
		return err
	}
	ext := extension(path)
	if ext != ".txt" && ext != ".ans" {
		return figure.Write(w, ext[1:], panels, look.Axes, look.Figure)
	}
	if width <= 0 || height <= 0 {
		width, height = 120, 36
	}
	_, err := fmt.Fprintln(w, Frame(panels, width, height, look, ext == ".ans"))
	return err
}
