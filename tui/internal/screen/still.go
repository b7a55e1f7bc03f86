package screen

import (
	"context"
	"io"

	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/view"
)

// Still returns the live view of a running session with one run selected, as a
// user would see it, for the pictures in the docs.
// If the axes ask for the grid, it returns that.
func Still(panel study.Snapshot, run int, axes plot.Axes, width, height int, theme *canvas.Theme) string {
	m := newModel(context.Background(), launch.Request{Look: launch.Look{Axes: axes}}, theme, io.Discard)
	defer m.close()
	m.work.Panels = []study.Snapshot{panel}
	m.work.selectRun(0, run)
	m.work.Steerable = true
	m.work.Now = view.LastGrowth(panel)
	if axes.Grid {
		m.ui.views.show(gridName)
	}
	frame, _ := view.Draw(m.scene(), width, height, theme)
	return frame
}
