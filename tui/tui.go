// Package tui is geotune's live screen.
package tui

import (
	"context"
	"errors"
	"io"

	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/optim/objective"
	_ "github.com/geotune/geotune/tui/internal/quiet"
)

var errUnbuilt = errors.New("the screen is not built yet")

// Run opens the screen.
func Run(ctx context.Context, req launch.Request) ([]session.Snapshot, error) { return nil, errUnbuilt }

// Frame draws the comparison view.
func Frame(panels []session.Snapshot, width, height int, look launch.Look, colour bool) string {
	return ""
}

// Export writes by extension.
func Export(w io.Writer, path string, panels []session.Snapshot, width, height int, look launch.Look) error {
	return errUnbuilt
}

// CheckExport checks an extension.
func CheckExport(path string) error { return nil }

// Options adjust Open.
type Options struct {
	Seed               uint64
	Passes, Tol, Speed float64
	Methods            []string
	Threads            int
}

// Open opens the screen on a problem.
func Open(title string, p objective.Problem, options Options) error { return errUnbuilt }
