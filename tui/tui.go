// Package tui is geotune's live screen: it plots optimizers as they run, and
// lets a user steer, fork and compare them. [Open] shows it on a problem of
// your own; the other functions serve the geotune command.
package tui

import (
	"cmp"
	"context"
	"io"

	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/tui/internal/export"
	"github.com/geotune/geotune/tui/internal/screen"
	"github.com/geotune/geotune/tui/internal/screenshot"
)

// Run opens the screen and returns the sessions as they stood at the end: one
// for each panel of a figure, and none if nothing was loaded.
//
// An error in loading what the request names is returned once the terminal is
// restored. Ctrl-C, or the end of ctx, returns the sessions with
// [context.Canceled]. Either way they have been autosaved.
func Run(ctx context.Context, req launch.Request) ([]study.Snapshot, error) {
	return screen.Run(ctx, req)
}

// Frame draws the clean comparison view, with no newline after its last line.
func Frame(panels []study.Snapshot, width, height int, look launch.Look, colour bool) string {
	return export.Frame(panels, width, height, look, colour)
}

// Export writes what the path's extension calls for: a figure (.png, .svg,
// .pdf, .tex), the samples (.csv), or a [Frame], plain (.txt) or coloured (.ans).
// The size is the frame's; without one it is 120×36.
func Export(w io.Writer, path string, panels []study.Snapshot, width, height int, look launch.Look) error {
	return export.Write(w, path, panels, width, height, look)
}

// CheckExport returns an error if [Export] does not know the path's extension.
func CheckExport(path string) error { return export.Check(path) }

// Screenshot writes a [Frame] as a picture, PNG or SVG by the path's extension.
func Screenshot(w io.Writer, path string, panels []study.Snapshot, width, height int, look launch.Look) error {
	look.Theme = cmp.Or(look.Theme, "dark")
	return screenshot.Write(w, path, Frame(panels, width, height, look, true), look.Theme == "light")
}

// CheckScreenshot returns an error if [Screenshot] does not know the path's extension.
func CheckScreenshot(path string) error { return screenshot.Check(path) }
