package screen

import (
	"context"
	"io"

	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/view"
)

// Still returns the live view of a running session with one run selected, as a
// user would see it, for the pictures in the docs.
func Still(panel study.Snapshot, run, width, height int, theme *canvas.Theme) string {
	m := newModel(context.Background(), launch.Request{}, theme, io.Discard)
	defer m.close()
	m.work.Panels = []study.Snapshot{panel}
	m.work.selectRun(0, run)
	m.work.Steerable = true
	frame, _ := view.Draw(m.scene(), width, height, theme)
	return frame
}
