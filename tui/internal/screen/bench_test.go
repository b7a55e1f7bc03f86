package screen

import (
	"fmt"
	"io"
	"math"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/fixture"
	"github.com/geotune/geotune/tui/internal/view"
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
	benchmarkScenes(b, panel)
}

// BenchmarkFrameOfSeeds draws 12 settings of 5 seeds, each of 200 passes. The target is 5 ms.
func BenchmarkFrameOfSeeds(b *testing.B) {
	panel := fixture.Session("a.csv")
	panel.Runs = nil
	for id := 1; id <= 12; id++ {
		panel.Runs = append(panel.Runs, fixture.Group(id, 5, func(seed int) trace.Run {
			return fixture.Run(id, 200, func(at float64) float64 { return math.Sin(at*float64(id+seed)) - at/200*float64(3+id+seed) })
		}))
	}
	benchmarkScenes(b, panel)
}

// BenchmarkFrameOfLogs draws 50 logs of 30 metrics and 5,000 steps. The target is 16 ms.
func BenchmarkFrameOfLogs(b *testing.B) {
	panel := fixture.Logs(50, 5000, fixture.Layers(26)...)
	for _, scene := range []struct{ name, keys string }{
		{"plot", ""}, {"plot-smoothed", "~"}, {"overlay-smoothed", "~ G o right enter"},
		{"grid", "G"}, {"grid-smoothed", "~ G"},
	} {
		b.Run(scene.name, func(b *testing.B) {
			m := newModel(b.Context(), launch.Request{}, canvas.Coloured("dark"), io.Discard)
			defer m.close()
			m.work.Panels = []study.Snapshot{panel}
			m.Update(tea.WindowSizeMsg{Width: 160, Height: 48})
			(&driver{model: m}).keys(scene.keys)
			timeFrames(b, m)
		})
	}
}

// BenchmarkComparisonOfManyRuns should take about as long for each run, however many there are.
func BenchmarkComparisonOfManyRuns(b *testing.B) {
	for _, count := range []int{300, 3000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			panel := fixture.Session("a.csv")
			panel.Runs = nil
			for id := 1; id <= count; id++ {
				r := fixture.Run(id, 5+float64(id%7), fixture.Falling(1+float64(id)/float64(count)))
				r.Status = optim.Converged
				panel.Runs = append(panel.Runs, r)
			}
			for b.Loop() {
				view.Comparison([]study.Snapshot{panel}, plot.Axes{}, 120, 36, false, canvas.Plain())
			}
			b.ReportMetric(1e6*b.Elapsed().Seconds()/float64(b.N*count), "µs/run")
		})
	}
}

func benchmarkScenes(b *testing.B, panel study.Snapshot) {
	for _, scene := range []struct {
		name          string
		width, height int
	}{{"live", 80, 24}, {"live", 200, 60}, {"diagnostics", 200, 60}, {"compare", 200, 60}, {"side-by-side", 200, 60}} {
		b.Run(fmt.Sprint(scene.name, "-", scene.width, "x", scene.height), func(b *testing.B) {
			m := newModel(b.Context(), launch.Request{}, canvas.Coloured("dark"), io.Discard)
			defer m.close()
			m.work.Panels = []study.Snapshot{panel}
			m.route(tea.WindowSizeMsg{Width: scene.width, Height: scene.height})
			scenes[scene.name](m)
			timeFrames(b, m)
		})
	}
}

func timeFrames(b *testing.B, m *model) {
	b.ReportAllocs()
	for b.Loop() {
		m.dirty = true
		m.redraw()
	}
	b.ReportMetric(1000*b.Elapsed().Seconds()/float64(b.N), "ms/frame")
}
