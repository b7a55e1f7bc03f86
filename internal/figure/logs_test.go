package figure

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/internal/trace/tracetest"
)

const markup = `</text><script>&"`

// logs returns runs of which the later have the lower loss, and the lower accuracy.
func logs(count int) (runs []trace.Run) {
	for id := 1; id <= count; id++ {
		runs = append(runs, tracetest.Log(id, 9, []string{"step", "loss", "acc", markup}, func(row, column int) float64 {
			x := float64(row + 1)
			return []float64{x, 1 / (x + float64(id)), x / (10 + float64(id)), 1}[column]
		}))
	}
	return runs
}

func TestAGridOfManyRunsHasOneLegendOfTheBest(t *testing.T) {
	best := map[plot.YAxis]string{plot.Error: "log50 log49 log48 log47 log46", "acc": "log1 log2 log3 log4 log5"}
	for y, want := range best {
		texts := svgTexts(t, export(t, "svg", plot.Axes{Y: y, Grid: true, Smooth: 0.5}, snapshot(logs(50)...)))
		wantTexts(t, texts, "loss", "acc", markup, "step", "45 other runs")
		if !strings.Contains(strings.Join(texts, " "), "smoothed 0.5") {
			t.Error("the smoothing is not named")
		}
		listed := slices.DeleteFunc(texts, func(text string) bool { return !strings.HasPrefix(text, "log") })
		if got := strings.Join(listed, " "); got != want {
			t.Errorf("by %q it lists %s", y, got)
		}
	}
}

func TestAnOverlayHasDashesForMetricsAndColoursForRuns(t *testing.T) {
	var axes plot.Axes
	axes.ToggleOverlay(markup)
	s := snapshot(logs(2)...)
	p := newPanels(s, axes, Options{})[0]
	key := p.legend(300).entries
	for i := range p.lines.Series {
		line := &p.lines.Series[i]
		style := p.lineStyle(line)
		if !slices.Equal(style.Dashes, key[i/2].style.Dashes) || style.Color != p.runStyle(s.Runs[line.ID-1]).Color {
			t.Errorf("line %d does not match the legend", i)
		}
	}
	if slices.Equal(key[0].style.Dashes, key[1].style.Dashes) {
		t.Error("the metrics look alike")
	}
	wantTexts(t, svgTexts(t, export(t, "svg", axes, s)), markup)
}

func TestALogsAxisFitsItsValues(t *testing.T) {
	p := newPanels(snapshot(tracetest.Steps(1, "loss", 1.2, 0.9)), plot.Axes{}, Options{})[0]
	if low, high := math.Pow(10, p.y.low), math.Pow(10, p.y.high); low > 0.9 || low < 0.88 || high < 1.2 || high > 1.22 {
		t.Errorf("the axis goes from %g to %g", low, high)
	}
}

func TestAwkwardLogsAreDrawn(t *testing.T) {
	nan := math.NaN()
	for _, values := range [][]float64{
		{1}, {0, 0}, {3, 3}, {1e308, 5e-324}, {5e-324, 5e-324}, {1e308, 1.7e308}, {-1e308, 1e308}, {1, nan, nan, nan},
		{1, 1 + 1e-15}, {1, 1 + 1e-9}, {nan, nan},
	} {
		for _, name := range []string{"loss", "acc"} {
			for _, axes := range []plot.Axes{{}, {Grid: true, Smooth: 0.9}, {LogX: true, YScale: plot.AboveBest}} {
				svgTexts(t, export(t, "svg", axes, snapshot(tracetest.Steps(1, name, values...))))
			}
		}
	}
}
