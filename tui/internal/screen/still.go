package screen

import (
	"io"

	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/view"
)

// Still returns the live view of a running session with one run selected, as a
// user would see it, for the pictures in the docs.
func Still(panel study.Snapshot, run, width, height int, theme *canvas.Theme) string {
	m := newModel(launch.Request{}, theme, io.Discard)
	defer m.close()
	m.Panels = []study.Snapshot{panel}
	m.selectRun(0, run)
	m.Steerable = true
	m.Keys = m.keyBar()
	frame, _ := view.Draw(&m.State, width, height, theme)
	return frame
}
