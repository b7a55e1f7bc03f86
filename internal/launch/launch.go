// Package launch carries what the command line asks of the live screen. Being
// internal, it keeps those requests out of package tui's public interface.
package launch

import (
	"io"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/figure"
	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/sweep"
)

// Request says what to open.
type Request struct {
	// Source names the data. Its Preset may name a figure. With neither a preset
	// nor files the screen opens the picker, and the rest applies to the choice.
	Source experiment.Source
	Plan   session.Plan
	// Resume, if not empty, is a saved file to carry on. Of the plan, only
	// Speed and Threads then apply.
	Resume []study.Snapshot
	// Sweep, if not nil, is a saved sweep to show and carry on, from the file
	// SweepPath. The screen brings it up to date when it closes.
	Sweep     *sweep.Sweep
	SweepPath string
	// Compare, if not empty, holds sessions to look at without their data.
	Compare []study.Snapshot
	// Save and Export name files that the command writes when the screen
	// closes. The screen offers them as the names for its save and export keys.
	Save, Export string
	Look         Look
	// Farewell, if not nil, takes what the screen says once it has closed, in place of stderr.
	Farewell io.Writer
}

// Look says how to draw.
type Look struct {
	Axes   plot.Axes
	Figure figure.Options
	ASCII  bool
	// Theme is "light", "dark", or empty to ask the terminal.
	Theme string
}
