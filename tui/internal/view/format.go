package view

import (
	"fmt"
	"math"
	"strconv"

	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/canvas"
)

// unknown stands for a number that cannot be told.
const unknown = "–"

func number(format string, v float64) string {
	switch {
	case math.IsNaN(v):
		return unknown
	case math.IsInf(v, 0):
		return "∞"
	}
	return fmt.Sprintf(format, v)
}

func scientific(v float64) string { return number("%.1e", v) }

func passes(v float64) string {
	if v >= 1e5 {
		return number("%.1e", v)
	}
	return number("%.1f", v)
}

func percent(share float64) string { return number("%.0f%%", 100*share) }

func duration(seconds float64) string {
	switch {
	case seconds < 0.01:
		return fmt.Sprintf("%.1f ms", 1000*seconds)
	case seconds < 1:
		return fmt.Sprintf("%.0f ms", 1000*seconds)
	case seconds < 100:
		return fmt.Sprintf("%.1f s", seconds)
	}
	return fmt.Sprintf("%.0f s", seconds)
}

// Pace describes a speed.
func Pace(speed float64) string {
	switch speed {
	case 0:
		return "full speed"
	case 1:
		return "1 pass/s"
	}
	return strconv.FormatFloat(speed, 'g', 4, 64) + " passes/s"
}

// status says how a run stands. One that is not live is merely unfinished.
func status(r trace.Run, panel study.Snapshot, live bool) (string, canvas.Style) {
	switch {
	case r.Status == optim.Converged:
		return "converged", good
	case r.BlownUp():
		return string(r.Status), bad
	case r.Finished():
		return string(r.Status), warning
	case !live:
		return "unfinished", muted
	case r.Rebuilding:
		return "redo " + percent(r.Rebuilt), muted
	case r.Held:
		return "held", warning
	case panel.Config.Paused:
		return "paused", muted
	}
	return "running", normal
}

func runStyle(r trace.Run) canvas.Style { return canvas.Style{Ink: canvas.Series(r.Style)} }
