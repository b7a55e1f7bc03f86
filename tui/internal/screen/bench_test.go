package screen

import (
	"fmt"
	"io"
	"math"
	"testing"

	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/fixture"
)

// BenchmarkFrame draws 12 noisy runs of a million steps, each with the longest
// trace that a session keeps. The target is 5 ms.
func BenchmarkFrame(b *testing.B) {
	const passes, samples = 1e4, 4095 // at 100 steps a pass
	panel := fixture.Session("a.csv")
	panel.Runs = nil
	for id := 1; id <= 12; id++ {
		panel.Runs = append(panel.Runs, fixture.Sampled(id, passes, samples, func(at float64) float64 {
			return math.Sin(at*float64(id)) - at/passes*float64(3+id)
		}))
	}
	for _, scene := range []struct {
		name          string
		width, height int
	}{{"live", 80, 24}, {"live", 200, 60}, {"diagnostics", 200, 60}, {"compare", 200, 60}, {"side-by-side", 200, 60}} {
		b.Run(fmt.Sprint(scene.name, "-", scene.width, "x", scene.height), func(b *testing.B) {
			m := newModel(launch.Request{}, canvas.Coloured("dark"), io.Discard)
			defer m.close()
			m.Panels, m.width, m.height = []trace.Snapshot{panel}, scene.width, scene.height
			scenes[scene.name](m)
			b.ReportAllocs()
			for b.Loop() {
				m.dirty = true
				m.redraw()
			}
			b.ReportMetric(1000*b.Elapsed().Seconds()/float64(b.N), "ms/frame")
		})
	}
}
