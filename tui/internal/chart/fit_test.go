package chart

import (
	"math"
	"slices"
	"testing"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/internal/trace/tracetest"
)

func TestALogFillsTheChartAndItsLabelsAreTrue(t *testing.T) {
	for name, warp := range map[string]func(float64) float64{"loss": math.Log, "acc": math.Abs} {
		for _, ends := range [][2]float64{{1.2, 0.9}, {0.93, 0.11}, {3000, 0.02}, {2.3026, 2.3011}} {
			p := draw(Chart{Runs: []trace.Run{tracetest.Steps(1, name, ends[0], ends[0], ends[1], ends[1])}}, 80, 24, false)
			bottom := p.Area.Dy() - 1
			lines, exponents := p.labels()
			if !slices.Contains(p.inked(1.5), 0) || !slices.Contains(p.inked(3.5), bottom) || len(lines) < 3 {
				t.Errorf("%s of %v does not fill the chart:%s", name, ends, p)
			}
			for i, line := range lines {
				share := (warp(ends[0]) - warp(math.Pow(10, exponents[i]))) / (warp(ends[0]) - warp(ends[1]))
				if math.Abs(share*float64(bottom)-float64(line)) > 0.501 {
					t.Errorf("the label on line %d is out of place:%s", line, p)
				}
			}
		}
	}
}

func TestALogThatBeginsLateFillsTheXAxis(t *testing.T) {
	r := tracetest.Log(1, 100, []string{"step", "loss"}, func(row, _ int) float64 { return float64(90010 + 10*row) })
	if got := draw(Chart{Runs: []trace.Run{r}}, 80, 24, false).Whole; got != (plot.Span{From: 90000, To: 91000}) {
		t.Errorf("the axis is %v", got)
	}
}

func TestAwkwardLogsAreDrawn(t *testing.T) {
	for _, values := range [][]float64{
		{1}, {0, 0}, {1e308, 5e-324}, {5e-324, 5e-324}, {1.7e308, 1.7e308}, {-1e308, 1e308}, {1, 1 + 1e-15}, {1, 1 + 1e-12},
	} {
		for i, name := range []string{"loss", "acc", "loss", "acc"} {
			ch := Chart{Runs: []trace.Run{tracetest.Steps(1, name, values...)}, Compact: i > 1}
			if p := draw(ch, 40, 12, false); len(p.inked(1)) == 0 {
				t.Errorf("%s of %v is not drawn:%s", name, values, p)
			}
		}
	}
}
