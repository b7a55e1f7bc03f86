package figure

import (
	"testing"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/optim"
)

// A fork that is still held has such a curve.
func TestACurveOfOnePointIsDrawnInAPDF(t *testing.T) {
	panel := snapshot(run(optim.Converged, 1, 1e-4, 1e-12), run(optim.Running, 0.5))
	if len(export(t, "pdf", plot.Axes{}, panel)) == 0 {
		t.Error("the PDF is empty")
	}
}
